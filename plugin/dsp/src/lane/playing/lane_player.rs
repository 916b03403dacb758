//! One playing lane's holds, timed in samples, for its gate, its notes and the time effect.

use std::ops::Range;

use super::samples::SampleWriter;
use crate::budget::{Found, fee};
use crate::clock::StepClock;
use crate::lane::holds::edits::Method;
use crate::lane::holds::{
    Actions, Cue, HoldReader, chance_roll, counted_hold, note_velocity, part_way,
};
use crate::settings::LaneMidi;

/// The timing of the gate for one hold, or for one stroke of a hold. Times are in samples.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct GateSpan {
    /// The hold's first step, which identifies the hold.
    pub step: i64,
    /// In a ratchet or a bounce, the stroke's index within the hold and its strength from 0 to 1.
    /// With any other figure, this is `(0, 1.0)`.
    pub stroke: (u8, f64),
    pub opens: i64,
    pub closes: i64,
    /// The sample at which this hold or stroke ends, and the next begins.
    pub ends: i64,
    /// The value that the hold arrives at once its move is over, before the mix and the range.
    pub value: f64,
}

/// One playing lane, borrowed from [`AllLanes`](super::all_lanes::AllLanes).
#[derive(Debug)]
pub(crate) struct LanePlayer<'a> {
    writer: &'a mut SampleWriter,
    holds: HoldReader<'a>,
}

impl<'a> LanePlayer<'a> {
    #[inline]
    pub(super) fn new(writer: &'a mut SampleWriter, holds: HoldReader<'a>) -> Self {
        Self { writer, holds }
    }

    pub fn clock(&self) -> &StepClock {
        &self.writer.clock
    }

    /// A counter that changes whenever a hold or a [`GateSpan`] found earlier may be out of date.
    pub fn revision(&self) -> u32 {
        self.writer.revision
    }

    /// The lane whose value is mixed into this lane's, if any.
    pub fn mixes_in(&self) -> Option<usize> {
        self.writer.mix_and_range.other
    }

    /// Writes the lane's values to `out`, from sample `now` on. Returns `true` if they are known to
    /// be all equal. If another lane is mixed in, `other` gives that lane's values, and whether
    /// those are known to be all equal.
    #[inline]
    pub fn render(&mut self, now: i64, out: &mut [f32], other: Option<(&[f32], bool)>) -> bool {
        self.writer.render(&mut self.holds, now, out, other)
    }

    /// Keeps the values around `sample` cached, because a host's loop will come back there.
    pub fn expect_return(&mut self, sample: i64) {
        self.holds.edited().expect_return(self.writer.clock.step_at(sample));
    }

    /// Finds the hold that is playing at `sample`, and returns its range of steps and its range of
    /// samples.
    ///
    /// A very long hold is [cut down](counted_hold) to its first steps. If `sample` comes after
    /// those, the returned steps are `None`, and the returned samples run from `sample` to a later
    /// sample at which the caller should ask again. The same goes for a lane that has played once
    /// and stands still.
    pub fn hold_at(&mut self, sample: i64) -> Found<(Option<Range<i64>>, Range<i64>)> {
        self.holds.allowance().spend(fee::HOLD)?;
        let step = self.writer.clock.step_at(sample);
        if step >= self.holds.final_end() {
            return Ok((None, sample..i64::MAX));
        }
        let hold = match self.holds.is_stepped_at(step) {
            true => counted_hold(step, &mut self.holds)?,
            false => Some(step..step + 1),
        };
        let Some(hold) = hold else {
            let ends =
                self.writer.clock.first_sample(self.holds.lasts_until(step)?).max(sample + 1);
            return Ok((None, sample..ends));
        };
        let mut ends = self.writer.clock.first_sample(hold.end).max(sample + 1);
        if let Some(skip) = self.writer.clock.skip.filter(|skip| skip.step >= hold.end) {
            ends = ends.min(skip.sample);
        }
        let samples = self.writer.clock.first_sample(hold.start)..ends;
        Ok((Some(hold), samples))
    }

    /// The time action of the hold that begins at `step`.
    pub fn cue(&mut self, step: i64, actions: &Actions) -> Cue {
        actions.cue(self.holds.edited(), step)
    }

    /// Works out when the gate opens and closes for the hold, or the stroke of a hold, that is
    /// playing at `sample`. `part` is the share of that hold or stroke for which the gate is open.
    /// The gate stays open for at least one sample, unless an edit's rest closes it sooner.
    pub fn gate_span(&mut self, sample: i64, part: f64) -> Found<GateSpan> {
        let (hold, Range { start: mut opens, end: mut ends }) = self.hold_at(sample)?;
        let (timebase, swing, mut stroke) =
            (self.writer.clock.timebase, self.writer.clock.settings.swing, (0, 1.0));
        let Some(hold) = hold else {
            // The gate stays shut, so no note needs the value.
            let step = self.writer.clock.step_at(sample);
            return Ok(GateSpan { step, stroke, opens, closes: opens, ends, value: 0.0 });
        };
        let (mut start, mut end) = (swing.start(hold.start), swing.start(hold.end));
        if let Some(figure) = self.writer.moves.figures.struck(&mut self.holds, &hold)? {
            let found = figure.stroke_at(start, end, timebase.reached(sample));
            (start, end, stroke) = (found.start, found.end, (found.index, found.height));
            (opens, ends) = (
                timebase.first_sample(start),
                ends.min(timebase.first_sample(end)).max(sample + 1),
            );
        }
        let closes = timebase.first_sample(part_way(start, end, part));
        let rest = self.holds.edited().first_rest(hold.clone());
        let latest = rest.map_or(ends, |step| self.writer.clock.first_sample(step).min(ends));
        let (closes, value) = (closes.max(opens + 1).min(latest), self.value_at(hold.start)?);
        Ok(GateSpan { step: hold.start, stroke, opens, closes, ends, value })
    }

    /// Identifies the note that is due at `sample`, by its hold's first step and its stroke. Returns
    /// `None` if the hold began too long ago to search for its start, or if the lane is late.
    pub fn note_identity(&mut self, sample: i64) -> Option<(i64, u8)> {
        self.hold_at(sample).ok()?.0?;
        let span = self.gate_span(sample, 1.0).ok()?;
        Some((span.step, span.stroke.0))
    }

    fn value_at(&mut self, step: i64) -> Found<f64> {
        let method = if self.holds.is_stepped() { Method::Chunks } else { Method::Scattered };
        self.holds.set_method(method);
        let value = self.holds.value(step);
        self.holds.set_method(Method::Chunks);
        value
    }

    /// The value that the hold of `span` arrives at once its move is over, after the mix and the
    /// range. `other` is the value of the lane that is mixed in.
    pub fn destination(&self, span: &GateSpan, other: Option<f32>) -> f64 {
        other.map_or(self.writer.mix_and_range.range.apply(span.value), |other| {
            self.writer.mix_and_range.mix(span.value, other.into())
        })
    }

    /// The velocity of the note in `span`, or `None` if `midi.chance` makes its hold a rest.
    pub fn velocity(&mut self, span: &GateSpan, midi: &LaneMidi) -> Option<u8> {
        let sounds = chance_roll(self.holds.edited(), span.step) < midi.chance;
        sounds.then(|| note_velocity(self.holds.edited(), span.step, midi, span.stroke.1))
    }
}
