//! Fermata as CLAP and VST3 plugins.
//!
//! This crate translates between a host and the engine: parameters into settings, the host's
//! transport into a song position, and note events into MIDI and back. It also makes three kinds of
//! decision:
//!
//! - What to believe of the host's transport and bars, which some hosts report wrongly (`transport`
//!   and `bars`).
//! - What happens after a panic: audio and MIDI pass through unchanged, and the editor shows the
//!   cause (`panics`, `audio` and `processor`).
//! - Whether CV may go to an output that could feed speakers (`processor` and `vst3::buses`).
//!
//! The CLAP is a nice-plug plugin, wrapped in a guard that takes over some of the host's calls. The
//! VST3 implements the SDK's interfaces directly. Both keep their values in `parameters` and play
//! their blocks through `player`. The standalone wraps the same [`Processor`]. The two Racks also
//! host another plugin, the guest, which the `rack` module manages.

// Unsafe code is allowed only in the files that call the host or the system, or use their pointers,
// and for one trait of nice-plug's in `framework`.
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
mod rack;
mod repaint;
mod saving;
mod standalone;
mod state;
mod sync;
mod transport;
mod vst3;

pub use self::vst3::*;
// Exported for the standalone, which uses them to check the bars that JACK reports. They are not
// part of the released interface.
#[doc(hidden)]
pub use bars::{Bar, BarCheck};
pub use clap::clap_entry;
pub use editor::Editor;
pub use processor::Processor;
// Exported for the standalone, and not part of the released interface.
#[doc(hidden)]
pub use standalone::{StandalonePatch, StandaloneRack};
// Exported for `fuzz/`, and not part of the released interface.
#[doc(hidden)]
pub use state::fuzz_state;
