//! Fermata as CLAP and VST3 plugins.
//!
//! This crate only translates: parameters into settings, a host's transport into a song position,
//! and note events into MIDI and back. The standalone wraps the same [`Processor`].

mod editor;
mod midi;
mod parameters;
mod plugins;
mod processor;
mod remote_controls;
mod state;
mod transport;

pub use editor::Editor;
pub use processor::Processor;

use nice_plug::{nice_export_clap, nice_export_vst3};
use plugins::{Fermata, FermataCv};

// Some hosts load only the first plugin of a bundle.
nice_export_clap!(Fermata, FermataCv);
nice_export_vst3!(Fermata, FermataCv);
