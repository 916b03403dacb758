//! Fermata's table of settings, and its presets.
//!
//! [`settings`] declares every setting once. A [`Patch`] is their values with a name, read from
//! and written to TOML, and [`library`] finds the factory's and the user's.

mod error;
pub mod library;
mod patch;
mod preset;
mod table;

pub use error::Error;
pub use patch::Patch;
pub use table::{Group, Kind, Resolution, Setting, Taper, Unit, find, settings};
