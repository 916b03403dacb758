//! An edit's `vary`: some holds take another value, and the rhythm stays.
//!
//! Each hold draws a number, and is varied if that is below the share. So raising the share varies
//! the holds one by one in the order of their draws. Each avoids the values that its neighbours
//! have at its turn, since two equal holds would merge into one.

use std::ops::Range;

use super::curve::LONGEST_HOLD;
use super::sequence::Seeds;
use super::takes::Takes;
use crate::generators::{Salts, mix, random};

/// How many neighbours in a row, each with a lower draw than the last, are followed. A longer row
/// turns up once in 360,000 holds, and at worst merges two.
const NEIGHBOURS: u32 = 8;

pub(super) struct Vary<'a> {
    takes: &'a mut Takes,
    seeds: Seeds,
    salts: Salts,
    share: f64,
}

struct Hold {
    /// All its steps or, if it is long, some.
    steps: Range<i64>,
    is_long: bool,
    value: f64,
}

impl Hold {
    /// What its draws are made from. The start of a long hold is out of reach, so its value serves.
    fn name(&self) -> i64 {
        if self.is_long { self.value.to_bits() as i64 } else { self.steps.start }
    }
}

impl<'a> Vary<'a> {
    pub fn new(takes: &'a mut Takes, seeds: Seeds, share: f64) -> Self {
        let Salts { rhythm, value } = seeds.salts();
        let salts = Salts { rhythm: mix(!mix(rhythm ^ mix(value))), value: mix(mix(value)) };
        Self { takes, seeds, salts, share }
    }

    /// The value at `step` of a stepped take, and steps around it that have the same.
    pub fn stepped(&mut self, step: i64) -> (Range<i64>, f64) {
        let hold = self.hold_at(step);
        let value = self.value_of(&hold, NEIGHBOURS);
        (hold.steps, value)
    }

    /// Another value for a flowing take to pass through where `step` begins, if it is varied.
    pub fn flowing(&self, step: i64) -> Option<f64> {
        let is_varied = random(step, self.salts.rhythm) < self.share;
        is_varied.then(|| self.takes.own().shape.apply(random(step, self.salts.value)))
    }

    fn draw(&self, hold: &Hold) -> f64 {
        random(hold.name(), self.salts.rhythm)
    }

    fn value_of(&mut self, hold: &Hold, reach: u32) -> f64 {
        let draw = self.draw(hold);
        if draw >= self.share {
            return hold.value;
        }
        let mut neighbours = [hold.value; 2];
        if self.takes.own().shape.snaps() && !hold.is_long {
            neighbours = [hold.steps.start - 1, hold.steps.end].map(|step| {
                let other = self.hold_at(step);
                let comes_first = reach > 0 && self.draw(&other) < draw;
                if comes_first { self.value_of(&other, reach - 1) } else { other.value }
            });
        }
        let draws = mix(self.salts.value.wrapping_add(hold.name() as u64));
        self.takes.own().shape.other_than(hold.value, neighbours, draws)
    }

    fn hold_at(&mut self, step: i64) -> Hold {
        let value = self.takes.value(self.seeds, step);
        let mut run = |way: i64| {
            let is_same = |far: &i64| self.takes.value(self.seeds, step + way * far) == value;
            (1..=LONGEST_HOLD).take_while(is_same).count() as i64
        };
        let steps = step - run(-1)..step + 1 + run(1);
        Hold { is_long: steps.end - steps.start > LONGEST_HOLD, steps, value }
    }
}
