//! Fermata's presets, and all that is saved of a patch.
//!
//! [`settings`] declares every setting once, and [`lists`] everything that is saved beside them. A
//! [`Patch`] is their values with a name, read from and written to TOML, and [`library`] finds the
//! factory's and the user's.

pub mod caption;
mod error;
pub mod library;
mod lists;
mod patch;
mod preset;

pub use error::Error;
pub use fermata_dsp::table::{Group, Kind, Resolution, Setting, Taper, Unit, find, settings};
pub use lists::{Items, List, copy_lists, lists};
pub use patch::Patch;
