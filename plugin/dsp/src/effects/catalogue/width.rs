//! Width: narrows or widens the stereo image, by scaling the difference between left and right.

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
        number: Target::Width as usize,
        base: Base::Setting {
            row: row!(Fx, "fx.width", "Width", patch.fx.width, number(0.0, 2.0, 4, Taper::Linear, Unit::Percent),
                "The stereo width, from mono to twice as wide. It does nothing if the output is mono."),
            travel: |fx| fx.width / 2.0,
        },
        depth_key: "to.width",
        depth_help: "How far the lane turns the Width knob.",
        measure: Measure::of::<FromCentre>(),
        ramp: Ramp::Declick,
    }],
    switch: None,
    new: |_| Box::new(Width),
};

#[derive(Debug)]
struct Width;

impl Stage for Width {
    fn process(&mut self, channels: &mut [&mut [f32]], knobs: &[Control], at: Frames<'_>) {
        if let [left, right] = channels {
            vectorised!(widen(left, right, knobs[0].signal().read(at.count)));
        }
    }
}

/// Multiplies the difference between the channels by `1 + extra`. Each `extra` is between −1 and 1.
#[inline(always)]
fn widen(left: &mut [f32], right: &mut [f32], extra: &[f32]) {
    for ((left, right), extra) in left.iter_mut().zip(right).zip(extra) {
        let more_side = (*left - *right) * 0.5 * extra;
        *left += more_side;
        *right -= more_side;
    }
}
