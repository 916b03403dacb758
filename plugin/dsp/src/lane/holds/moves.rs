//! The value of a stepped lane between its steps: the move from each hold to the next, and each
//! hold's figure.
//!
//! A move can straddle its jump. The share set by `lead` is made at the end of the old hold, and
//! the rest at the start of the new hold. So a hold has up to three parts: arriving, resting and
//! leaving, with its figure running underneath. [`Moves::piece`] returns the formula that applies
//! at a position, and the position at which that formula ends. Playback uses one piece for many
//! samples, while a forecast asks again for each position.

use std::ops::Range;

use super::edits::{EditedFlow, EditedLane};
use super::figure::{Figure, Figures, Stroke};
use super::reader::HoldReader;
use crate::budget::Found;
use crate::clock::{Position, Swing};
use crate::lane::cache::LONGEST_HOLD;
use crate::lane::stages::END;
use crate::math::{lerp, unit};
use crate::settings::{Ease, LaneSettings};

/// The search for a hold's end looks this many steps further ahead than is needed. If no end is
/// found, the lane can then play this many steps before it must search again.
const SEARCH_MARGIN: i64 = 32;

/// The steps of the hold that contains `step`, cut down to the first [`LONGEST_HOLD`] of them.
/// Moves and gates are timed as if the hold had only those steps. Returns `None` if `step` comes
/// after them.
pub(crate) fn counted_hold(step: i64, holds: &mut HoldReader) -> Found<Option<Range<i64>>> {
    let Some(start) = holds.hold_start(step, step - LONGEST_HOLD)? else { return Ok(None) };
    let limit = start + LONGEST_HOLD;
    Ok(Some(start..holds.hold_end(step, limit)?.unwrap_or(limit)))
}

/// The position that lies the fraction `part` of the way from `start` to `end`. Rounding never
/// takes the result past `end`.
pub(crate) fn part_way(start: f64, end: f64, part: f64) -> f64 {
    if part < 1.0 { lerp(start, end, part).min(end) } else { end }
}

/// A stepped lane's settings for what its value does between jumps: the move from each hold to the
/// next, and the figure within a hold.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Moves {
    /// The share of each hold that is spent moving.
    part: f64,
    /// The share of each move that comes before its jump.
    lead: f64,
    pub ease: Ease,
    pub figures: Figures,
}

/// One of the two parts of a move: either the part that `lead` puts before the jump, or the part
/// after the jump.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Move {
    from: f64,
    to: f64,
    /// The lane's position, in steps, at which this part of the move begins.
    start: f64,
    /// How much of the whole move is already done when this part begins, from 0 to 1. It is 0 for
    /// the part before the jump, and `lead` for the part after.
    progress: f64,
    /// How much of the whole move is made in one step.
    per_step: f64,
    /// Whether this part of the move comes before the jump, at the end of the old hold.
    is_leaving: bool,
}

/// A part of a hold during which the lane's value follows one formula: a constant, a move, one
/// stroke of a figure, or a move and a stroke together.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Piece {
    /// The hold's value, before any move or figure is applied.
    pub value: f64,
    pub moving: Option<Move>,
    /// The figure and its current stroke, with the values of the previous hold, this hold and the
    /// next.
    figure: Option<(Figure, Stroke, [f64; 3])>,
    /// The position in steps at which the piece ends.
    pub end: f64,
}

impl Moves {
    pub fn new(lane: &LaneSettings) -> Self {
        Self {
            part: unit(lane.move_part),
            lead: unit(lane.lead),
            ease: lane.ease,
            figures: Figures::new(lane),
        }
    }

    /// Whether the lane has neither moves nor figures, and so only jumps.
    pub fn are_off(&self, lane: &EditedLane) -> bool {
        self.part == 0.0 && !self.figures.are_on(lane)
    }

    /// The lane's value at one position, before the mix and the range. A lane that plays once stays
    /// at the value that it has at the very end of its last step.
    pub fn value_at(&self, position: Position, swing: Swing, holds: &mut HoldReader) -> Found<f64> {
        let (Position { mut exact, mut reached }, end) = (position, holds.final_end());
        if swing.step_at(reached) >= end {
            exact = lerp(swing.start(end - 1), swing.start(end), END);
            reached = exact;
        }
        let step = swing.step_at(reached);
        if !holds.is_stepped_at(step) {
            let flow = EditedFlow::new(holds.edited(), step);
            return Ok(flow.value(holds.edited(), swing.phase_in(step)(exact)));
        }
        match self.piece(reached, swing, holds)? {
            Some(piece) => Ok(piece.value(self.ease, exact)),
            None => holds.value(step),
        }
    }

    /// Finds the formula that the lane's value follows at `reached`, a position in steps, and the
    /// position at which that formula ends. Returns `None` if the value stays constant for the rest
    /// of the hold.
    pub fn piece(
        &self,
        reached: f64,
        swing: Swing,
        holds: &mut HoldReader,
    ) -> Found<Option<Piece>> {
        if self.are_off(holds.edited()) {
            return Ok(None);
        }
        let step = swing.step_at(reached);
        let mut piece =
            Piece { value: holds.value(step)?, moving: None, figure: None, end: f64::INFINITY };
        if self.part * (1.0 - self.lead) > 0.0 {
            self.arrive(&mut piece, reached, swing, holds)?;
        }
        if self.part * self.lead > 0.0 || self.figures.are_on(holds.edited()) {
            self.look_ahead(&mut piece, reached, swing, holds)?;
        }
        Ok((piece.end < f64::INFINITY).then_some(piece))
    }

    /// If the move from the previous hold is still under way at the position `reached`, stores that
    /// move in `piece`, and makes `piece` end where the move ends.
    fn arrive(
        &self,
        piece: &mut Piece,
        reached: f64,
        swing: Swing,
        holds: &mut HoldReader,
    ) -> Found<()> {
        let Some(hold) = counted_hold(swing.step_at(reached), holds)? else { return Ok(()) };
        let start = swing.start(hold.start);
        let end = part_way(start, swing.start(hold.end), self.part * (1.0 - self.lead));
        // A kept hold that follows a flowing step gets no move, because the curve in that step is
        // already bent to arrive at the hold's value.
        if reached < end && holds.is_stepped_at(hold.start - 1) {
            let before = holds.value(hold.start - 1)?;
            let from = self.figures.of(holds.edited(), hold.start - 1).value(
                [before, before, piece.value],
                1.0,
                1.0,
            );
            let per_step = (1.0 - self.lead) / (end - start);
            piece.moving = Some(Move {
                from,
                to: piece.value,
                start,
                progress: self.lead,
                per_step,
                is_leaving: false,
            });
            piece.end = end;
        }
        Ok(())
    }

    /// Searches for the end of the hold, and adds to `piece` whatever is timed from that end: the
    /// hold's figure, and the early part of the move to the next hold. Also shortens `piece` so
    /// that it ends where its formula next changes. In a very long hold, the figure and that move
    /// use only the last [`LONGEST_HOLD`] steps.
    fn look_ahead(
        &self,
        piece: &mut Piece,
        reached: f64,
        swing: Swing,
        holds: &mut HoldReader,
    ) -> Found<()> {
        let step = swing.step_at(reached);
        let last = holds.hold_end(step, step + LONGEST_HOLD + SEARCH_MARGIN)?;
        let earliest = last.map_or(step + SEARCH_MARGIN, |last| last - LONGEST_HOLD);
        let Some(after) = last.filter(|_| earliest <= step) else {
            piece.end = piece.end.min(swing.start(earliest));
            return Ok(());
        };
        let first = holds.hold_start(step, earliest)?.unwrap_or(earliest);
        let (start, end) = (swing.start(first), swing.start(after));
        let (figure, next) = (self.figures.of(holds.edited(), after - 1), holds.value(after)?);
        piece.end = piece.end.min(end);
        if !figure.is_level() {
            let stroke = figure.stroke_at(start, end, reached);
            piece.figure = Some((figure, stroke, [holds.value(first - 1)?, piece.value, next]));
            piece.end = piece.end.min(stroke.end);
        }
        let leaves = part_way(start, end, 1.0 - self.part * self.lead);
        if reached < leaves {
            piece.end = piece.end.min(leaves);
        } else if piece.moving.is_none() && holds.is_stepped_at(after) && after < holds.final_end()
        {
            let per_step = self.lead / (end - leaves);
            piece.moving = Some(Move {
                from: piece.value,
                to: next,
                start: leaves,
                progress: 0.0,
                per_step,
                is_leaving: true,
            });
        }
        Ok(())
    }
}

impl Move {
    #[inline(always)]
    pub fn value(&self, ease: Ease, position: f64) -> f64 {
        unit(lerp(
            self.from,
            self.to,
            ease.at(self.progress + (position - self.start) * self.per_step),
        ))
    }
}

impl Piece {
    pub fn has_figure(&self) -> bool {
        self.figure.is_some()
    }

    /// The value at `position`. If the hold has a figure, the figure's current value stands in for
    /// the hold's value, both as the target of the arriving move and as the start of the leaving
    /// move.
    #[inline(always)]
    pub fn value(&self, ease: Ease, position: f64) -> f64 {
        let own = match &self.figure {
            Some((figure, stroke, values)) => figure.value(
                *values,
                stroke.height,
                (position - stroke.start) / (stroke.end - stroke.start),
            ),
            None => self.value,
        };
        match self.moving {
            Some(moving) if moving.is_leaving => Move { from: own, ..moving }.value(ease, position),
            Some(moving) => Move { to: own, ..moving }.value(ease, position),
            None => own,
        }
    }
}
