//! What a saved list must say of itself.

use fermata_dsp::settings::LaneSettings;
use fermata_dsp::table::Unit;

/// A list that each lane has. Presets, songs, undo and the manual are made from these.
#[derive(Debug)]
pub(crate) struct Description {
    /// Without the lane, such as `keys.points`.
    pub key: &'static str,
    pub help: &'static str,
    /// What one of its items is called, and how a preset writes some, for errors.
    pub item: &'static str,
    pub example: &'static str,
    pub max_items: usize,
    /// What an item holds. With only one field, it is written bare.
    pub fields: &'static [Field],
    /// The key of the setting that has most to do with it.
    pub neighbour: &'static str,
    /// Gives each item as a plain number for each field.
    pub get: fn(&LaneSettings) -> Vec<Vec<f64>>,
    /// Takes them back, brought within range.
    pub set: fn(&mut LaneSettings, &[Vec<f64>]),
    /// Copies it from the first lane to the second, without allocating.
    pub copy: fn(&LaneSettings, &mut LaneSettings),
}

#[derive(Debug)]
pub(crate) struct Field {
    pub name: &'static str,
    pub values: Values,
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Values {
    Number {
        min: f64,
        max: f64,
        unit: Unit,
    },
    /// One of these names, by its place. It may be left out.
    Choice {
        names: &'static [&'static str],
        default: usize,
    },
}

/// From 0 to 1.
pub(super) const LEVEL: Values = Values::Number { min: 0.0, max: 1.0, unit: Unit::None };
