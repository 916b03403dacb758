//! R-Line as a source.

use super::description::{Play, Source, Uses};
use crate::budget::Cost;
use crate::generators::{RLine, Salts, mix, random};
use crate::math::{lerp, unit};
use crate::schema::row::{PART, count, row};
use crate::settings::LaneSettings;
use crate::simd::{map_in_place, vectorised};

#[rustfmt::skip]
pub(super) const SOURCE: Source = Source {
    name: "rline",
    label: "R-Line",
    title: "R-Line",
    plain_name: "Line",
    character: "Random ramps",
    flows: true,
    rows: &[
        row!(RLine, "rline.seed", "Seed", lane.rline.seed, count(0, 1_000_000),
            "Picks the line's random points. With the other seeds at 0, they are the points that R-Line in the sndkit library gives for this seed."),
        row!(RLine, "rline.jitter", "Jitter", lane.rline.jitter, PART,
            "Moves each point of the line randomly earlier or later, by less than half a step."),
    ],
    pages: &[
        ("Main", &["rline.seed", "rline.jitter", "sample"]),
    ],
    example: &["lane1.division=1/4"],
    uses: |lane| Uses::seeds(lane.rline.jitter > 0.0, true),
};

/// At full jitter a point moves by up to this fraction of a step. It is under a half, so that two
/// points never meet.
const JITTER_STEPS: f64 = 0.49;

/// R-Line as a source. Point `n` is at step `n`, unless the jitter setting moves it earlier or
/// later.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct RLineSource {
    seed: u32,
    points: RLine,
    jitter: f64,
    salt: u64,
}

impl Play for RLineSource {
    fn new(lane: &LaneSettings) -> Self {
        let (seed, jitter) = (lane.rline.seed, unit(lane.rline.jitter) * JITTER_STEPS);
        Self { seed, points: RLine { seed }, jitter, salt: 0 }
    }

    fn seed(&mut self, salts: Salts) {
        self.points.seed = self.seed.wrapping_add(salts.value as u32);
        self.salt = mix(salts.rhythm);
    }

    fn cost(&self) -> Cost {
        Cost { first: 25, further: 16 }
    }

    fn value(&self, step: i64, phase: f64) -> f64 {
        self.through(step)(phase)
    }

    fn map(&self, step: i64, phases: &mut [f64]) {
        let line = self.through(step);
        vectorised!(map_in_place(phases, line));
    }

    fn straight_ends(&self, step: i64) -> Option<(f64, f64)> {
        (self.jitter == 0.0).then(|| (self.level(step), self.level(step + 1)))
    }
}

impl RLineSource {
    fn level(&self, index: i64) -> f64 {
        self.points.point(index).into()
    }

    /// Returns a function that gives the line's level at a position from 0 to 1 within `step`.
    /// Jitter moves the points off the steps, so up to three of the line's segments can fall within
    /// one step.
    #[inline]
    fn through(&self, step: i64) -> impl Fn(f64) -> f64 {
        let point = |i: i64| {
            (
                i as f64 + self.jitter * (2.0 * random(step + i, self.salt) - 1.0),
                self.level(step + i),
            )
        };
        let (b, c) = (point(0), point(1));
        let (a, d) = if self.jitter > 0.0 { (point(-1), point(2)) } else { (b, (2.0, c.1)) };
        move |phase| {
            let (from, to) = if phase < b.0 {
                (a, b)
            } else if phase < c.0 {
                (b, c)
            } else {
                (c, d)
            };
            lerp(from.1, to.1, (phase - from.0) / (to.0 - from.0))
        }
    }
}
