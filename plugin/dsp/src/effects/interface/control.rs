//! Turns one knob into a signal: the knob's setting, moved by the lanes and then declicked.

use std::ops::Range;

use super::glides::Position;
use super::knob::{Knob, Ramp};
use super::turning::Turning;
use crate::effects::parts::declick::Declick;
use crate::math::within;
use crate::signal::{LaneValues, Signal};
use crate::simd::vectorised;
use crate::{LANES, Settings};

/// The longest declick time, which is also the ramp time of the Drift knob. Sweeping Drift's whole
/// 10 ms of delay in this time bends the pitch by 10 %. Any faster, and a jump would sound like a
/// chirp.
const LONGEST_RAMP_MS: f64 = 100.0;

pub(crate) fn longest_ramp(sample_rate: f64) -> usize {
    samples(LONGEST_RAMP_MS, sample_rate)
}

fn samples(ms: f64, sample_rate: f64) -> usize {
    (ms * sample_rate / 1000.0 + 0.5) as usize
}

#[derive(Debug)]
pub(crate) struct Control {
    pub knob: &'static Knob,
    sample_rate: f64,
    turning: Turning,
    declick: Declick,
    /// Whether to jump straight to the next value, without a ramp.
    jumps: bool,
    signal: Signal,
}

impl Control {
    pub fn new(knob: &'static Knob, sample_rate: f64) -> Self {
        Self {
            knob,
            sample_rate,
            turning: Turning::new(knob),
            declick: Declick::new(longest_ramp(sample_rate)),
            jumps: true,
            signal: Signal::default(),
        }
    }

    pub fn set(&mut self, settings: &Settings) {
        self.turning.set_lanes(settings);
        self.turning.turn_to(&self.knob.position(settings));
        let ramp_ms = match self.knob.ramp {
            Ramp::Glide => LONGEST_RAMP_MS,
            Ramp::Declick => within(settings.declick_ms, 0.0, LONGEST_RAMP_MS),
        };
        self.declick.set_length(samples(ramp_ms, self.sample_rate));
    }

    /// Whether no lane moves the knob, and the knob is set where its effect changes nothing.
    pub fn is_neutral(&self) -> bool {
        self.turning.turners.is_empty() && (self.knob.measure.one)(self.turning.base) == 0.0
    }

    /// Prepares for the effect to start. The signal jumps to its next value if `at_once`, and
    /// otherwise ramps there from neutral.
    pub fn wake(&mut self, at_once: bool) {
        self.jumps = at_once;
        if !at_once {
            self.declick.settle(0.0);
        }
    }

    /// The knob's travel, from 0 to 1, when the lanes have these `values`.
    #[inline]
    pub fn travel(&self, values: [f32; LANES]) -> f32 {
        self.turning.travel(|lane| values[lane])
    }

    /// Computes the knob's [`signal`](Self::signal) for the next segment: moves the knob by the
    /// values of `lanes`, converts its travel into the effect's amount, and declicks the result.
    #[inline]
    pub fn advance(&mut self, lanes: &[LaneValues<'_>; LANES]) {
        let frames = lanes[0].samples.len();
        if std::mem::take(&mut self.jumps) {
            self.declick.settle(self.first_amount(lanes));
        }
        if self.turning.turners.iter().all(|&(lane, _)| lanes[lane].steady) {
            self.declick.hold(self.first_amount(lanes), frames, &mut self.signal)
        } else {
            self.sweep(lanes, frames)
        }
    }

    #[inline(always)]
    fn first_amount(&self, lanes: &[LaneValues<'_>; LANES]) -> f32 {
        (self.knob.measure.one)(self.turning.travel(|lane| lanes[lane].samples[0]))
    }

    #[inline(never)]
    fn sweep(&mut self, lanes: &[LaneValues<'_>; LANES], frames: usize) {
        let (out, turning) = (self.signal.write(frames), &self.turning);
        let run = self.knob.measure.run;
        if let (&[(lane, depth)], false) = (&turning.turners[..], turning.is_scaled) {
            let (line, values) = ([turning.base, depth], lanes[lane].samples);
            return self.declick.smooth(out, |done, _, to| run(line, &values[done..], to));
        }
        vectorised!(turning.write_travels(lanes, 0..frames, out));
        self.declick.smooth(out, |done, travels, to| run([0.0, 1.0], &travels[done..], to));
    }

    /// Like [`advance`](Self::advance), but the knob has a position of its own in each of the
    /// segment's `steps`.
    #[inline(never)]
    pub fn glide(
        &mut self,
        lanes: &[LaneValues<'_>; LANES],
        steps: &[Range<usize>],
        positions: &[Position],
    ) {
        if std::mem::take(&mut self.jumps) {
            self.turning.turn_to(&positions[0]);
            self.declick.settle(self.first_amount(lanes));
        }
        let (out, turning) = (self.signal.write(lanes[0].samples.len()), &mut self.turning);
        vectorised!(for (step, position) in steps.iter().zip(positions) {
            turning.turn_to(position);
            turning.write_travels(lanes, step.clone(), out);
        });
        let run = self.knob.measure.run;
        self.declick.smooth(out, |done, travels, to| run([0.0, 1.0], &travels[done..], to));
    }

    /// The amount of the effect at each sample: the knob's travel, converted by the knob's `Law`
    /// and then declicked.
    #[inline]
    pub fn signal(&self) -> &Signal {
        &self.signal
    }
}
