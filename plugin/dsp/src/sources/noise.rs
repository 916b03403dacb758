//! Fractal noise as a source.

use super::description::{Play, Source, Uses};
use crate::budget::Cost;
use crate::generators::{Noise, NoiseKind, Salts, fill_by_steps};
use crate::schema::row::{PART, choice, count, number, row};
use crate::schema::{Taper, Unit};
use crate::settings::LaneSettings;
use crate::simd::{map_in_place, vectorised};

#[rustfmt::skip]
pub(super) const SOURCE: Source = Source {
    name: "noise",
    label: "Noise",
    title: "Noise",
    plain_name: "Noise",
    character: "A smooth wander",
    flows: true,
    rows: &[
        row!(Noise, "noise.kind", "Kind", lane.noise.kind, choice::<NoiseKind>(),
            "The kind of noise: value (wanders), gradient (keeps returning to the middle), cell (sharp dips) or sines (a slow beating)."),
        row!(Noise, "noise.octaves", "Octaves", lane.noise.octaves, count(1, 8),
            "How many layers of noise are added together. Each layer adds finer detail."),
        row!(Noise, "noise.lacunarity", "Lacunarity", lane.noise.lacunarity, number(1.0, 4.0, 3, Taper::Linear, Unit::Times),
            "How much faster each layer of noise is than the one before."),
        row!(Noise, "noise.gain", "Gain", lane.noise.gain, PART,
            "How strong each layer of noise is, relative to the one before. Higher is rougher."),
        row!(Noise, "noise.warp", "Warp", lane.noise.warp, PART,
            "How much a second, slower noise speeds this noise up and slows it down."),
    ],
    pages: &[
        ("Main", &["noise.kind", "noise.octaves", "noise.warp"]),
        ("More", &["noise.lacunarity", "noise.gain", "sample"]),
    ],
    example: &["lane1.division=1/4", "lane1.noise.octaves=4"],
    uses: |lane| Uses::seeds(lane.noise.warp > 0.0, true),
};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct NoiseSource {
    noise: Noise,
    salts: Salts,
}

impl Play for NoiseSource {
    fn new(lane: &LaneSettings) -> Self {
        Self { noise: lane.noise, salts: Salts::default() }
    }

    fn seed(&mut self, salts: Salts) {
        self.salts = salts;
    }

    fn cost(&self) -> Cost {
        let octaves = i64::from(self.noise.octaves.clamp(1, 8));
        let (first, further) = if self.noise.kind == NoiseKind::Cell { (24, 3) } else { (18, 2) };
        Cost { first: 10 + first * octaves, further: 2 + further * octaves }
    }

    fn value(&self, step: i64, phase: f64) -> f64 {
        self.noise.value_at(step as f64 + phase, self.salts)
    }

    fn fill(&self, first: i64, out: &mut [f64]) {
        fill_by_steps(first, out, |step| step as f64);
        self.noise.map(out, self.salts);
    }

    fn map(&self, step: i64, phases: &mut [f64]) {
        vectorised!(map_in_place(phases, |phase| step as f64 + phase));
        self.noise.map(phases, self.salts);
    }
}
