//! Fermata as CLAP and VST3 plugins.
//!
//! This crate only translates: parameters into settings, a host's transport into a song position,
//! and note events into MIDI and back. The standalone wraps the same [`Processor`].
//!
//! The CLAP is nice-plug's, behind a guard. The VST3 is built on the bare interfaces. Both keep
//! their values in `parameters` and play their blocks through `player`.

// Allowed only in the files that a host calls, or that hand it pointers.
#![deny(unsafe_code)]

#[allow(unsafe_code)]
mod audio;
mod automation;
mod bars;
#[allow(unsafe_code)]
mod buffers;
mod clap;
mod editor;
mod framework;
mod midi;
mod panics;
mod parameters;
mod player;
mod plugins;
mod processor;
mod state;
mod sync;
mod transport;
mod vst3;

pub use self::vst3::*;
// For the standalone, which checks JACK's bars in the same way. Not part of the released interface.
#[doc(hidden)]
pub use bars::{Bar, BarCheck};
pub use clap::clap_entry;
pub use editor::Editor;
pub use processor::Processor;
#[cfg(fuzzing)]
pub use state::fuzz_state;
