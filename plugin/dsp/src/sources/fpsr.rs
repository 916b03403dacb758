//! Code that the SM, TM and QS sources share.

use super::description::Uses;
use crate::generators::{Edition, Fpsr, Rand, Salts, random};
use crate::math::from_i32;
use crate::settings::LaneSettings;

pub(super) fn generator<A>(algorithm: A, lane: &LaneSettings) -> Fpsr<A> {
    Fpsr { algorithm, edition: lane.edition, hashed: lane.hashed, rand: Salts::default() }
}

/// Turns the *state* of the SM or TM algorithm, a step number that identifies a hold, into a value.
/// With the lane's `hashed` setting on, the value is random. With it off, the value climbs from 0
/// toward 1 over `steps` steps, like a staircase, and then starts again.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Staircase {
    steps: i64,
}

impl Staircase {
    pub fn of(lane: &LaneSettings) -> Self {
        Self { steps: lane.stair_steps.max(1).into() }
    }

    /// Which of the lane's general settings, such as its seeds, affect the SM and TM sources.
    pub fn uses(lane: &LaneSettings) -> Uses {
        Uses { edition: true, stair_steps: !lane.hashed, ..Uses::seeds(true, lane.hashed) }
    }

    /// Returns the number to write to a buffer for the hold that `state` identifies. That is
    /// usually the hold's final value. In the classic editions with hashing on, it is `state`
    /// itself, and [`finish`](Self::finish) must then hash the whole buffer.
    #[inline(always)]
    pub fn unfinished<A>(self, generator: &Fpsr<A>, state: i64) -> f64 {
        if hashes_later(generator) { from_i32(state as i32) } else { self.level(generator, state) }
    }

    /// Completes a buffer that was filled by [`unfinished`](Self::unfinished). In the classic
    /// editions with hashing on, the buffer holds step numbers, which this hashes into values.
    /// Otherwise it does nothing.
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

/// Whether a buffer is first filled with each hold's state (a step number), which
/// [`Staircase::finish`] then hashes into a value. The classic editions work this way because their
/// hash is faster in batches. Their states have only 32 bits, so an `f64` holds them exactly.
#[inline(always)]
fn hashes_later<A>(generator: &Fpsr<A>) -> bool {
    generator.hashed && generator.edition != Edition::Current
}
