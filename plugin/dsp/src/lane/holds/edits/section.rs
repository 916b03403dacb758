//! A *section* is a range of steps that a lane plays in one way: an edit, a kept hold, or the
//! unedited gap between two edits.

use std::ops::Range;

use crate::clock::StepGrid;
use crate::lane::stages::Seeds;
use crate::math::unit;
use crate::settings::{Edit, HoldShape, KeptHold, TimeAction};

/// A range of steps, `start..end`, that a lane plays in one way: an edit, one of an edit's kept
/// holds, or the unedited stretch between two edits. Most of the other fields are copied from the
/// [`Edit`]. In an unedited stretch, they have values that leave the pattern unchanged.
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
    /// Whether the section is a kept hold. If so, `value` is the hold's recorded value, or the
    /// value that its edit pins.
    pub is_kept: bool,
    /// If this section is a copy that the lane's repeat plays, how many steps after the original it
    /// lies (negative if it lies before). Otherwise 0. This distance has already been subtracted
    /// from `shift`, so the copy reads the same steps of the take as the original.
    pub moved: i64,
    /// This section's full extent, as `(start, end)`. [`within`](Self::within) can trim the fields
    /// `start` and `end`, but leaves this pair alone. Fades and ties use the full extent, so that
    /// trimming does not move them.
    whole: (i64, i64),
    /// For a kept hold, whether its start is tied to the previous hold, and whether its end is tied
    /// to the next. Two tied holds play as one if their values are equal.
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

    /// Given the section of a whole edit, returns the section of the kept hold that plays at
    /// `step`. If no kept hold has begun by `step`, returns the part of the edit before its first
    /// kept hold, which is the whole edit if it has none.
    ///
    /// `holds` are the edit's kept holds, whose times count from the edit's start time, `from`. If
    /// several holds begin on the same step, the last of them plays.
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

    /// A copy of this section that lies `moved` steps later (or earlier, if negative) and plays the
    /// same values. The lane's repeat is made of such copies.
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

    /// Whether a kept hold forces a new hold to begin where the section `before` ends and this
    /// section starts. If this section is a kept hold, it does so unless its start is tied.
    /// Otherwise `before` does so if it is a kept hold whose end is not tied. An end that was made
    /// by [trimming](Self::within) a kept hold does not count.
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

    /// Whether the section's values come straight from a take, perhaps shifted: it has no pinned or
    /// kept value, no `vary` and no fade. It may still be a rest, or pin a figure, a velocity or an
    /// action.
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
