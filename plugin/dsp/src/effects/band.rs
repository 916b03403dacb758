//! The band that the effects work in: two fourth-order Linkwitz-Riley crossovers.
//!
//! A crossover's two sides sum to an all-pass. What lies below the band goes through the upper
//! crossover's all-pass as well, so that all three parts are in phase and sum flat.

use std::f32::consts::{PI, SQRT_2};

use super::fade::{Fade, blend};
use super::ring::{self, Frame};
use super::svf::{FLUSH_SAMPLES, HIGHEST_ANGLE, coefficients, step};
use crate::math::within;
use crate::schema::row::{Row, frequency, row};
use crate::settings::Fx;
use crate::signal::{MAX_FRAMES, audible};
use crate::simd::vectorised;

#[rustfmt::skip]
pub(crate) const ROWS: &[Row] = &[
    row!(Band, "fx.band_low_hz", "Low", patch.fx.band_low_hz, frequency(Fx::BAND_HZ.0, Fx::BAND_HZ.1),
        "The effects leave what is below this alone, such as a bass. At the bottom it is out of the path.")
        .added(3),
    row!(Band, "fx.band_high_hz", "High", patch.fx.band_high_hz, frequency(Fx::BAND_HZ.0, Fx::BAND_HZ.1),
        "The effects leave what is above this alone. At the top it is out of the path.")
        .added(3),
];

#[derive(Debug)]
pub(super) struct Band {
    low: Crossover,
    high: Crossover,
    /// What lies outside the band, from the split until the rejoin.
    rest: [[f32; MAX_FRAMES]; 2],
}

#[derive(Debug)]
struct Crossover {
    radians_per_hz: f64,
    angle: Fade,
    /// How far it is in the path.
    part: Fade,
    is_wanted: bool,
    is_running: bool,
    /// Those of its two low-passes, and of the all-pass for what has already been set aside.
    states: [[Frame; 2]; 3],
}

impl Band {
    pub fn new(sample_rate: f64) -> Self {
        let crossover = || Crossover {
            radians_per_hz: f64::from(PI) / sample_rate,
            angle: Fade::new(sample_rate),
            part: Fade::new(sample_rate),
            is_wanted: false,
            is_running: false,
            states: Default::default(),
        };
        Self { low: crossover(), high: crossover(), rest: [[0.0; MAX_FRAMES]; 2] }
    }

    pub fn set(&mut self, fx: &Fx, is_heard: bool, at_once: bool) {
        let (lowest, highest) = Fx::BAND_HZ;
        self.low.set(fx.band_low_hz, is_heard && fx.band_low_hz > lowest, at_once);
        self.high.set(fx.band_high_hz, is_heard && fx.band_high_hz < highest, at_once);
    }

    pub fn is_running(&self) -> bool {
        self.low.is_running || self.high.is_running
    }

    pub fn is_settled(&self) -> bool {
        [&self.low, &self.high].iter().all(|one| one.is_running == one.is_wanted)
    }

    /// Stops a crossover that has faded out.
    pub fn settle(&mut self) {
        self.low.is_running = self.low.is_wanted;
        self.high.is_running = self.high.is_wanted;
    }

    /// Leaves only the band in `channels`. The first of their frames is the engine's sample `now`.
    pub fn split(&mut self, channels: &mut [&mut [f32]], now: i64) {
        let count = channels[0].len();
        let mut rest = self.rest.each_mut().map(|rest| &mut rest[..count]);
        rest.iter_mut().for_each(|rest| rest.fill(0.0));
        if self.low.is_running {
            self.low.run::<true>(channels, &mut rest, now);
        }
        if self.high.is_running {
            self.high.run::<false>(channels, &mut rest, now);
        }
    }

    pub fn rejoin(&self, channels: &mut [&mut [f32]]) {
        for (channel, rest) in channels.iter_mut().zip(&self.rest) {
            vectorised!(for (sample, rest) in channel.iter_mut().zip(rest) {
                *sample += rest;
            });
        }
    }
}

impl Crossover {
    fn set(&mut self, hz: f64, is_wanted: bool, at_once: bool) {
        self.is_running &= !at_once;
        let angle = (within(hz, Fx::BAND_HZ.0, Fx::BAND_HZ.1) * self.radians_per_hz) as f32;
        self.angle.aim(angle.min(HIGHEST_ANGLE), !self.is_running);
        self.part.aim(is_wanted.into(), at_once);
        if !self.is_running {
            self.states = Default::default();
        }
        (self.is_wanted, self.is_running) = (is_wanted, self.is_running || is_wanted);
    }

    /// Moves what is below its frequency, or else what is above, from `band` to `rest`.
    fn run<const IS_LOW: bool>(
        &mut self,
        band: &mut [&mut [f32]],
        rest: &mut [&mut [f32]],
        now: i64,
    ) {
        let count = band[0].len();
        self.angle.advance(count);
        self.part.advance(count);
        let held = self.angle.signal().held().map(|angle| coefficients(angle, SQRT_2));
        let (angles, parts) = (self.angle.signal().read(count), self.part.signal().read(count));
        let mut states = self.states;
        vectorised!(for index in 0..count {
            let tuning = held.unwrap_or_else(|| coefficients(angles[index], SQRT_2));
            let (mut kept, mut aside) = (ring::read(band, index), ring::read(rest, index));
            let (once, all) = low_and_all(&mut states[0], kept, tuning);
            let (low, _) = low_and_all(&mut states[1], once, tuning);
            let in_phase =
                if IS_LOW { aside } else { low_and_all(&mut states[2], aside, tuning).1 };
            for side in 0..2 {
                let high = all[side] - low[side];
                let (inside, outside) = if IS_LOW { (high, low[side]) } else { (low[side], high) };
                kept[side] = blend(kept[side], inside, parts[index]);
                aside[side] = blend(aside[side], in_phase[side] + outside, parts[index]);
            }
            ring::write(band, index, kept);
            ring::write(rest, index, aside);
            if (now + index as i64) % FLUSH_SAMPLES as i64 == 0 {
                for state in states.as_flattened_mut().as_flattened_mut() {
                    *state = audible(*state);
                }
            }
        });
        self.states = states;
    }
}

/// One frame of a Butterworth section's low-pass and all-pass.
#[inline(always)]
fn low_and_all(
    [band, low]: &mut [Frame; 2],
    input: Frame,
    [keep, cross, feed, _]: [f32; 4],
) -> (Frame, Frame) {
    let (mut low_pass, mut all_pass) = ([0.0; 2], [0.0; 2]);
    for side in 0..2 {
        let next = step([band[side], low[side]], input[side], [keep, cross, feed]);
        low_pass[side] = 0.5 * (low[side] + next[1]);
        all_pass[side] = input[side] - SQRT_2 * (band[side] + next[0]);
        [band[side], low[side]] = next;
    }
    (low_pass, all_pass)
}
