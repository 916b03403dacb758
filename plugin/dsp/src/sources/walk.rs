//! A random walk that can be read anywhere: Lévy's construction of Brownian motion.
//!
//! Every span of steps begins at a hashed value. Each half of it is displaced at its middle by a
//! hashed amount, and so on down to the step.

use super::description::{Play, Source, Uses};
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
            "The usual size of a step, as a part of the range.").added(4),
        row!(Source, "walk.span", "Span", lane.walk.span, integer(2, 4096, Taper::Log, Unit::Steps),
            "Steps after which it could be anywhere, rounded down to a power of two.").added(4),
    ],
    pages: &[("Main", &["walk.stride", "walk.span"])],
    example: &[],
    uses: |_| Uses::seeds(false, true),
};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Player {
    halvings: u32,
    /// The width of the even displacement in the middle of a whole span.
    widest: f64,
    salt: u64,
}

impl Play for Player {
    fn new(lane: &LaneSettings) -> Self {
        let halvings = lane.walk.span.clamp(2, 4096).ilog2();
        // The middle of n steps has a variance of n / 4 strides², and an even spread of 1 has 1 / 12.
        let widest = within(lane.walk.stride, 0.0, 0.5) * f64::from(3 << halvings).sqrt();
        Self { halvings, widest, salt: 0 }
    }

    fn seed(&mut self, salts: Salts) {
        self.salt = mix(salts.value ^ u64::from_be_bytes(*b"walk val"));
    }

    fn value(&self, step: i64, _: f64) -> f64 {
        let (mut span, mut width) = (1 << self.halvings, self.widest);
        let mut start = step & !(span - 1);
        let (mut first, mut last) = (random(start, self.salt), random(start + span, self.salt));
        while start != step {
            span /= 2;
            let middle = 0.5 * (first + last) + width * (random(start + span, self.salt) - 0.5);
            if step < start + span {
                last = middle;
            } else {
                (start, first) = (start + span, middle);
            }
            width *= std::f64::consts::FRAC_1_SQRT_2;
        }
        // Folded at 0 and at 1.
        1.0 - (first - 2.0 * floor_small(0.5 * first) - 1.0).abs()
    }
}
