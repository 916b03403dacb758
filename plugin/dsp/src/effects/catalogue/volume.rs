//! Volume: lets lanes turn the level down but never up, for gating and pumping.

use super::gain::Gain;
use crate::effects::interface::{Base, Effect, Knob, Law, Measure, Ramp, Section};

#[rustfmt::skip]
pub(super) const EFFECT: Effect = Effect {
    section: Section::Volume,
    rows: &[],
    knobs: &[Knob {
        number: 7,
        base: Base::Full { label: "Volume", addition: 2 },
        depth_key: "to.volume",
        depth_help: "How far the sound is turned down when the lane's value is low. It never boosts, so use it to gate and pump.",
        measure: Measure::of::<FromTop>(),
        ramp: Ramp::Declick,
    }],
    switch: None,
    new: |_| Box::new(Gain),
};

/// Converts the Volume knob's travel into the amount that [`Gain`] expects, which is the amplitude
/// minus 1. The travel is the amplitude, so the knob changes nothing when it is fully up.
struct FromTop;

impl Law for FromTop {
    #[inline(always)]
    fn amount(travel: f32) -> f32 {
        travel - 1.0
    }
}
