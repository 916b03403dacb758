//! A playing lane's holds, as its gate, its notes and the time effect see them.

use std::ops::Range;

use super::samples::LanePlayer;
use crate::lane::holds::edits::Method;
use crate::lane::holds::{Actions, Cue, counted_hold, part_way, struck};
use crate::settings::LaneMidi;

/// One hold, or one stroke of it, as a gate sees it, in samples.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct GateSpan {
    /// The hold's first step, which names it.
    pub step: i64,
    /// Which stroke of a ratchet or a bounce it is, and how high that is.
    pub stroke: (u8, f64),
    pub opens: i64,
    pub closes: i64,
    /// Where the next span begins.
    pub ends: i64,
}

impl LanePlayer {
    /// The steps and the samples of the hold at `sample`. Past the steps that count as its, there
    /// are none, and the samples are some from `sample` on.
    pub fn hold_at(&mut self, sample: i64) -> (Option<Range<i64>>, Range<i64>) {
        let step = self.clock.step_at(sample);
        let hold = match self.steps.pipeline().stepped {
            true => counted_hold(step, &mut self.steps),
            false => Some(step..step + 1),
        };
        let Some(hold) = hold else {
            let ends = self.clock.first_sample(self.steps.lasts_until(step)).max(sample + 1);
            return (None, sample..ends);
        };
        let mut ends = self.clock.first_sample(hold.end).max(sample + 1);
        if let Some(skip) = self.clock.skip.filter(|skip| skip.step >= hold.end) {
            ends = ends.min(skip.sample);
        }
        let samples = self.clock.first_sample(hold.start)..ends;
        (Some(hold), samples)
    }

    /// The time action of the hold that begins at `step`.
    pub fn cue(&mut self, step: i64, actions: &Actions) -> Cue {
        actions.cue(&mut self.steps, step)
    }

    /// The hold or the stroke at `sample`, with a gate that stays open for `part` of it and at
    /// least a sample.
    pub fn gate_span(&mut self, sample: i64, part: f64) -> GateSpan {
        let (hold, Range { start: mut opens, end: mut ends }) = self.hold_at(sample);
        let (timebase, swing, mut stroke) =
            (self.clock.timebase, self.clock.settings.swing, (0, 1.0));
        let Some(hold) = hold else {
            return GateSpan {
                step: self.clock.step_at(sample),
                stroke,
                opens,
                closes: opens,
                ends,
            };
        };
        let (mut start, mut end) = (swing.start(hold.start), swing.start(hold.end));
        if let Some(figure) = struck(&self.moves.figures, &mut self.steps, &hold) {
            let found = figure.stroke_at(start, end, timebase.reached(sample));
            (start, end, stroke) = (found.start, found.end, (found.index, found.height));
            (opens, ends) = (
                timebase.first_sample(start),
                ends.min(timebase.first_sample(end)).max(sample + 1),
            );
        }
        let closes = timebase.first_sample(part_way(start, end, part));
        let rest = self.steps.first_rest(hold.clone());
        let latest = rest.map_or(ends, |step| self.clock.first_sample(step).min(ends));
        GateSpan {
            step: hold.start,
            stroke,
            opens,
            closes: closes.max(opens + 1).min(latest),
            ends,
        }
    }

    /// The value that the hold beginning at `step` arrives at, given the mixed-in lane's `other`.
    pub fn destination(&mut self, step: i64, other: Option<f32>) -> f64 {
        let method = if self.steps.pipeline().stepped { Method::Chunks } else { Method::Scattered };
        let own = self.steps.by(method).value(step);
        self.steps.by(Method::Chunks);
        other.map_or(self.mix_and_range.range.apply(own), |other| {
            self.mix_and_range.mix(own, other.into())
        })
    }

    /// The velocity of the note of `span`, unless chance makes its hold a rest.
    pub fn velocity(&mut self, span: &GateSpan, midi: &LaneMidi) -> Option<u8> {
        let sounds = self.steps.chance_roll(span.step) < midi.chance;
        sounds.then(|| self.steps.velocity(span.step, midi, span.stroke.1))
    }
}
