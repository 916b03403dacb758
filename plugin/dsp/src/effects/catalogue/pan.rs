//! Pan: places the sound between left and right.

use std::f32::consts::FRAC_PI_4;

use crate::effects::interface::{
    Base, Control, Effect, Frames, FromCentre, Knob, Measure, Ramp, Section, Stage,
};
use crate::schema::row::{number, row};
use crate::schema::{Taper, Unit};
use crate::settings::Target;
use crate::simd::vectorised;

#[rustfmt::skip]
pub(super) const EFFECT: Effect = Effect {
    section: Section::Level,
    rows: &[],
    knobs: &[Knob {
        number: Target::Pan as usize,
        base: Base::Setting {
            row: row!(Fx, "fx.pan", "Pan", patch.fx.pan, number(-1.0, 1.0, 4, Taper::Linear, Unit::Pan),
                "Places the sound between left and right, at constant power. It does nothing if the output is mono."),
            travel: |fx| (fx.pan + 1.0) / 2.0,
        },
        depth_key: "to.pan",
        depth_help: "How far the lane turns the Pan knob, whose range is from full left to full right.",
        measure: Measure::of::<FromCentre>(),
        ramp: Ramp::Declick,
    }],
    switch: None,
    new: |_| Box::new(Pan),
};

#[derive(Debug)]
struct Pan;

impl Stage for Pan {
    fn process(&mut self, channels: &mut [&mut [f32]], knobs: &[Control], at: Frames<'_>) {
        if let [left, right] = channels {
            vectorised!(pan(left, right, knobs[0].signal().read(at.count)));
        }
    }
}

/// Pans at constant power. `places` has a position for each sample, from −1 (left) to 1 (right).
/// Both gains are 1 in the centre, and at either end the remaining side is 3 dB louder. The gains
/// are within 1e-6 of the sine law.
#[inline(always)]
fn pan(left: &mut [f32], right: &mut [f32], places: &[f32]) {
    for ((left, right), place) in left.iter_mut().zip(right).zip(places) {
        let angle = place * FRAC_PI_4;
        let square = angle * angle;
        let sin = angle
            * (1.0 + square * (-1.0 / 6.0 + square * (1.0 / 120.0 - square * (1.0 / 5040.0))));
        let cos = 1.0
            + square
                * (-0.5
                    + square * (1.0 / 24.0 + square * (-1.0 / 720.0 + square * (1.0 / 40_320.0))));
        *left *= cos - sin;
        *right *= cos + sin;
    }
}
