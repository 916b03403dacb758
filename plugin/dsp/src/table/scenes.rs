//! The part of the settings table that plays the scenes by hand: their amounts and their keys.

use crate::SCENES;
use crate::schema::row::{PART, Row, Storage, choice, integer, row};
use crate::schema::{Group, Taper, Unit};
use crate::settings::{KeyMode, Quantise};

/// The number of the batch of settings with which scenes were added to Fermata. See [`Row::added`].
const ADDITION: u8 = 7;

/// The row of `sceneN.amount`, for each `N` given.
macro_rules! amounts {
    ($($number:literal)+) => {
        [$(Row {
            key: concat!("scene", $number, ".amount"),
            label: "Amount",
            name: Some(concat!("Scene ", $number, " Amount")),
            group: Group::Scenes,
            kind: PART.0,
            unit: PART.1,
            help: "Brings the scene in by hand. Its effect knobs, depths and ranges glide in, and its other settings switch at 50 %.",
            storage: Storage::Field {
                get: |settings, _| settings.scene_amounts[$number - 1],
                set: |settings, _, value| settings.scene_amounts[$number - 1] = value,
            },
            applies: |_, _| true,
            addition: ADDITION,
            places: None,
        }),+]
    };
}

#[rustfmt::skip]
pub(super) fn rows() -> impl Iterator<Item = Row> {
    let amounts: [Row; SCENES] = amounts!(1 2 3 4 5 6 7 8);
    let keys = [
        row!(Scenes, "scenes.keys", "Keys", patch.scene_keys.mode, choice::<KeyMode>(),
            "Lets eight MIDI keys play the scenes. With hold, a scene plays while its key is down. With latch, it plays until the next press.")
            .named("Scene Keys").with_places(8),
        row!(Scenes, "scenes.first_key", "First Key", patch.scene_keys.first_key, integer(0, 128 - SCENES as i32, Taper::Linear, Unit::Note),
            "The key that plays scene 1. The seven keys above it play scenes 2 to 8. C4 (60) is middle C.")
            .named("Scene First Key").when(|s, _| s.scene_keys.mode != KeyMode::Off),
        row!(Scenes, "scenes.quantise", "Quantise", patch.scene_keys.quantise, choice::<Quantise>(),
            "Makes a scene's key wait for the next beat or bar line, while the song plays.")
            .named("Scene Quantise").with_places(8).when(|s, _| s.scene_keys.mode != KeyMode::Off),
    ];
    amounts.into_iter().chain(keys.map(|row| row.added(ADDITION)))
}
