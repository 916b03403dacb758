//! What leaves a lane besides the effects: MIDI, control voltages and gates.

mod controller;
mod cv;
mod gate;
mod keys;
mod midi;
mod port;
mod sender;

pub(crate) use cv::write_cv;
pub(crate) use keys::KeysDown;
pub use midi::{MidiEvent, MidiOut};
pub(crate) use port::Port;
pub(crate) use sender::{Cue, Sender};
