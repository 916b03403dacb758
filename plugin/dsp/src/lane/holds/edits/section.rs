//! One edit, or the gap between two edits, with its times converted to steps.

use crate::clock::StepGrid;
use crate::lane::stages::Seeds;
use crate::math::unit;
use crate::settings::{Edit, HoldShape, TimeAction};

/// The steps `start..end` of one edit, or of the unedited stretch between two edits. The other
/// fields are those of an [`Edit`], and change nothing in an unedited stretch.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Section {
    pub start: i64,
    pub end: i64,
    pub is_edit: bool,
    pub seeds: Seeds,
    pub shift: i64,
    pub vary: f64,
    pub value: Option<f64>,
    pub rest: bool,
    pub action: Option<TimeAction>,
    pub shape: Option<HoldShape>,
    pub velocity: Option<u8>,
    fade_in_steps: f64,
    fade_out_steps: f64,
}

impl Section {
    pub fn unedited(start: i64, end: i64, seeds: Seeds) -> Self {
        Self {
            start,
            end,
            is_edit: false,
            seeds,
            shift: 0,
            vary: 0.0,
            value: None,
            rest: false,
            action: None,
            shape: None,
            velocity: None,
            fade_in_steps: 0.0,
            fade_out_steps: 0.0,
        }
    }

    /// The section of `edit`. Any seed that the edit leaves out is taken from `own`.
    pub fn of(edit: &Edit, grid: &StepGrid, own: Seeds) -> Self {
        let (start, end) = (grid.first_step(edit.from), grid.first_step(edit.to));
        let (fade_in, fade_out) =
            (f64::from(edit.fade_in), f64::from(edit.fade_out && end < i64::MAX));
        // If the two fades would overlap, they are shortened until they just meet.
        let room = (end as f64 - start as f64) / (fade_in + fade_out).max(1.0);
        let fade = (edit.fade * grid.rate()).min(room);
        Self {
            start,
            end,
            is_edit: true,
            seeds: Seeds {
                patch: edit.seed.unwrap_or(own.patch),
                rhythm: edit.rhythm_seed.unwrap_or(own.rhythm),
                value: edit.value_seed.unwrap_or(own.value),
            },
            shift: grid.shift_steps(edit.shift),
            vary: edit.vary,
            value: edit.value,
            rest: edit.rest,
            action: edit.action,
            shape: edit.shape,
            velocity: edit.velocity,
            fade_in_steps: fade * fade_in,
            fade_out_steps: fade * fade_out,
        }
    }

    #[inline]
    pub fn contains(&self, step: i64) -> bool {
        self.start <= step && step < self.end
    }

    /// Whether the section simply plays a take, perhaps shifted, with no pinned value, `vary` or
    /// fade.
    #[inline]
    pub fn is_take(&self) -> bool {
        self.value.is_none() && self.vary == 0.0 && !self.fades()
    }

    pub fn fades(&self) -> bool {
        self.fade_in_steps != 0.0 || self.fade_out_steps != 0.0
    }

    /// How far the edit has faded in at `phase` of `step`. At 0 only the unedited lane is heard,
    /// and at 1 only the edit.
    pub fn weight(&self, step: i64, phase: f64) -> f64 {
        let part = |steps: f64, fade: f64| if fade > 0.0 { unit(steps / fade) } else { 1.0 };
        let since = step.saturating_sub(self.start) as f64 + phase;
        let left = self.end.saturating_sub(step) as f64 - phase;
        part(since, self.fade_in_steps).min(part(left, self.fade_out_steps))
    }
}
