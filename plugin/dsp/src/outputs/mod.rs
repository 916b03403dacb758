//! A lane's outputs other than the effects: MIDI, control voltages (CV), gates and [`slots`].
//!
//! Each lane has a [`Sender`], which makes the lane's notes from its [`gate`], and its other
//! messages with its [`controller`]. The one [`Port`] merges all the lanes' messages with the MIDI
//! that passes through. The [`Keyboard`] and the [`Harmony`] track the keys that lanes follow.

mod controller;
mod cv;
mod gate;
mod harmony;
mod held_notes;
mod keyboard;
mod midi;
mod port;
mod sender;
mod slots;
mod sounding;

pub(crate) use cv::{write_cv, write_values};
pub(crate) use harmony::Harmony;
pub use held_notes::HeldNotes;
pub(crate) use keyboard::Keyboard;
pub(crate) use midi::Meaning;
pub use midi::{MidiEvent, MidiOut};
pub(crate) use port::Port;
pub(crate) use sender::{LaneState, Sender};
pub(crate) use slots::SlotOutput;
pub use slots::SlotValues;
pub use sounding::Sounding;
