//! Euclidean rhythms: some pulses, spread as evenly as possible over a cycle of steps.
//!
//! Step `i` is a pulse if `((i + rotate) · pulses) mod steps < pulses`. Each pulse has a hashed
//! value, which the steps after it hold.

use super::description::{Play, Source, Uses};
use crate::budget::Cost;
use crate::generators::{Salts, mix, random};
use crate::schema::row::{integer, row};
use crate::schema::{Taper, Unit};
use crate::settings::LaneSettings;

const MOST_STEPS: i32 = 128;

#[rustfmt::skip]
pub(super) const SOURCE: Source = Source {
    name: "euclid",
    label: "Euclid",
    title: "Euclid",
    plain_name: "Euclid",
    character: "Evenly spread pulses",
    flows: false,
    rows: &[
        row!(Source, "euclid.steps", "Steps", lane.euclid.steps, integer(1, MOST_STEPS, Taper::Power(3.0), Unit::Steps),
            "The length of a cycle. The rhythm repeats in every cycle, and the values do not.").added(6),
        row!(Source, "euclid.pulses", "Pulses", lane.euclid.pulses, integer(0, MOST_STEPS, Taper::Power(3.0), Unit::None),
            "How many times the lane jumps in a cycle, as evenly as possible. At 0 it never jumps, and from Steps upward it jumps on every step.").added(6),
        row!(Source, "euclid.rotate", "Rotate", lane.euclid.rotate, integer(-MOST_STEPS, MOST_STEPS, Taper::Centred(2.0), Unit::Steps),
            "Plays the pulses this many steps early, so that the rhythm starts at another place in its cycle.").added(6),
    ],
    pages: &[("Main", &["euclid.steps", "euclid.pulses", "euclid.rotate"])],
    example: &["lane1.euclid.steps=8", "lane1.euclid.pulses=3"],
    uses: |_| Uses::seeds(false, true),
};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct EuclidSource {
    steps: u32,
    /// At most `steps`.
    pulses: u32,
    rotate: i64,
    salt: u64,
}

impl Play for EuclidSource {
    fn new(lane: &LaneSettings) -> Self {
        let steps = lane.euclid.steps.clamp(1, MOST_STEPS);
        Self {
            steps: steps as u32,
            pulses: lane.euclid.pulses.clamp(0, steps) as u32,
            rotate: lane.euclid.rotate.into(),
            salt: 0,
        }
    }

    fn seed(&mut self, salts: Salts) {
        self.salt = mix(salts.value ^ u64::from_be_bytes(*b"euclid v"));
    }

    fn cost(&self) -> Cost {
        Cost { first: 20, further: 12 }
    }

    fn value(&self, step: i64, _: f64) -> f64 {
        // The hash is of the pulse's step and not of its number. So when `pulses` changes, a step
        // that is still a pulse keeps its value.
        random(self.latest_pulse(step.wrapping_add(self.rotate)), self.salt)
    }
}

impl EuclidSource {
    /// The last pulse at or before `step` of the unrotated rhythm. Without any pulses it is always
    /// 0, so that the lane holds one value.
    fn latest_pulse(&self, step: i64) -> i64 {
        if self.pulses == 0 {
            return 0;
        }
        // The remainder is below `pulses` on a pulse, and grows by `pulses` in each step after it.
        let remainder = step.rem_euclid(self.steps.into()) as u32 * self.pulses % self.steps;
        step.wrapping_sub((remainder / self.pulses).into())
    }
}
