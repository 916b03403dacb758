//! What leaves a lane besides the effects: MIDI, control voltages and gates.

mod controller;
mod cv;
mod gate;
mod harmony;
mod held_notes;
mod midi;
mod port;
mod sender;

pub(crate) use cv::write_cv;
pub(crate) use harmony::Harmony;
pub use held_notes::HeldNotes;
pub use midi::{MidiEvent, MidiOut};
pub(crate) use port::Port;
pub(crate) use sender::{LaneState, Sender};
