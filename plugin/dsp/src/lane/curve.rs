//! The definition of a lane's value between its steps: the move from one hold to the next.

use std::ops::Range;

use crate::clock::Swing;
use crate::math::{lerp, unit};
use crate::settings::{Ease, LaneSettings};

/// To a move or a gate, a hold is this many steps long at most. Holds can be endless, and this
/// bounds the search for their ends.
pub(super) const LONGEST_HOLD: i64 = 256;

/// The steps of the hold at `step`, as a move or a gate counts them: `None` once they are past.
pub(super) fn counted_hold(step: i64, value_at: &mut impl FnMut(i64) -> f64) -> Option<Range<i64>> {
    let value = value_at(step);
    let start = (step - LONGEST_HOLD..step).rev().find(|&other| value_at(other) != value)? + 1;
    let limit = start + LONGEST_HOLD;
    Some(start..(step + 1..limit).find(|&other| value_at(other) != value).unwrap_or(limit))
}

/// The position at which `part` of `hold` has passed.
pub(super) fn part_way(hold: &Range<i64>, part: f64, swing: Swing) -> f64 {
    let (start, end) = (swing.start(hold.start), swing.start(hold.end));
    if part < 1.0 { lerp(start, end, part).min(end) } else { end }
}

/// The moves of a lane from each hold to the next.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Moves {
    /// The part of each hold that it takes.
    pub part: f64,
    pub ease: Ease,
}

/// One move, with its ends as positions in steps.
#[derive(Debug, Clone, Copy)]
pub(super) struct Move {
    from: f64,
    pub to: f64,
    start: f64,
    pub end: f64,
    per_step: f64,
}

impl Moves {
    pub fn new(lane: &LaneSettings) -> Self {
        Self { part: unit(lane.move_part), ease: lane.ease }
    }

    /// The move that is under way once `reached` has been reached, if one is.
    pub fn under_way(
        &self,
        reached: f64,
        swing: Swing,
        value_at: &mut impl FnMut(i64) -> f64,
    ) -> Option<Move> {
        if self.part == 0.0 {
            return None;
        }
        let hold = counted_hold(swing.step_at(reached), value_at)?;
        let (start, end) = (swing.start(hold.start), part_way(&hold, self.part, swing));
        (reached < end).then(|| Move {
            from: value_at(hold.start - 1),
            to: value_at(hold.start),
            start,
            end,
            per_step: (end - start).recip(),
        })
    }
}

impl Move {
    #[inline(always)]
    pub fn value(&self, ease: Ease, position: f64) -> f64 {
        unit(lerp(self.from, self.to, ease.at((position - self.start) * self.per_step)))
    }
}
