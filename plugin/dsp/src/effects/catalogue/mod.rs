//! The effects themselves, and the lists of them and of their knobs.
//!
//! Each effect is one file (or one folder), which both describes the effect and processes its
//! audio. To add an effect, copy `width.rs`, put its `EFFECT` in [`EFFECTS`] at its place in the
//! signal path, and give its settings a field in [`Fx`](crate::settings::Fx).

mod crush;
mod drift;
mod drive;
mod echo;
mod filter;
mod gain;
mod pan;
mod time;
mod volume;
mod width;

use crate::effects::interface::{Effect, Knob};
use crate::settings::Depths;

/// Every effect, in the order that the sound passes through them.
pub(crate) const EFFECTS: &[Effect] = &[
    time::EFFECT,
    drift::EFFECT,
    drive::EFFECT,
    crush::EFFECT,
    filter::EFFECT,
    width::EFFECT,
    pan::EFFECT,
    volume::EFFECT,
    gain::EFFECT,
    echo::EFFECT,
];

pub(crate) const KNOB_COUNT: usize = {
    let (mut count, mut effect) = (0, 0);
    while effect < EFFECTS.len() {
        (count, effect) = (count + EFFECTS[effect].knobs.len(), effect + 1);
    }
    assert!(count <= Depths::CAPACITY, "`Depths::CAPACITY` is too small for these knobs");
    count
};

/// Every knob that lanes can turn, in the order that the table of settings lists their depths.
pub static KNOBS: &[&Knob] = &{
    let mut knobs = [&gain::EFFECT.knobs[0]; KNOB_COUNT];
    let (mut is_taken, mut effect) = ([false; KNOB_COUNT], 0);
    while effect < EFFECTS.len() {
        let mut rest = EFFECTS[effect].knobs;
        while let [knob, later @ ..] = rest {
            let is_free = knob.number < KNOB_COUNT && !is_taken[knob.number];
            assert!(is_free, "a new knob's number must be the next free one");
            (knobs[knob.number], is_taken[knob.number], rest) = (knob, true, later);
        }
        effect += 1;
    }
    knobs
};
