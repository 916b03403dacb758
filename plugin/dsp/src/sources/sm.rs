//! Stacked Modulo as a source.

use super::description::{Play, Source};
use super::fpsr::{Staircase, generator};
use crate::budget::Cost;
use crate::generators::{Fpsr, Generator, Salts, Sm};
use crate::schema::row::{LENGTH, OFFSET, SWITCH, row};
use crate::settings::LaneSettings;

#[rustfmt::skip]
pub(super) const SOURCE: Source = Source {
    name: "sm",
    label: "SM",
    title: "SM, Stacked Modulo",
    plain_name: "Organic",
    character: "Holds of uneven length",
    flows: false,
    rows: &[
        row!(Sm, "sm.min_hold", "Min Hold", lane.sm.min_hold, LENGTH,
            "The shortest hold length that is picked. A hold can still be cut short when the next length is picked (see Reseed)."),
        row!(Sm, "sm.max_hold", "Max Hold", lane.sm.max_hold, LENGTH,
            "The upper limit of the hold lengths. If it is above Min Hold, the longest length that is picked is one step less than this."),
        row!(Sm, "sm.reseed", "Reseed", lane.sm.reseed, LENGTH,
            "The number of steps after which a new hold length is picked. That usually forces a jump."),
        row!(Sm, "sm.inner", "Inner", lane.sm.inner, OFFSET,
            "Gives different random hold lengths. Each length comes from a hash of a step number, and Inner is added to that number."),
        row!(Sm, "sm.outer", "Outer", lane.sm.outer, OFFSET,
            "Plays the holds and their values this many steps early. The steps where new hold lengths are picked do not move."),
        row!(Sm, "sm.one_line", "One Line", lane.sm.one_line, SWITCH,
            "Makes Inner also shift the steps where new hold lengths are picked, as the one-line version of the SM formula does."),
    ],
    pages: &[
        ("Main", &["sm.min_hold", "sm.max_hold", "sm.reseed"]),
        ("More", &["sm.inner", "sm.outer", "sm.one_line"]),
    ],
    example: &[],
    uses: Staircase::uses,
};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct SmSource {
    generator: Fpsr<Sm>,
    staircase: Staircase,
}

impl Play for SmSource {
    fn new(lane: &LaneSettings) -> Self {
        Self { generator: generator(lane.sm, lane), staircase: Staircase::of(lane) }
    }

    fn seed(&mut self, salts: Salts) {
        self.generator.rand = salts;
    }

    fn cost(&self) -> Cost {
        Cost { first: 40, further: 12 }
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
