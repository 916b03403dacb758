//! The description of a kind of saved list: its key, the fields of its items, and how to read and
//! change it.

use fermata_dsp::Settings;
use fermata_dsp::table::Unit;

/// Describes one kind of list, of which each lane has its own, or else the arrangement. Presets,
/// saved songs, undo and the manual all handle a list through its description. The arrangement's
/// functions ignore the lane that they are given.
#[derive(Debug)]
pub(crate) struct Description {
    /// The list's key without the lane's prefix, such as `keys.points`.
    pub key: &'static str,
    pub help: &'static str,
    /// For error messages: what one item is called, with its article, such as "a point". `example`
    /// shows how a preset writes such items.
    pub item: &'static str,
    pub example: &'static str,
    pub max_items: usize,
    /// The fields of an item. If there is only one field, an item is written as just that field's
    /// value.
    pub fields: &'static [Field],
    /// Whether a field is written only where it is not at its default.
    pub is_sparse: bool,
    /// The key of the lane's setting that is most closely related to the list. See
    /// [`List::neighbour`](super::List::neighbour). It is `None` for the arrangement.
    pub neighbour: Option<&'static str>,
    /// Gives each item of a lane's list as a plain number for each field, followed by the numbers
    /// of any [pairs](FieldKind::Pairs).
    pub get: fn(&Settings, usize) -> Vec<Vec<f64>>,
    /// Adds one item, in the form that `get` gives, to a lane's list. Numbers that are out of range
    /// are either clamped or refused. The error says why the item cannot be added.
    pub add: fn(&mut Settings, usize, &[f64]) -> Result<(), String>,
    pub clear: fn(&mut Settings, usize),
    /// Copies every lane's list from the first settings to the second, without allocating.
    pub copy: fn(&Settings, &mut Settings),
}

impl Description {
    /// Replaces a lane's list. An item that clashes with those before it, or that the patch has no
    /// room for, is left out.
    pub fn set(&self, settings: &mut Settings, lane: usize, items: &[Vec<f64>]) {
        (self.clear)(settings, lane);
        for item in items {
            let _ = (self.add)(settings, lane, item);
        }
    }

    /// The fields of `item` that must be saved, with their numbers. A sparse list leaves out the
    /// fields that are at their defaults.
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
    /// A whole number from `min` to `max`.
    Whole {
        min: f64,
        max: f64,
    },
    /// 0 or 1.
    Switch,
    /// One of these names. The field's number is the name's index.
    Choice(&'static [&'static str]),
    /// A list of pairs of numbers, such as an edit's kept holds. Only the last field of a sparse
    /// list may be of this kind. The field's own number is how many pairs there are.
    Pairs(&'static Pairs),
}

/// Describes the pairs in a field of the kind [`FieldKind::Pairs`].
#[derive(Debug)]
pub(crate) struct Pairs {
    /// For error messages: what one pair is called. `example` shows how a preset writes a pair.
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
            Self::Whole { min, max } => number >= min && is_whole_to(max),
            Self::Switch => is_whole_to(1.0),
            Self::Choice(names) => is_whole_to(names.len() as f64 - 1.0),
            Self::Pairs(pairs) => is_whole_to(pairs.max as f64),
        }
    }
}

/// A number from 0 to 1, such as a lane's value.
pub(super) const LEVEL: FieldKind = FieldKind::Number { min: 0.0, max: 1.0, unit: Unit::None };
