//! Gain: the level.

use std::f64::consts::LOG2_10;

use super::control::Control;
use super::description::{Effect, Frames, Section, Stage};
use super::knob::{Base, Knob, Law, Measure, Ramp};
use crate::math::{exp2_f32, within};
use crate::schema::row::{number, row};
use crate::schema::{Taper, Unit};
use crate::settings::{Fx, Target};
use crate::simd::vectorised;

#[rustfmt::skip]
pub(super) const EFFECT: Effect = Effect {
    section: Section::Level,
    rows: &[],
    knobs: &[Knob {
        number: Target::Gain as usize,
        base: Base::Setting {
            row: row!(Fx, "fx.gain_db", "Gain", patch.fx.gain_db, number(Fx::GAIN_DB.0, Fx::GAIN_DB.1, 2, Taper::Linear, Unit::Db),
                "The level. The bottom of the knob is silence."),
            travel: |fx| (fx.gain_db - Fx::GAIN_DB.0) / RANGE_DB,
        },
        depth_key: "to.gain",
        depth_help: "How much of the gain knob's 72 dB the lane covers.",
        measure: Measure::of::<Gain>(),
        ramp: Ramp::Declick,
    }],
    switch: None,
    new: |_| Box::new(Gain),
};

const RANGE_DB: f64 = Fx::GAIN_DB.1 - Fx::GAIN_DB.0;

#[derive(Debug)]
pub(super) struct Gain;

impl Law for Gain {
    /// The amplitude less 1: a ramp that was straight in decibels would do nearly all its rising
    /// in its last few samples, and click. The last decibel fades to true silence.
    #[inline(always)]
    fn amount(travel: f32) -> f32 {
        const UNITY: f32 = (-Fx::GAIN_DB.0 / RANGE_DB) as f32;
        const DOUBLINGS: f32 = (RANGE_DB / 20.0 * LOG2_10) as f32;
        exp2_f32((travel - UNITY) * DOUBLINGS) * within(travel * RANGE_DB as f32, 0.0, 1.0) - 1.0
    }
}

impl Stage for Gain {
    fn process(&mut self, channels: &mut [&mut [f32]], knobs: &[Control], at: Frames<'_>) {
        let extra = knobs[0].signal().read(at.count);
        for channel in channels {
            vectorised!(for (sample, extra) in channel.iter_mut().zip(extra) {
                *sample *= 1.0 + extra;
            });
        }
    }
}
