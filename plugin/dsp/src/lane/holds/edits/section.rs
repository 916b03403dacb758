//! One edit, one kept hold or the gap between two edits, with its times converted to steps.

use std::ops::Range;

use crate::clock::StepGrid;
use crate::lane::stages::Seeds;
use crate::math::unit;
use crate::settings::{Edit, HoldShape, KeptHold, TimeAction};

/// The steps `start..end` of one edit, of one of its kept holds, or of the unedited stretch between
/// two edits. Most other fields are those of an [`Edit`], and change nothing in an unedited
/// stretch.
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
    /// Whether the section is a kept hold, whose value is then in `value`.
    pub is_kept: bool,
    /// If the lane's repeat plays this section, the distance in steps from the original in the
    /// repeated stretch to this copy. Otherwise 0. It has already been subtracted from `shift`.
    pub moved: i64,
    /// The first step and the end of the section before it was [cut](Self::within). Fades and ties
    /// belong to these two ends, so cutting the section does not move them.
    whole: (i64, i64),
    /// Whether a kept hold may join the hold before it, and the hold after it.
    ties: (bool, bool),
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
            is_kept: false,
            moved: 0,
            whole: (start, end),
            ties: (false, false),
            fade_in_steps: 0.0,
            fade_out_steps: 0.0,
        }
    }

    /// Converts `edit` to a section, using `grid` to turn its times into steps. Any seed that the
    /// edit leaves out is taken from `own`, the lane's own seeds.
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
            is_kept: false,
            moved: 0,
            whole: (start, end),
            ties: (edit.tie_in, edit.tie_out),
            fade_in_steps: fade * fade_in,
            fade_out_steps: fade * fade_out,
        }
    }

    /// Narrows the section of an edit to the kept hold at `step`. `holds` are the edit's, and
    /// `from` is the time that they count from. If several begin with the same step, the last is
    /// played.
    pub fn kept_hold(self, holds: &[KeptHold], from: f64, grid: &StepGrid, step: i64) -> Self {
        let first_step =
            |hold: &KeptHold| grid.hold_step(from + hold.at).clamp(self.start, self.end);
        let next = holds.partition_point(|hold| first_step(hold) <= step);
        let end = holds.get(next).map_or(self.end, first_step);
        let Some(hold) = holds[..next].last() else { return self.within(self.start..end) };
        let start = first_step(hold);
        Self {
            start,
            end,
            vary: 0.0,
            value: self.value.or(Some(hold.value)),
            is_kept: true,
            whole: (start, end),
            ties: (self.ties.0 && start == self.start, self.ties.1 && end == self.end),
            fade_in_steps: 0.0,
            fade_out_steps: 0.0,
            ..self
        }
    }

    /// Cuts the section down to the part that lies within `steps`.
    pub fn within(self, steps: Range<i64>) -> Self {
        Self { start: self.start.max(steps.start), end: self.end.min(steps.end), ..self }
    }

    /// The section as a repeat plays it, `moved` steps later.
    pub fn repeated(self, moved: i64) -> Self {
        let later = |step: i64| step.saturating_add(moved);
        Self {
            start: later(self.start),
            end: later(self.end),
            is_edit: true,
            shift: self.shift - moved,
            moved,
            whole: (later(self.whole.0), later(self.whole.1)),
            ..self
        }
    }

    /// Whether a kept hold begins or ends, without a tie, where this section follows `before`.
    pub fn breaks_from(&self, before: &Self) -> bool {
        match self.is_kept {
            true => self.start == self.whole.0 && !self.ties.0,
            false => before.is_kept && before.end == before.whole.1 && !before.ties.1,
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

    /// The edit's share in the crossfade with the unedited lane, at `phase` of `step`. The share
    /// rises from 0 during a fade-in, falls to 0 during a fade-out, and is otherwise 1, which means
    /// that only the edit is heard.
    pub fn weight(&self, step: i64, phase: f64) -> f64 {
        let part = |steps: f64, fade: f64| if fade > 0.0 { unit(steps / fade) } else { 1.0 };
        let since = step.saturating_sub(self.whole.0) as f64 + phase;
        let left = self.whole.1.saturating_sub(step) as f64 - phase;
        part(since, self.fade_in_steps).min(part(left, self.fade_out_steps))
    }
}
