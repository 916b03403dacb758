//! FPS-R and R-Line generators, and the real-time engine that plays them.
//!
//! Everything here is a function of the song position, so it repeats exactly and can be computed
//! ahead of time. The crate can be used at four levels, each built on the one before:
//!
//! | To get | Use |
//! |---|---|
//! | one generator's value at a step | [`generators`] |
//! | a lane's holds by step, or its value at any beat | [`Pattern`], [`Forecast`] |
//! | the four lanes as sample-accurate signals | [`Modulator`] |
//! | audio through the effects, with MIDI and CV | [`Engine`] |
//!
//! The last three take [`Settings`], whose ranges, units and help are in [`table`]. [`scenes`]
//! change those settings as the song goes on. No host, file or GUI type appears in this crate.

#![forbid(unsafe_code)]

mod budget;
mod choice;
mod clock;
mod effects;
mod engine;
pub mod generators;
// `guest` and `midi_bytes` are public only so that this workspace's other crates can share them.
// They are not part of the released interface, and may change in any release.
#[doc(hidden)]
pub mod guest;
mod lane;
mod math;
#[doc(hidden)]
pub mod midi_bytes;
mod outputs;
mod played_action;
mod react;
mod released;
pub mod scenes;
mod schema;
pub mod settings;
mod signal;
mod simd;
mod sources;
pub mod table;

pub use choice::Choice;
pub use clock::{Bars, Cycle, Meter, StepGrid, Transport};
pub use engine::{Block, CvOut, Engine, LaneSnapshot, Snapshot};
pub use lane::{Forecast, Modulator, Note, Pattern};
pub use outputs::{HeldNotes, MidiEvent, MidiOut};
#[doc(hidden)]
pub use played_action::PlayedAction;
pub use settings::{Settings, Target};

/// How many lanes a patch has.
pub const LANES: usize = 4;

/// How many scenes a patch has.
pub const SCENES: usize = 8;

/// How many of a guest's parameters a patch can turn.
pub const SLOTS: usize = 16;
