//! Toggled Modulo as a source.

use super::description::{Play, Source};
use super::fpsr::{Staircase, generator};
use crate::budget::Cost;
use crate::generators::{Fpsr, Generator, Salts, Tm};
use crate::schema::row::{LENGTH, OFFSET, row};
use crate::settings::LaneSettings;

#[rustfmt::skip]
pub(super) const SOURCE: Source = Source {
    name: "tm",
    label: "TM",
    title: "TM, Toggled Modulo",
    plain_name: "Mechanical",
    character: "Two clocks in turn",
    flows: false,
    rows: &[
        row!(Tm, "tm.period_a", "Period A", lane.tm.period_a, LENGTH,
            "The hold length in the first half of each cycle. Switch sets the cycle's length."),
        row!(Tm, "tm.period_b", "Period B", lane.tm.period_b, LENGTH,
            "The hold length in the second half of each cycle. Switch sets the cycle's length."),
        row!(Tm, "tm.switch", "Switch", lane.tm.switch, LENGTH,
            "The length of a cycle. Holds have the length Period A in its first half, and Period B in its second."),
        row!(Tm, "tm.inner", "Inner", lane.tm.inner, OFFSET,
            "Makes the switches between Period A and Period B come this many steps early."),
        row!(Tm, "tm.outer", "Outer", lane.tm.outer, OFFSET,
            "Plays the holds and their values this many steps early. The switches between Period A and Period B do not move."),
    ],
    pages: &[
        ("Main", &["tm.period_a", "tm.period_b", "tm.switch"]),
        ("More", &["tm.inner", "tm.outer"]),
    ],
    example: &["lane1.tm.period_b=1", "lane1.tm.switch=32"],
    uses: Staircase::uses,
};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct TmSource {
    generator: Fpsr<Tm>,
    staircase: Staircase,
    /// TM's parameters as the user set them. The copy in `generator` has its two offsets shifted by
    /// the rhythm seed.
    unseeded: Tm,
}

impl Play for TmSource {
    fn new(lane: &LaneSettings) -> Self {
        Self {
            generator: generator(lane.tm, lane),
            staircase: Staircase::of(lane),
            unseeded: lane.tm,
        }
    }

    fn seed(&mut self, salts: Salts) {
        // TM's rhythm uses no random numbers that a seed could change. So that the rhythm seed
        // still has an effect, numbers derived from it are added to TM's two offsets.
        self.generator.algorithm.inner =
            self.unseeded.inner.wrapping_add((salts.rhythm as u16).into());
        self.generator.algorithm.outer =
            self.unseeded.outer.wrapping_add((salts.rhythm >> 44) as i32);
        self.generator.rand = salts;
    }

    fn cost(&self) -> Cost {
        Cost { first: 25, further: 7 }
    }

    fn value(&self, step: i64, _: f64) -> f64 {
        self.staircase.level(&self.generator, self.generator.state(step))
    }

    fn result(&self, step: i64) -> f64 {
        self.generator.value(step)
    }

    fn fill(&self, first: i64, out: &mut [f64]) {
        self.generator.fill_from_states(first, out, |state| {
            self.staircase.unfinished(&self.generator, state)
        });
        Staircase::finish(&self.generator, out);
    }
}
