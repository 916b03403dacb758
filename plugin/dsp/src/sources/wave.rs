//! The plain LFO as a source.

use super::description::{Play, Source, Uses};
use crate::budget::Cost;
use crate::generators::{Salts, Wave, WaveShape};
use crate::schema::row::{LENGTH, choice, row};
use crate::settings::LaneSettings;

#[rustfmt::skip]
pub(super) const SOURCE: Source = Source {
    name: "wave",
    label: "Wave",
    title: "Wave",
    plain_name: "Wave",
    character: "A plain LFO",
    flows: true,
    rows: &[
        row!(Wave, "wave.shape", "Shape", lane.wave.shape, choice::<WaveShape>(),
            "The shape of a cycle."),
        row!(Wave, "wave.steps", "Steps", lane.wave.steps, LENGTH,
            "The length of a cycle."),
    ],
    pages: &[
        ("Main", &["wave.shape", "wave.steps", "sample"]),
    ],
    example: &[],
    uses: |_| Uses::NONE,
};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct WaveSource {
    wave: Wave,
}

impl Play for WaveSource {
    fn new(lane: &LaneSettings) -> Self {
        Self { wave: lane.wave }
    }

    fn seed(&mut self, _: Salts) {}

    fn cost(&self) -> Cost {
        Cost { first: 20, further: 8 }
    }

    fn value(&self, step: i64, phase: f64) -> f64 {
        self.wave.value_at(step, phase)
    }

    fn map(&self, step: i64, phases: &mut [f64]) {
        self.wave.map(step, phases);
    }
}
