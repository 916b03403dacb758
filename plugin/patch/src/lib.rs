//! Fermata's presets, and everything else that is saved with a patch.
//!
//! [`settings`] declares every setting once, and [`lists`] declares the lists that are saved with
//! them. A [`Patch`] holds their values and a name, and is read from and written to TOML.
//! [`library`] finds the factory presets and the user's own.

pub mod caption;
mod error;
mod full_patch;
pub mod library;
mod lists;
mod patch;
mod preset;

pub use error::Error;
pub use fermata_dsp::table::{Group, Kind, Resolution, Setting, Taper, Unit, find, settings};
pub use full_patch::{FullPatch, SavedGuest, SlotParam};
pub use lists::{Items, List, copy_lists, lists};
pub use patch::Patch;
