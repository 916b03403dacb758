//! The effects themselves, and the lists of them and of their knobs.
//!
//! Each effect is one file (or one folder), which both describes the effect and processes its
//! audio. To add an effect:
//!
//! 1. Copy `width.rs`, and put the copy's `EFFECT` in [`EFFECTS`] at its place in the signal path.
//! 2. Give each of its settings a field in [`Fx`](crate::settings::Fx). Mark each setting's row with
//!    `.added(n)`, as `drive.rs` does, so that hosts list it after the released parameters.
//! 3. Give each of its knobs the next free `number`, as a plain integer, as `drive.rs` does. To
//!    find that number, search this folder for `number:` and add 1 to the highest. The build fails
//!    if a number is repeated or skipped. Do not imitate `Target::Width as usize`: `Target` names
//!    only knobs 0 to 6, from the first release, and takes no new variants.
//! 4. Add its settings' keys to a page in `plugin/shell/src/clap/remote_controls.rs`, which lays
//!    out the knobs of hardware controllers. A test fails until you do. The lanes' depths for the
//!    new knobs are added to those pages automatically.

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

/// Every knob that lanes can turn, in order of `number`. The table of settings lists each lane's
/// depths in the same order.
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
