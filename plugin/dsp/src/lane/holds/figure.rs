//! Figures: the shape of the value within a hold (`hold.shape`), stretched to the hold's length.

use std::ops::Range;

use super::dice::Dice;
use super::edits::EditedLane;
use super::reader::HoldReader;
use crate::budget::Found;
use crate::lane::cache::LONGEST_HOLD;
use crate::math::{ceil, lerp, sin_turns, unit};
use crate::settings::{HoldShape, LaneSettings};

/// The number of strokes in a ratchet or a bounce when `hold.amount` is at its maximum.
const MOST_STROKES: f64 = 8.0;
/// The length and the height of each stroke of a bounce, relative to the stroke before.
const BOUNCE: (f64, f64) = (0.7, 0.85);
const RING_CYCLES: f64 = 3.0;

/// A lane's figure settings, which decide the figure of each hold.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Figures {
    usual: Figure,
    chance: f64,
}

/// The figure of one hold.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Figure {
    pub shape: HoldShape,
    amount: f64,
    /// Whether the lane plays notes or pitch CV. If so, a ratchet or a bounce leaves the lane's
    /// value unchanged, so that every stroke has the same pitch. Otherwise the value falls during
    /// each stroke.
    has_pitch: bool,
}

/// One strike of a ratchet or a bounce. Any other figure has a single stroke, which lasts for the
/// whole hold. `start` and `end` are positions in steps.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Stroke {
    pub index: u8,
    pub start: f64,
    pub end: f64,
    /// The stroke's strength, which is 1 except in the later strokes of a bounce.
    pub height: f64,
}

impl Figures {
    pub fn new(lane: &LaneSettings) -> Self {
        let usual = Figure {
            shape: lane.hold.shape,
            amount: unit(lane.hold.amount),
            has_pitch: lane.has_pitch(),
        };
        Self { usual, chance: unit(lane.hold.chance) }
    }

    /// Whether any hold of the lane can have a figure.
    pub fn are_on(&self, lane: &EditedLane) -> bool {
        self.usual.amount > 0.0 && (self.usual.shape != HoldShape::Flat || lane.pins_figures())
    }

    /// The figure of the hold whose last step is `last`.
    ///
    /// A figure is chosen by the hold's last step because the next hold's move starts from where
    /// this figure ends. That move can then find the figure without searching for this hold's
    /// start.
    pub fn of(&self, lane: &mut EditedLane, last: i64) -> Figure {
        let pinned = lane.section(last).shape;
        let shape = match pinned {
            _ if !self.are_on(lane) || !lane.is_stepped_at(last) => HoldShape::Flat,
            Some(pinned) => pinned,
            None if Dice::Rhythm.roll(lane, last, b"hold fig") < self.chance => self.usual.shape,
            None => HoldShape::Flat,
        };
        Figure { shape, ..self.usual }
    }

    /// The figure to use for a hold's gate and notes, which are retriggered at each of its strokes.
    /// `counted` is the hold's steps, cut down to the first [`LONGEST_HOLD`].
    ///
    /// Returns `None` if the lane has no figures, or if the hold is longer than that limit. Such a
    /// hold plays its figure at its end, after its gate has closed.
    pub fn struck(&self, holds: &mut HoldReader, counted: &Range<i64>) -> Found<Option<Figure>> {
        if !self.are_on(holds.edited()) {
            return Ok(None);
        }
        let Range { start, end } = *counted;
        let is_whole = end - start < LONGEST_HOLD
            || holds.value(end)? != holds.value(start)?
            || holds.edited().breaks_at(end);
        Ok(is_whole.then(|| self.of(holds.edited(), end - 1)))
    }
}

impl Figure {
    fn repeats(&self) -> bool {
        matches!(self.shape, HoldShape::Ratchet | HoldShape::Bounce)
    }

    /// Whether the figure leaves the hold's value unchanged.
    pub fn is_level(&self) -> bool {
        self.shape == HoldShape::Flat || self.repeats() && self.has_pitch
    }

    /// The strokes of a hold that lasts from `start` to `end`. The last stroke ends exactly at
    /// `end`.
    pub fn strokes(&self, start: f64, end: f64) -> impl Iterator<Item = Stroke> + use<> {
        let count =
            if self.repeats() { 1 + ceil(self.amount * (MOST_STROKES - 1.0)) as u8 } else { 1 };
        let (shorter, lower) = if self.shape == HoldShape::Bounce { BOUNCE } else { (1.0, 1.0) };
        let whole = (1..count).fold(1.0, |sum, _| 1.0 + sum * shorter);
        (0..count).scan((start, 0.0, 1.0, 1.0), move |(edge, passed, length, height), index| {
            *passed += *length;
            let ends = if index + 1 == count { end } else { lerp(start, end, *passed / whole) };
            let stroke = Stroke { index, start: *edge, end: ends, height: *height };
            (*edge, *length, *height) = (ends, *length * shorter, *height * lower);
            Some(stroke)
        })
    }

    /// The stroke that is playing at `reached`, in a hold that lasts from `start` to `end`. All
    /// three are positions in steps.
    pub fn stroke_at(&self, start: f64, end: f64, reached: f64) -> Stroke {
        let found =
            self.strokes(start, end).find(|stroke| reached < stroke.end || stroke.end == end);
        found.unwrap_or(Stroke { index: 0, start, end, height: 1.0 })
    }

    /// The lane's value during one stroke of this figure. `progress` runs from 0 to 1 over the
    /// stroke, and `height` is the stroke's strength. The array contains the values of the previous
    /// hold, this hold and the next.
    #[inline(always)]
    pub fn value(&self, [before, own, next]: [f64; 3], height: f64, progress: f64) -> f64 {
        let (passed, left) = (unit(progress), 1.0 - unit(progress));
        match self.shape {
            _ if self.is_level() => own,
            HoldShape::Decay => own * (1.0 - self.amount * (1.0 - left * left * left)),
            HoldShape::Swell => lerp(own, next, self.amount * passed * passed),
            HoldShape::Ring => unit(
                own + self.amount * (own - before) * left * left * sin_turns(RING_CYCLES * passed),
            ),
            _ => own * height * left * left,
        }
    }
}
