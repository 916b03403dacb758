//! One effect knob: its setting, plus the lanes, declicked.

use std::f64::consts::LOG2_10;

use super::declick::Declick;
use crate::math::{exp2_f32, within};
use crate::settings::Fx;
use crate::signal::{Signal, Values};
use crate::simd::{map_in_place, vectorised};
use crate::{LANES, Settings, Target};

/// The longest declick, and the time that drift always takes. Its whole 10 ms over this time bends
/// the pitch by a tenth; any faster and a jump would chirp.
const LONGEST_RAMP_MS: f64 = 100.0;

pub(super) fn longest_ramp(sample_rate: f64) -> usize {
    samples(LONGEST_RAMP_MS, sample_rate)
}

fn samples(ms: f64, sample_rate: f64) -> usize {
    (ms * sample_rate / 1000.0 + 0.5) as usize
}

#[derive(Debug, Clone)]
pub(super) struct Knob {
    target: Target,
    sample_rate: f64,
    /// The travel while every lane is at 0.
    base: f32,
    depths: [f32; LANES],
    declick: Declick,
    /// Whether the next value is to be taken without a ramp.
    jumps: bool,
    signal: Signal,
}

impl Knob {
    pub fn new(target: Target, sample_rate: f64) -> Self {
        let declick = Declick::new(longest_ramp(sample_rate));
        Self {
            target,
            sample_rate,
            base: 0.0,
            depths: [0.0; LANES],
            declick,
            jumps: true,
            signal: Signal::default(),
        }
    }

    pub fn set(&mut self, settings: &Settings) {
        let depths = settings
            .lanes
            .each_ref()
            .map(|lane| if lane.on { within(lane.to[self.target], -1.0, 1.0) } else { 0.0 });
        let centres =
            settings.lanes.iter().zip(depths).map(|(lane, depth)| depth * lane.polarity.centre());
        self.base = (settings.fx.travel(self.target) - centres.sum::<f64>()) as f32;
        self.depths = depths.map(|depth| depth as f32);
        let ramp_ms = if self.target == Target::Drift {
            LONGEST_RAMP_MS
        } else {
            within(settings.declick_ms, 0.0, LONGEST_RAMP_MS)
        };
        self.declick.set_length(samples(ramp_ms, self.sample_rate));
    }

    /// Whether it stands still where its stage changes nothing.
    pub fn is_neutral(&self) -> bool {
        self.depths == [0.0; LANES] && amount(self.target, self.base) == 0.0
    }

    /// Starts afresh: `at_once` at its next value, or else ramping there from neutral.
    pub fn wake(&mut self, at_once: bool) {
        self.jumps = at_once;
        if !at_once {
            self.declick.settle(0.0);
        }
    }

    /// Its travel for the lanes' `values`, from 0 to 1.
    #[inline]
    pub fn travel(&self, values: [f32; LANES]) -> f32 {
        within(
            self.depths
                .iter()
                .zip(values)
                .fold(self.base, |sum, (depth, value)| sum + depth * value),
            0.0,
            1.0,
        )
    }

    /// Works out the next stretch of [`signal`](Self::signal).
    #[inline]
    pub fn advance(&mut self, lanes: &[Values<'_>; LANES]) {
        let frames = lanes[0].samples.len();
        let (mut sum, mut steady) = (self.base, true);
        for (lane, &depth) in lanes.iter().zip(&self.depths).filter(|(_, depth)| **depth != 0.0) {
            (sum, steady) = (sum + depth * lane.samples[0], steady && lane.steady);
        }
        let first = amount(self.target, within(sum, 0.0, 1.0));
        if std::mem::take(&mut self.jumps) {
            self.declick.settle(first);
        }
        if steady {
            self.declick.hold(first, frames, &mut self.signal)
        } else {
            self.sweep(lanes, frames)
        }
    }

    #[inline(never)]
    fn sweep(&mut self, lanes: &[Values<'_>; LANES], frames: usize) {
        let out = self.signal.write(frames);
        let travel = |sum: f32| within(sum, 0.0, 1.0);
        vectorised!({
            out.fill(self.base);
            for (lane, depth) in lanes.iter().zip(self.depths).filter(|(_, depth)| *depth != 0.0) {
                for (sum, value) in out.iter_mut().zip(lane.samples) {
                    *sum += depth * value;
                }
            }
            match self.target {
                Target::Gain => map_in_place(
                    out,
                    #[inline(always)]
                    |sum| amount(Target::Gain, travel(sum)),
                ),
                Target::Pan | Target::Width => {
                    map_in_place(out, |sum| amount(Target::Pan, travel(sum)))
                }
                _ => map_in_place(out, travel),
            }
        });
        self.declick.smooth(out);
    }

    /// What its stage is to do, as [`amount`] measures it.
    #[inline]
    pub fn signal(&self) -> &Signal {
        &self.signal
    }
}

/// A knob's travel in the measure that its ramps should be straight in, with 0 as neutral.
///
/// For gain that is the amplitude less 1: a ramp that was straight in decibels would do nearly all
/// its rising in its last few samples, and click.
#[inline(always)]
fn amount(target: Target, travel: f32) -> f32 {
    const RANGE_DB: f64 = Fx::GAIN_DB.1 - Fx::GAIN_DB.0;
    const UNITY: f32 = (-Fx::GAIN_DB.0 / RANGE_DB) as f32;
    const DOUBLINGS: f32 = (RANGE_DB / 20.0 * LOG2_10) as f32;
    match target {
        // The last decibel fades to true silence.
        Target::Gain => {
            exp2_f32((travel - UNITY) * DOUBLINGS) * within(travel * RANGE_DB as f32, 0.0, 1.0)
                - 1.0
        }
        Target::Pan | Target::Width => 2.0 * travel - 1.0,
        _ => travel,
    }
}
