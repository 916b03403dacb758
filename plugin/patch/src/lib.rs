//! Fermata's table of settings, and its presets.

mod table;

pub use table::{Group, Kind, Resolution, Setting, Taper, Unit, find, settings};
