//! The drawn curve as a source. The QS source can use the same curve as its wave, so the curve's
//! settings are declared in `table/lane.rs` and not here.

use super::description::{Play, Source, Uses};
use crate::budget::Cost;
use crate::generators::{Keys, Salts, fill_by_steps};
use crate::settings::LaneSettings;

#[rustfmt::skip]
pub(super) const SOURCE: Source = Source {
    name: "keys",
    label: "Keys",
    title: "Keys",
    plain_name: "Draw",
    character: "Your own curve",
    flows: true,
    rows: &[],
    pages: &[],
    example: &[],
    uses: |_| Uses { drawn_curve: true, ..Uses::NONE },
};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct KeysSource {
    curve: Keys,
}

impl Play for KeysSource {
    fn new(lane: &LaneSettings) -> Self {
        Self { curve: lane.keys }
    }

    fn seed(&mut self, _: Salts) {}

    fn cost(&self) -> Cost {
        Cost { first: 60, further: 18 + self.curve.extra_work() }
    }

    fn value(&self, step: i64, phase: f64) -> f64 {
        self.curve.value_at(step, phase)
    }

    fn fill(&self, first: i64, out: &mut [f64]) {
        fill_by_steps(first, out, |step| self.curve.place(step));
        self.curve.map_places(out);
    }

    fn map(&self, step: i64, phases: &mut [f64]) {
        self.curve.map(step, phases);
    }
}
