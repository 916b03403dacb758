//! Runs Fermata without a host. It reads audio and MIDI files, and writes exactly what the plugin
//! would play.
//!
//! [`export`] writes a stretch of song for the editor. The `cli` feature, on by default, adds
//! `Render` and the commands in `cli`. Both drive the plugin's own engine, in constant memory,
//! and every file appears whole or not at all.

// Without the `cli` feature only `export` is left, which uses just part of the tempo map and of the
// file formats.
#![cfg_attr(not(feature = "cli"), allow(dead_code))]

mod error;
mod ever;
pub mod export;
mod limits;
mod output;
mod play;
mod span;
mod tempo_map;

#[cfg(feature = "cli")]
pub mod cli;
// Exported for `fuzz/`, and not part of the released interface.
#[doc(hidden)]
#[cfg(feature = "cli")]
pub mod fuzzing;
#[cfg(feature = "cli")]
mod guest;
#[cfg(feature = "cli")]
mod input;
#[cfg(feature = "cli")]
mod plot;
#[cfg(feature = "cli")]
mod render;
#[cfg(feature = "cli")]
mod time;

pub use error::Error;
#[cfg(feature = "cli")]
pub use {
    output::levels::Bits,
    render::{Outputs, Render, Summary},
    time::Time,
};
