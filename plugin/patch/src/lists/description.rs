//! What a saved list must say of itself.

use fermata_dsp::Settings;
use fermata_dsp::table::Unit;

/// A list that each lane has. Presets, songs, undo and the manual are made from these.
#[derive(Debug)]
pub(crate) struct Description {
    /// Without the lane, such as `keys.points`.
    pub key: &'static str,
    pub help: &'static str,
    /// What one of its items is called, with its article, and how a preset writes some, for errors.
    pub item: &'static str,
    pub example: &'static str,
    pub max_items: usize,
    /// What an item holds. With only one field, it is written bare.
    pub fields: &'static [Field],
    /// Whether a field is written only where it is not at its default.
    pub is_sparse: bool,
    /// The key of the setting that has most to do with it.
    pub neighbour: &'static str,
    /// Gives each item of a lane's list as a plain number for each field, followed by the numbers
    /// of any [pairs](FieldKind::Pairs).
    pub get: fn(&Settings, usize) -> Vec<Vec<f64>>,
    /// Takes one back, brought within range, or says why it cannot join the others.
    pub add: fn(&mut Settings, usize, &[f64]) -> Result<(), String>,
    pub clear: fn(&mut Settings, usize),
    /// Copies every lane's list from the first settings to the second, without allocating.
    pub copy: fn(&Settings, &mut Settings),
}

impl Description {
    /// The fields of `item` that are written, with their numbers.
    pub fn written<'a>(&'a self, item: &'a [f64]) -> impl Iterator<Item = (&'a Field, f64)> {
        let pairs = self.fields.iter().zip(item.iter().copied());
        pairs.filter(|(field, number)| !self.is_sparse || field.default != Some(*number))
    }

    /// The [pairs](FieldKind::Pairs) of `item`.
    pub fn pairs<'a>(&self, item: &'a [f64]) -> &'a [[f64; 2]] {
        item[self.fields.len()..].as_chunks().0
    }
}

#[derive(Debug)]
pub(crate) struct Field {
    pub name: &'static str,
    pub kind: FieldKind,
    /// The number that the field has when it is left out, or `None` if the field is required. It
    /// may be a number that `kind` does not allow.
    pub default: Option<f64>,
}

impl Field {
    pub const fn needed(name: &'static str, kind: FieldKind) -> Self {
        Self { name, kind, default: None }
    }

    pub const fn optional(name: &'static str, kind: FieldKind, default: f64) -> Self {
        Self { name, kind, default: Some(default) }
    }
}

/// The values that a field takes.
#[derive(Debug, Clone, Copy)]
pub(crate) enum FieldKind {
    Number {
        min: f64,
        max: f64,
        unit: Unit,
    },
    /// A whole number from 0.
    Whole {
        max: f64,
    },
    /// 0 or 1.
    Switch,
    /// One of these names, by its place.
    Choice(&'static [&'static str]),
    /// A list of pairs of numbers, which only the last field of a sparse list can be. The field's
    /// own number is how many pairs there are.
    Pairs(&'static Pairs),
}

/// What a field's pairs must be.
#[derive(Debug)]
pub(crate) struct Pairs {
    /// What one pair is called, and how a preset writes one, for errors.
    pub noun: &'static str,
    pub example: &'static str,
    pub max: usize,
    pub fields: [Field; 2],
}

impl FieldKind {
    pub fn allows(self, number: f64) -> bool {
        let is_whole_to = |max: f64| (0.0..=max).contains(&number) && number.fract() == 0.0;
        match self {
            Self::Number { min, max, .. } => (min..=max).contains(&number),
            Self::Whole { max } => is_whole_to(max),
            Self::Switch => is_whole_to(1.0),
            Self::Choice(names) => is_whole_to(names.len() as f64 - 1.0),
            Self::Pairs(pairs) => is_whole_to(pairs.max as f64),
        }
    }
}

/// From 0 to 1.
pub(super) const LEVEL: FieldKind = FieldKind::Number { min: 0.0, max: 1.0, unit: Unit::None };
