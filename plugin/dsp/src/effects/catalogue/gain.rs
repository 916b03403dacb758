//! Gain: raises or lowers the level.

use std::f64::consts::LOG2_10;

use crate::effects::interface::{
    Base, Control, Effect, Frames, Knob, Law, Measure, Ramp, Section, Stage,
};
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
                "Raises or lowers the level. The bottom of the knob is silence."),
            travel: |fx| (fx.gain_db - Fx::GAIN_DB.0) / RANGE_DB,
        },
        depth_key: "to.gain",
        depth_help: "How far the lane turns the Gain knob, whose range is 72 dB.",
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
    /// Converts the Gain knob's travel, which is linear in decibels, into the amplitude minus 1.
    /// The declick then ramps linearly in amplitude. A ramp that was linear in decibels would do
    /// nearly all its rising in its last few samples, and click. The lowest decibel of the knob
    /// fades to true silence.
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
        vectorised!(for channel in channels {
            for (sample, extra) in channel.iter_mut().zip(extra) {
                *sample *= 1.0 + extra;
            }
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::effects::parts::declick::Declick;
    use crate::signal::{MAX_FRAMES, Signal};

    #[test]
    fn the_widest_jump_of_any_knob_ramps_straight_through_whole_segments() {
        let ends = [Gain::amount(0.0), Gain::amount(1.0)];
        for [from, to] in [ends, [ends[1], ends[0]]] {
            let (mut declick, mut out) = (Declick::new(4 * MAX_FRAMES), Signal::default());
            declick.set_length(4 * MAX_FRAMES);
            declick.settle(from);
            for segment in 0..4 {
                declick.hold(to, MAX_FRAMES, &mut out);
                for (frame, value) in (segment * MAX_FRAMES + 1..).zip(out.read(MAX_FRAMES)) {
                    let part = frame as f32 / (4 * MAX_FRAMES) as f32;
                    assert!((value - (from + (to - from) * part)).abs() < 1e-5, "{frame}");
                }
            }
        }
    }
}
