//! What SM, TM and QS share.

use super::description::Uses;
use crate::generators::{Edition, Fpsr, Rand, Salts, random};
use crate::math::from_i32;
use crate::settings::LaneSettings;

pub(super) fn generator<A>(algorithm: A, lane: &LaneSettings) -> Fpsr<A> {
    Fpsr { algorithm, edition: lane.edition, hashed: lane.hashed, rand: Salts::default() }
}

/// The steps over which an unhashed state climbs from 0 toward 1.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Staircase {
    steps: i64,
}

impl Staircase {
    pub fn of(lane: &LaneSettings) -> Self {
        Self { steps: lane.stair_steps.max(1).into() }
    }

    /// What a source that climbs one uses.
    pub fn uses(lane: &LaneSettings) -> Uses {
        Uses { edition: true, stair_steps: !lane.hashed, ..Uses::seeds(true, lane.hashed) }
    }

    /// What to write for a `state` when filling, before [`finish`](Self::finish).
    #[inline(always)]
    pub fn unfinished<A>(self, generator: &Fpsr<A>, state: i64) -> f64 {
        if hashes_later(generator) { from_i32(state as i32) } else { self.level(generator, state) }
    }

    /// Makes those into levels.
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

/// The classic hash is quicker in batches, and a classic state fits a float.
#[inline(always)]
fn hashes_later<A>(generator: &Fpsr<A>) -> bool {
    generator.hashed && generator.edition != Edition::Current
}
