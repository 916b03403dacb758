//! Fermata's presets, and everything else that is saved with a patch.
//!
//! [`settings`] declares every setting once, and [`lists`] declares the lists that are saved with
//! them. A [`Patch`] holds their values and a name, and is read from and written to TOML.
//! A [`FullPatch`] adds the guest, the parameters of the guest that the slots turn, and the names
//! of the [`scenes`].
//! [`library`] finds the factory presets and the user's own.

pub mod caption;
mod error;
mod full_patch;
mod guest;
pub mod library;
mod lists;
mod patch;
mod preset;
pub mod scenes;

pub use error::Error;
pub use fermata_dsp::table::{Group, Kind, Resolution, Setting, Taper, Unit, find, settings};
pub use full_patch::FullPatch;
pub use guest::{SavedGuest, SlotParam};
pub use lists::{Items, List, copy_lists, lists};
pub use patch::Patch;
