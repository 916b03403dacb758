//! One edit together with its kept holds, and how it is cut, moved and joined.

use std::ops::{Deref, DerefMut, Range};

use fermata_dsp::StepGrid;
use fermata_dsp::settings::{Edit, KeptHold};

/// Two times that are closer than this differ only by rounding.
const ROUNDING: f64 = 1e-9;

#[derive(Clone, Debug, PartialEq)]
pub struct Piece {
    pub edit: Edit,
    pub holds: Vec<KeptHold>,
}

impl Deref for Piece {
    type Target = Edit;

    fn deref(&self) -> &Edit {
        &self.edit
    }
}

impl DerefMut for Piece {
    fn deref_mut(&mut self) -> &mut Edit {
        &mut self.edit
    }
}

impl Piece {
    /// A piece that changes nothing.
    pub(super) fn blank(times: Range<f64>) -> Self {
        Self { edit: Edit::new(times.start, times.end), holds: Vec::new() }
    }

    pub fn is_blank(&self) -> bool {
        self.holds.is_empty() && self.effect() == Edit::new(0.0, 0.0)
    }

    pub(super) fn overrides_repeat(&self) -> bool {
        self.edit.overrides_repeat(&self.holds)
    }

    pub(super) fn steps(&self, grid: &StepGrid) -> Range<i64> {
        grid.first_step(self.from)..grid.first_step(self.to)
    }

    /// The step with which one of the piece's holds begins.
    pub(super) fn step_of(&self, hold: &KeptHold, grid: &StepGrid) -> i64 {
        grid.hold_step(self.from + hold.at)
    }

    /// The part of the piece within `times`, or `None` if there is none. If steps are cut off an
    /// end, the fade at that end is switched off. If the cut falls inside a kept hold, that end
    /// gets a tie, so that the hold's two parts still play as one.
    pub(super) fn cut(&self, times: Range<f64>, grid: &StepGrid) -> Option<Self> {
        let (from, to) = (self.from.max(times.start), self.to.min(times.end));
        let mut part = (from < to).then(|| self.clone())?;
        (part.from, part.to) = (from, to);
        let (whole, steps) = (self.steps(grid), part.steps(grid));
        if self.fade > 0.0 {
            part.fade_in &= steps.start == whole.start;
            part.fade_out &= steps.end == whole.end;
        }
        if self.holds.is_empty() {
            return Some(part);
        }

        let is_mid_hold = |step| self.holds.iter().all(|hold| self.step_of(hold, grid) != step);
        if steps.start != whole.start {
            part.tie_in = is_mid_hold(steps.start);
        }
        if steps.end != whole.end {
            part.tie_out = is_mid_hold(steps.end);
        }
        if from != self.from {
            let begun = self.holds.partition_point(|hold| self.step_of(hold, grid) <= steps.start);
            let (earlier, later) = self.holds.split_at(begun);
            let first = earlier.last().map(|hold| KeptHold::new(0.0, hold.value));
            part.holds = first.into_iter().chain(counted_from(from, later, self.from)).collect();
        }
        if to != self.to {
            part.holds.retain(|hold| from + hold.at < to - ROUNDING);
        }
        Some(part)
    }

    /// The piece moved to other times. The distance is given twice: `by` is in the edits' unit of
    /// time, and `steps` is in whole steps. Whatever began at step `n` of the `old` grid begins at
    /// step `n + steps` of the `new` grid.
    pub(super) fn retimed(&self, [old, new]: [&StepGrid; 2], by: f64, steps: i64) -> Self {
        let mut moved = self.clone();
        // Use `time + by` whenever it selects the right step, so that round times stay round.
        // Otherwise use the time at which the right step begins.
        [moved.from, moved.to] = [self.from, self.to].map(|time| match old.first_step(time) {
            i64::MAX => time,
            step if new.first_step(time + by) == step + steps => time + by,
            step => new.time(step + steps),
        });
        let from = moved.from;
        for hold in moved.holds.iter_mut().filter(|hold| hold.at > 0.0) {
            let step = self.step_of(hold, old) + steps;
            if new.hold_step(from + hold.at) != step {
                hold.at = (new.hold_time(step) - from).max(0.0);
            }
        }
        moved
    }

    /// The piece as it can be stored. Moving can leave kept holds that would never play, either
    /// past the end or at the same time as a later hold, and those are dropped.
    pub(super) fn tidied(&self) -> Self {
        let mut holds: Vec<KeptHold> = Vec::new();
        for hold in self.holds.iter().filter(|hold| self.from + hold.at < self.to) {
            holds.truncate(holds.partition_point(|earlier| earlier.at < hold.at));
            holds.push(*hold);
        }
        let mut edit = self.edit;
        edit.tie_in &= !holds.is_empty();
        edit.tie_out &= !holds.is_empty();
        Self { edit, holds }
    }

    /// Joins `later` onto the end of this piece, if the two touch and joining them does not change
    /// what is played. Returns whether they were joined.
    pub(super) fn join(&mut self, later: &Self) -> bool {
        let fades_between = self.fade > 0.0 && (self.fade_out || later.fade_in);
        if (self.to, self.fade, self.effect()) != (later.from, later.fade, later.effect())
            || fades_between
        {
            return false;
        }
        let added = match (self.holds.last(), &later.holds[..]) {
            (None, []) => &[],
            (Some(last), [first, rest @ ..]) if first.at == 0.0 => match later.tie_in {
                true if first.value == last.value => rest,
                // Two kept holds of different values are pinned and tied, so that they play as one
                // hold. A tie exists only at an edit's end, so the edits must stay separate.
                true if self.value.is_some() => return false,
                _ => &later.holds[..],
            },
            _ => return false,
        };
        self.holds.extend(counted_from(self.edit.from, added, later.from));
        (self.to, self.fade_out, self.tie_out) = (later.to, later.fade_out, later.tie_out);
        true
    }

    /// The edit without its times, fades and ties, for comparing what two edits do.
    pub(super) fn effect(&self) -> Edit {
        let mut effect = self.edit;
        (effect.from, effect.to, effect.tie_in, effect.tie_out) = (0.0, 0.0, false, false);
        (effect.fade, effect.fade_in, effect.fade_out) = (0.0, true, true);
        effect
    }
}

/// Converts the times of `holds` from offsets after the time `old` to offsets after the time `new`.
fn counted_from(new: f64, holds: &[KeptHold], old: f64) -> impl Iterator<Item = KeptHold> {
    holds.iter().map(move |hold| KeptHold::new(old + hold.at - new, hold.value))
}
