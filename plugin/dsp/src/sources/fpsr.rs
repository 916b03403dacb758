//! Code that the SM, TM and QS sources share.

use super::description::Uses;
use crate::generators::{Edition, Fpsr, Rand, Salts, random};
use crate::math::from_i32;
use crate::settings::LaneSettings;

pub(super) fn generator<A>(algorithm: A, lane: &LaneSettings) -> Fpsr<A> {
    Fpsr { algorithm, edition: lane.edition, hashed: lane.hashed, rand: Salts::default() }
}

/// Turns the state of SM or TM into a value. A hashed state becomes a random value. An unhashed
/// state climbs from 0 toward 1 over `steps` steps, like a staircase, and then starts again.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Staircase {
    steps: i64,
}

impl Staircase {
    pub fn of(lane: &LaneSettings) -> Self {
        Self { steps: lane.stair_steps.max(1).into() }
    }

    /// Which of the settings that all sources share have an effect on SM and TM.
    pub fn uses(lane: &LaneSettings) -> Uses {
        Uses { edition: true, stair_steps: !lane.hashed, ..Uses::seeds(true, lane.hashed) }
    }

    /// Filling a buffer with values takes two passes, and this is the first: it returns the number
    /// to write for `state`. That is usually the final value. In the classic editions with hashing
    /// on, it is the state itself, which [`finish`](Self::finish) then hashes.
    #[inline(always)]
    pub fn unfinished<A>(self, generator: &Fpsr<A>, state: i64) -> f64 {
        if hashes_later(generator) { from_i32(state as i32) } else { self.level(generator, state) }
    }

    /// The second pass of filling a buffer: turns the results of [`unfinished`](Self::unfinished)
    /// into final values.
    pub fn finish<A>(generator: &Fpsr<A>, values: &mut [f64]) {
        if hashes_later(generator) {
            generator.rand.classic_whats(values);
        }
    }

    #[inline(always)]
    pub fn level<A>(self, generator: &Fpsr<A>, state: i64) -> f64 {
        match (generator.hashed, generator.edition) {
            (true, Edition::Current) => random(state, generator.rand.value),
            (true, classic) => generator.rand.what(classic, state),
            (false, _) => state.rem_euclid(self.steps) as f64 / self.steps as f64,
        }
    }
}

/// Whether the states are first written to the buffer, and hashed afterwards by
/// [`Staircase::finish`]. The classic editions do so because their hash is faster in batches. Their
/// states have only 32 bits, so the buffer's `f64`s hold them exactly.
#[inline(always)]
fn hashes_later<A>(generator: &Fpsr<A>) -> bool {
    generator.hashed && generator.edition != Edition::Current
}
