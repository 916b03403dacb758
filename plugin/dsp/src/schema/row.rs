//! [`Row`], the declaration of one setting, with the macro and helpers for writing one.

use super::group::Group;
use super::kind::{Kind, Resolution, Taper};
use super::unit::Unit;
use crate::{Choice, Settings};

/// The declaration of one setting. One row serves all the lanes, so its functions take a lane's
/// index, which a global setting ignores.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Row {
    pub key: &'static str,
    pub label: &'static str,
    pub name: Option<&'static str>,
    pub group: Group,
    pub kind: Kind,
    pub unit: Unit,
    pub help: &'static str,
    pub storage: Storage,
    pub applies: fn(&Settings, usize) -> bool,
    pub addition: u8,
    pub places: Option<u8>,
}

/// Where in [`Settings`] a row's value is kept.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Storage {
    Field {
        get: fn(&Settings, usize) -> f64,
        set: fn(&mut Settings, usize, f64),
    },
    /// The value is a lane's depth for one effect knob. The `usize` is that knob's number.
    Depth(usize),
    /// The value belongs to a slot. The `usize` is the slot's index, and the `SlotNumber` says
    /// which of the slot's settings this is.
    Slot(usize, SlotNumber),
}

/// Which of a slot's settings a row describes.
#[derive(Debug, Clone, Copy)]
pub(crate) enum SlotNumber {
    Value,
    Curve,
    /// How far the lane that the row belongs to moves the slot.
    Depth,
}

impl Row {
    /// Sets the test of whether the setting has any effect, given the patch and a lane's index. The
    /// editor hides or dims the setting while the test is false. Without a test, the setting always
    /// applies.
    pub const fn when(self, applies: fn(&Settings, usize) -> bool) -> Self {
        Self { applies, ..self }
    }

    /// Marks a setting that was added after the first release. `addition` numbers the batch of
    /// settings that it came with, counting from 1. Hosts list the batches in that order, so older
    /// settings keep their indices.
    pub const fn added(self, addition: u8) -> Self {
        Self { addition, ..self }
    }

    /// Pads the setting's list of choices, as hosts see it, to `places` entries. VST3 stores
    /// automation as a fraction of the list's length, so changing the length would make saved
    /// automation select other choices. A later release puts a new choice in a spare entry instead.
    pub const fn with_places(self, places: u8) -> Self {
        Self { places: Some(places), ..self }
    }

    /// Sets the setting's full name, for cases where the group's prefix and the label would make a
    /// poor one.
    pub const fn named(self, name: &'static str) -> Self {
        Self { name: Some(name), ..self }
    }
}

/// Declares a row. The arguments are its group, key and label, the field that holds its value, its
/// kind and unit, and its line of help. The setting's default is that field's value in
/// `Settings::default()`.
macro_rules! row {
    (@ $group:ident, $key:literal, $label:literal, $settings:ident, $lane:ident, $field:expr, $values:expr, $help:literal) => {{
        let (kind, unit) = $values;
        $crate::schema::row::Row {
            key: $key,
            label: $label,
            name: None,
            group: $crate::schema::Group::$group,
            kind,
            unit,
            help: $help,
            storage: $crate::schema::row::Storage::Field {
                get: |$settings, $lane| $crate::schema::row::Field::to_plain($field),
                set: |$settings, $lane, value| $field = $crate::schema::row::Field::from_plain(value),
            },
            applies: |_, _| true,
            addition: 0,
            places: None,
        }
    }};
    ($group:ident, $key:literal, $label:literal, lane $(.$field:ident)+, $values:expr, $help:literal) => {
        row!(@ $group, $key, $label, settings, lane, settings.lanes[lane]$(.$field)+, $values, $help)
    };
    ($group:ident, $key:literal, $label:literal, patch $(.$field:ident)+, $values:expr, $help:literal) => {
        row!(@ $group, $key, $label, settings, _lane, settings$(.$field)+, $values, $help)
    };
}

pub(crate) use row;

/// A type of field in [`Settings`], which converts to and from the plain `f64` that the table of
/// settings uses. The marker type `M` exists only so that the blanket implementation for choices
/// does not conflict with those for numbers.
pub(crate) trait Field<M> {
    fn to_plain(self) -> f64;
    fn from_plain(value: f64) -> Self;
}

impl<C: Choice> Field<Kind> for C {
    fn to_plain(self) -> f64 {
        self.index() as f64
    }

    fn from_plain(value: f64) -> Self {
        Self::from_index(value as usize)
    }
}

impl Field<()> for bool {
    fn to_plain(self) -> f64 {
        self.into()
    }

    fn from_plain(value: f64) -> Self {
        value != 0.0
    }
}

macro_rules! number_fields {
    ($($number:ty),+) => {$(
        impl Field<()> for $number {
            fn to_plain(self) -> f64 {
                self.into()
            }

            fn from_plain(value: f64) -> Self {
                value as Self
            }
        }
    )+};
}

number_fields!(u8, u16, u32, i32, f64);

/// The values that a setting takes, and the unit in which they are shown.
pub(crate) type KindAndUnit = (Kind, Unit);

pub(crate) const SWITCH: KindAndUnit = (Kind::Switch, Unit::None);
/// From 0 to 100 %.
pub(crate) const PART: KindAndUnit = number(0.0, 1.0, 4, Taper::Linear, Unit::Percent);
/// From −100 to 100 %.
pub(crate) const SIGNED_PART: KindAndUnit = number(-1.0, 1.0, 4, Taper::Linear, Unit::Percent);
pub(crate) const SEED: KindAndUnit = count(0, 65_535);
/// A length of at least one step.
pub(crate) const LENGTH: KindAndUnit = steps(1, 4096);
/// The range of a setting that shifts a generator's pattern, or one of its random sequences.
pub(crate) const OFFSET: KindAndUnit = shift(100_000, Unit::None);

pub(crate) const fn choice<C: Choice>() -> KindAndUnit {
    (Kind::Choice(C::NAMES), Unit::None)
}

pub(crate) const fn count(min: i32, max: i32) -> KindAndUnit {
    integer(min, max, Taper::Linear, Unit::None)
}

/// A length in steps. Most useful lengths are short, so they get most of the knob's travel.
pub(crate) const fn steps(min: i32, max: i32) -> KindAndUnit {
    integer(min, max, Taper::Power(if max > 64 { 4.0 } else { 2.0 }), Unit::Steps)
}

/// A whole number from `-most` to `most`, with finer control around 0.
pub(crate) const fn shift(most: i32, unit: Unit) -> KindAndUnit {
    integer(-most, most, Taper::Centred(3.0), unit)
}

pub(crate) const fn integer(min: i32, max: i32, taper: Taper, unit: Unit) -> KindAndUnit {
    (Kind::Integer { min, max, taper }, unit)
}

pub(crate) const fn number(
    min: f64,
    max: f64,
    decimals: u8,
    taper: Taper,
    unit: Unit,
) -> KindAndUnit {
    (Kind::Number { min, max, resolution: Resolution::Decimals(decimals), taper }, unit)
}

pub(crate) const fn frequency(min: f64, max: f64) -> KindAndUnit {
    (Kind::Number { min, max, resolution: Resolution::Digits(5), taper: Taper::Log }, Unit::Hz)
}
