//! A random walk that can be read at any step without computing the steps before it. It uses Lévy's
//! construction of Brownian motion.
//!
//! The steps are divided into spans, and the value at each end of a span comes from a hash. The
//! value in the middle is the mean of the ends plus a hashed displacement. Each half is then
//! divided in the same way, and so on down to single steps.

use super::description::{Play, Source, Uses};
use crate::budget::Cost;
use crate::generators::{Salts, mix, random};
use crate::math::{floor_small, within};
use crate::schema::row::{integer, number, row};
use crate::schema::{Taper, Unit};
use crate::settings::LaneSettings;

#[rustfmt::skip]
pub(super) const SOURCE: Source = Source {
    name: "walk",
    label: "Walk",
    title: "Walk",
    plain_name: "Walk",
    character: "Small steps, like a tune",
    flows: false,
    rows: &[
        row!(Source, "walk.stride", "Stride", lane.walk.stride, number(0.0, 0.5, 4, Taper::Power(2.0), Unit::Percent),
            "How far the value typically moves in one step, as a fraction of the lane's range.").added(4),
        row!(Source, "walk.span", "Span", lane.walk.span, integer(2, 4096, Taper::Log, Unit::Steps),
            "How many steps the value takes to become unrelated to where it started. It is rounded down to a power of two.").added(4),
    ],
    pages: &[("Main", &["walk.stride", "walk.span"])],
    example: &[],
    uses: |_| Uses::seeds(false, true),
};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct WalkSource {
    halvings: u32,
    /// The width of the range from which the random displacement of a whole span's midpoint is
    /// uniformly drawn. The midpoint's value is the mean of the span's ends plus that displacement.
    /// Each halving of the span uses a narrower range.
    widest: f64,
    salt: u64,
}

impl Play for WalkSource {
    fn new(lane: &LaneSettings) -> Self {
        let halvings = lane.walk.span.clamp(2, 4096).ilog2();
        // Given its two ends, the midpoint of a walk of n steps has a variance of n / 4 · stride².
        // A uniform distribution of width w has a variance of w² / 12. The two are equal when w is
        // √(3n) · stride.
        let widest = within(lane.walk.stride, 0.0, 0.5) * f64::from(3 << halvings).sqrt();
        Self { halvings, widest, salt: 0 }
    }

    fn seed(&mut self, salts: Salts) {
        self.salt = mix(salts.value ^ u64::from_be_bytes(*b"walk val"));
    }

    fn cost(&self) -> Cost {
        Cost { first: 80, further: 9 }
    }

    fn value(&self, step: i64, _: f64) -> f64 {
        let mut part = self.span_at(step);
        while part.start != step {
            let [earlier, later] = self.halves(part);
            part = if step < later.start { earlier } else { later };
        }
        folded(part.ends[0])
    }

    /// Fills `out` with the values from step `first` on. A step's value is found by halving a long
    /// span of steps again and again. Neighbouring steps share all but the last few halvings, so
    /// this is faster than computing each step alone.
    fn fill(&self, first: i64, out: &mut [f64]) {
        let mut done = 0;
        while done < out.len() {
            let step = first + done as i64;
            let span = self.span_at(step);
            self.fill_part(span, first, out);
            done += (span.start + span.steps - step) as usize;
        }
    }
}

/// A run of steps of the walk, whose values are known only at its two ends.
#[derive(Clone, Copy)]
struct Part {
    start: i64,
    steps: i64,
    ends: [f64; 2],
    /// The width of the range from which the random displacement of this part's midpoint is
    /// uniformly drawn.
    width: f64,
}

impl WalkSource {
    fn span_at(&self, step: i64) -> Part {
        let steps = 1 << self.halvings;
        let start = step & !(steps - 1);
        let ends = [start, start + steps].map(|end| random(end, self.salt));
        Part { start, steps, ends, width: self.widest }
    }

    #[inline]
    fn halves(&self, Part { start, steps, ends: [first, last], width }: Part) -> [Part; 2] {
        let steps = steps / 2;
        let middle = 0.5 * (first + last) + width * (random(start + steps, self.salt) - 0.5);
        let width = width * std::f64::consts::FRAC_1_SQRT_2;
        [
            Part { start, steps, ends: [first, middle], width },
            Part { start: start + steps, steps, ends: [middle, last], width },
        ]
    }

    /// Computes the walk's values for the steps that are in both `part` and `out`, by halving
    /// `part` down to single steps, and writes them to `out`. `out[0]` is step `first`.
    fn fill_part(&self, mut part: Part, first: i64, out: &mut [f64]) {
        while part.start - first < out.len() as i64 && part.start + part.steps > first {
            if part.steps == 1 {
                out[(part.start - first) as usize] = folded(part.ends[0]);
                return;
            }
            let [earlier, later] = self.halves(part);
            self.fill_part(earlier, first, out);
            part = later;
        }
    }
}

/// Reflects `level` at 0 and at 1, until it lies between them.
#[inline]
fn folded(level: f64) -> f64 {
    1.0 - (level - 2.0 * floor_small(0.5 * level) - 1.0).abs()
}
