//! An edit's `vary`: some holds take another value, and the rhythm stays.
//!
//! Each hold draws a number, and is varied if that is below the share. So raising the share varies
//! the holds one by one in the order of their draws. Each avoids the values that its neighbours
//! have at its turn, since two equal holds would merge into one.

use super::takes::Takes;
use crate::generators::{Salts, mix, random};
use crate::lane::cache::Run;
use crate::lane::stages::Seeds;

/// How many neighbours in a row, each with a lower draw than the last, are followed. A longer row
/// turns up once in 360,000 holds, and at worst merges two.
const NEIGHBOURS: u32 = 8;

/// A hold of a take, and the value that it has once `vary` has been applied.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct VariedHold {
    pub hold: Run,
    pub value: f64,
}

pub(super) struct Vary<'a> {
    takes: &'a mut Takes,
    seeds: Seeds,
    salts: Salts,
    share: f64,
}

/// What a hold's draws are made from. The start of a long one is out of reach, so its value serves.
fn name(hold: &Run) -> i64 {
    if hold.is_long() { hold.value.to_bits() as i64 } else { hold.start }
}

impl<'a> Vary<'a> {
    pub fn new(takes: &'a mut Takes, seeds: Seeds, share: f64) -> Self {
        let Salts { rhythm, value } = seeds.salts();
        let salts = Salts { rhythm: mix(!mix(rhythm ^ mix(value))), value: mix(mix(value)) };
        Self { takes, seeds, salts, share }
    }

    /// The hold of a stepped take at `step`, as [`Run::of_hold`] finds it, and the value that it takes.
    pub fn stepped(&mut self, step: i64, known: Run) -> VariedHold {
        let hold = self.hold_at(step, known);
        VariedHold { hold, value: self.value_of(&hold, NEIGHBOURS) }
    }

    /// Another value for a flowing take to pass through where `step` begins, if it is varied.
    pub fn flowing(&self, step: i64) -> Option<f64> {
        let is_varied = random(step, self.salts.rhythm) < self.share;
        is_varied.then(|| self.takes.own().shape.apply(random(step, self.salts.value)))
    }

    fn draw(&self, hold: &Run) -> f64 {
        random(name(hold), self.salts.rhythm)
    }

    fn value_of(&mut self, hold: &Run, reach: u32) -> f64 {
        let draw = self.draw(hold);
        if draw >= self.share {
            return hold.value;
        }
        let mut neighbours = [hold.value; 2];
        if self.takes.own().shape.snaps() && !hold.is_long() {
            neighbours = [hold.start - 1, hold.end].map(|step| {
                let other = self.hold_at(step, Run::default());
                let comes_first = reach > 0 && self.draw(&other) < draw;
                if comes_first { self.value_of(&other, reach - 1) } else { other.value }
            });
        }
        let draws = mix(self.salts.value.wrapping_add(name(hold) as u64));
        self.takes.own().shape.other_than(hold.value, neighbours, draws)
    }

    fn hold_at(&mut self, step: i64, known: Run) -> Run {
        Run::of_hold(step, known, |step| self.takes.run(self.seeds, step))
    }
}
