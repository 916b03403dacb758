//! An edit's `vary`: some holds take another value, while the rhythm stays the same.
//!
//! Each hold has a fixed random number from 0 to 1, its draw, and gets a new value if the draw is
//! below `vary`. So raising `vary` changes the holds one by one, in the order of their draws, and
//! never undoes an earlier change.
//!
//! Two neighbouring holds of equal value would merge, which would change the rhythm. So a hold's
//! new value must differ from its neighbours' values. A neighbour with a lower draw changes first,
//! so the value to avoid is that neighbour's new value, which is worked out recursively.

use super::takes::Takes;
use crate::budget::{Found, fee};
use crate::generators::{Salts, mix, random};
use crate::lane::cache::Run;
use crate::lane::stages::Seeds;

/// The limit on the recursion in `value_of`. A varied hold must avoid its neighbour's new value,
/// which may depend on the next neighbour's, and so on while each has a lower random draw than the
/// last. A chain longer than this turns up once in 360,000 holds, and at worst makes two holds
/// merge.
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

/// The number that identifies `hold` in the hashes for its random choices. It is normally the
/// hold's first step. In a [very long](Run::is_long) hold, the search may give up before it finds
/// that step, so the bits of the hold's value are used instead.
fn name(hold: &Run) -> i64 {
    if hold.is_long() { hold.value.to_bits() as i64 } else { hold.start }
}

impl<'a> Vary<'a> {
    pub fn new(takes: &'a mut Takes, seeds: Seeds, share: f64) -> Self {
        let Salts { rhythm, value } = seeds.salts();
        let salts = Salts { rhythm: mix(!mix(rhythm ^ mix(value))), value: mix(mix(value)) };
        Self { takes, seeds, salts, share }
    }

    /// For a stepped lane, finds the hold that contains `step`, and the hold's value after the
    /// edit's `vary`. `known` is a range of equal-valued steps that was found earlier, which saves
    /// searching if it belongs to the same hold.
    pub fn stepped(&mut self, step: i64, known: Run) -> Found<VariedHold> {
        let hold = self.hold_at(step, known)?;
        Ok(VariedHold { hold, value: self.value_of(&hold, NEIGHBOURS)? })
    }

    /// For a flowing lane, the new random value that the edit's `vary` makes the curve pass through
    /// at the start of `step`, or `None` if `vary` leaves that step alone.
    pub fn flowing(&self, step: i64) -> Option<f64> {
        let is_varied = random(step, self.salts.rhythm) < self.share;
        is_varied.then(|| self.takes.own().shape.apply(random(step, self.salts.value)))
    }

    fn draw(&self, hold: &Run) -> f64 {
        random(name(hold), self.salts.rhythm)
    }

    /// The value of `hold` after an edit's `vary`. That can depend on a neighbour's varied value,
    /// which is found by recursion. `reach` is how many more levels of recursion are allowed.
    fn value_of(&mut self, hold: &Run, reach: u32) -> Found<f64> {
        let draw = self.draw(hold);
        if draw >= self.share {
            return Ok(hold.value);
        }
        self.takes.allowance.charge(fee::VARY);
        let mut neighbours = [hold.value; 2];
        if self.takes.own().shape.snaps() && !hold.is_long() {
            for (neighbour, step) in neighbours.iter_mut().zip([hold.start - 1, hold.end]) {
                let other = self.hold_at(step, Run::default())?;
                let comes_first = reach > 0 && self.draw(&other) < draw;
                *neighbour =
                    if comes_first { self.value_of(&other, reach - 1)? } else { other.value };
            }
        }
        let draws = mix(self.salts.value.wrapping_add(name(hold) as u64));
        Ok(self.takes.own().shape.other_than(hold.value, neighbours, draws))
    }

    fn hold_at(&mut self, step: i64, known: Run) -> Found<Run> {
        Run::of_hold(step, known, |step| self.takes.run(self.seeds, step))
    }
}
