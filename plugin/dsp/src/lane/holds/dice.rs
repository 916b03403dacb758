//! Random numbers that belong to a hold, for deciding its rest, accent, figure and time action.
//!
//! Each number is a hash of the seeds and of a step number in the lane's pattern, taken after an
//! edit's shift and the loop have been applied. So wherever a shift or the loop repeats a hold, its
//! random choices are repeated with it.

use super::edits::{EditedLane, Section};
use crate::generators::{Salts, mix, random};

/// Which of the lane's two seeds, the rhythm seed or the value seed, a random number depends on.
#[derive(Debug, Clone, Copy)]
pub(super) enum Dice {
    Rhythm,
    Value,
}

impl Dice {
    /// A random number in 0..1 for the hold at `step`. Each step of a hold gives a different
    /// number, so a caller must be consistent: always pass the hold's first step, or always its
    /// last. `purpose` names what is being decided, and is hashed in so that the different choices
    /// for one hold are unrelated.
    pub fn roll(self, lane: &mut EditedLane, step: i64, purpose: &[u8; 8]) -> f64 {
        let (salts, step) = origin(lane, step);
        let salt = match self {
            Self::Rhythm => salts.rhythm,
            Self::Value => salts.value,
        };
        random(step, mix(salt ^ u64::from_be_bytes(*purpose)))
    }
}

/// The random number, in 0..1, that decides whether the hold that begins at `step` plays a note.
/// The note plays if the number is below `midi.chance`.
pub(crate) fn chance_roll(lane: &mut EditedLane, step: i64) -> f64 {
    let (salts, step) = origin(lane, step);
    random(step, mix(mix(salts.rhythm)))
}

/// The salts of the take that plays at `step`, and the step of the pattern that is played there.
/// The take itself is not fetched, since that could evict a take that a search still needs.
fn origin(lane: &mut EditedLane, step: i64) -> (Salts, i64) {
    let Section { seeds, shift, .. } = *lane.section(step);
    (seeds.salts(), lane.unedited().step_loop.place(step + shift).step)
}
