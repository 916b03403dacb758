//! A chaotic source: Clifford Pickover's map, `x' = sin(a·y) + c·cos(a·x)` and
//! `y' = sin(b·x) + d·cos(b·y)`, applied once in each step.
//!
//! Every phrase starts from nearly the same point. The map is chaotic, so the difference between
//! two phrases grows about tenfold in eight steps. A rounding difference of one bit would grow in
//! the same way, so this file uses the engine's own sine, which is the same on every platform.

use std::f64::consts::{LOG2_10, TAU};

use super::description::{Play, Source, Uses};
use crate::budget::Cost;
use crate::generators::{Salts, mix, random};
use crate::math::{exp2, sin_turns, unit};
use crate::schema::row::{PART, choice, row, steps};
use crate::settings::{Axis, LaneSettings};

#[rustfmt::skip]
pub(super) const SOURCE: Source = Source {
    name: "attractor",
    label: "Attractor",
    title: "Attractor",
    plain_name: "Attractor",
    character: "Phrases that drift apart",
    flows: false,
    rows: &[
        row!(Source, "attractor.steps", "Phrase", lane.attractor.steps, steps(2, MAX_STEPS),
            "The length of a phrase. Every phrase opens in nearly the same way, and then drifts apart from the others.").added(4),
        row!(Source, "attractor.nudge", "Nudge", lane.attractor.nudge, PART,
            "The higher this is, the sooner each phrase starts to differ from the others. At 0 the phrases are all the same.").added(4),
        row!(Source, "attractor.axis", "Axis", lane.attractor.axis, choice::<Axis>(),
            "Which of the attractor's two coordinates to play. Two lanes with the same Value Seed, on x and y, move as a pair.")
            .with_places(4).added(4),
    ],
    pages: &[("Main", &["attractor.steps", "attractor.nudge", "attractor.axis"])],
    example: &["lane1.attractor.steps=16", "lane1.attractor.nudge=0.7"],
    uses: |_| Uses::seeds(false, true),
};

/// The most steps in a phrase, after which the attractor restarts. A seek recomputes every step
/// since the restart, so this limits the cost of a seek.
const MAX_STEPS: i32 = 128;
/// The constants `a`, `b`, `c` and `d` in the attractor's formula. Users cannot set them, because a
/// small change can stop the formula from being chaotic.
const SHAPE: [f64; 4] = [-1.4, 1.6, 1.0, 0.7];
/// The attractor's lowest and highest coordinate along each axis.
const BOUNDS: [(f64, f64); 2] = [(-1.42, 1.98), (-1.31, 1.54)];
/// The phrases' common starting point is made by applying the attractor's formula this many times
/// to a random point. That brings the point onto the attractor.
const SETTLING: usize = 12;
/// How many powers of ten the Nudge knob covers. The knob sets how far each phrase may start from
/// the common starting point, along each axis. Its scale is logarithmic, and the distance is 1 at
/// the top.
const DECADES: f64 = 6.0;

type Point = [f64; 2];

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct AttractorSource {
    steps: i64,
    nudge: f64,
    axis: usize,
    opening: Point,
    salt: u64,
}

#[inline(always)]
fn next([x, y]: Point) -> Point {
    let [a, b, c, d] = SHAPE;
    let (a, b) = (a / TAU, b / TAU);
    [sin_turns(a * y) + c * sin_turns(a * x + 0.25), sin_turns(b * x) + d * sin_turns(b * y + 0.25)]
}

impl Play for AttractorSource {
    fn new(lane: &LaneSettings) -> Self {
        let (own, nudge) = (&lane.attractor, unit(lane.attractor.nudge));
        Self {
            steps: own.steps.clamp(2, MAX_STEPS).into(),
            nudge: if nudge > 0.0 { exp2((nudge - 1.0) * DECADES * LOG2_10) } else { 0.0 },
            axis: own.axis as usize,
            opening: [0.0; 2],
            salt: 0,
        }
    }

    fn seed(&mut self, salts: Salts) {
        self.salt = mix(salts.value ^ u64::from_be_bytes(*b"clifford"));
        let hashed = [0, 1].map(|axis| 2.0 * random(axis, mix(self.salt)) - 1.0);
        self.opening = (0..SETTLING).fold(hashed, |point, _| next(point));
    }

    fn cost(&self) -> Cost {
        const POINT: i64 = 15;
        Cost { first: POINT * self.steps, further: POINT }
    }

    fn value(&self, step: i64, _: f64) -> f64 {
        self.level(self.point(step))
    }

    fn fill(&self, first: i64, out: &mut [f64]) {
        let mut point = self.point(first);
        for (step, out) in (first + 1..).zip(out) {
            *out = self.level(point);
            point = if step.rem_euclid(self.steps) == 0 { self.point(step) } else { next(point) };
        }
    }
}

impl AttractorSource {
    fn point(&self, step: i64) -> Point {
        let phrase = step.div_euclid(self.steps);
        let nudged = |axis: usize| {
            self.opening[axis]
                + self.nudge * (2.0 * random(phrase.wrapping_mul(2) + axis as i64, self.salt) - 1.0)
        };
        (0..=step.rem_euclid(self.steps)).fold([nudged(0), nudged(1)], |point, _| next(point))
    }

    fn level(&self, point: Point) -> f64 {
        let (low, high) = BOUNDS[self.axis];
        unit((point[self.axis] - low) / (high - low))
    }
}
