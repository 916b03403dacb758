//! The form in which a setting is declared.

use fermata_dsp::{Choice, Settings};

use super::{Kind, Resolution, Taper, Unit};

/// The stage that a setting belongs to.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Group {
    /// The patch as a whole.
    Global,
    /// The effect knobs.
    Fx,
    /// A lane's switch and clock.
    Clock,
    /// Its seeds.
    Seeds,
    /// Its loop.
    Loop,
    /// Its choice of source, and what several sources share.
    Source,
    /// Stacked Modulo.
    Sm,
    /// Toggled Modulo.
    Tm,
    /// Quantised Switching.
    Qs,
    /// Bitwise Decode.
    Bd,
    /// R-Line.
    RLine,
    /// Fractal noise.
    Noise,
    /// The plain LFO.
    Wave,
    /// The drawn curve.
    Keys,
    /// Its rule.
    Rule,
    /// Its distribution of values.
    Shape,
    /// Its move between holds.
    Move,
    /// Its link to an earlier lane.
    Link,
    /// Its range.
    Range,
    /// How it listens.
    React,
    /// How far it turns the effect knobs.
    Depths,
    /// MIDI, a lane's or the patch's.
    Midi,
    /// Its control voltage.
    Cv,
}

impl Group {
    /// The group's heading.
    pub fn name(self) -> &'static str {
        match self {
            Self::Global => "Global",
            Self::Fx => "Effects",
            Self::Clock => "Clock",
            Self::Seeds => "Seeds",
            Self::Source => "Source",
            Self::Rule => "Rule",
            Self::Shape => "Shape",
            Self::Move => "Move",
            Self::Range => "Range",
            Self::Depths => "Depths",
            Self::Cv => "CV",
            prefixed => prefixed.prefix(),
        }
    }

    /// What goes before a label that would not stand alone.
    pub(super) fn prefix(self) -> &'static str {
        match self {
            Self::Loop => "Loop",
            Self::Sm => "SM",
            Self::Tm => "TM",
            Self::Qs => "QS",
            Self::Bd => "BD",
            Self::RLine => "R-Line",
            Self::Noise => "Noise",
            Self::Wave => "Wave",
            Self::Keys => "Keys",
            Self::Link => "Link",
            Self::React => "React",
            Self::Depths => "To",
            Self::Midi => "MIDI",
            _ => "",
        }
    }
}

/// A setting before it is given its lane. The functions take that lane's index.
pub(super) struct Row {
    pub key: &'static str,
    pub label: &'static str,
    pub name: Option<&'static str>,
    pub group: Group,
    pub kind: Kind,
    pub unit: Unit,
    pub help: &'static str,
    pub get: fn(&Settings, usize) -> f64,
    pub set: fn(&mut Settings, usize, f64),
    pub applies: fn(&Settings, usize) -> bool,
}

impl Row {
    /// Says when the setting has an effect, if not always.
    pub fn when(self, applies: fn(&Settings, usize) -> bool) -> Self {
        Self { applies, ..self }
    }

    /// Gives the name for a flat list, where the group and the label do not make it.
    pub fn named(self, name: &'static str) -> Self {
        Self { name: Some(name), ..self }
    }
}

/// Declares a row: group, key, label, the field that holds it, its kind and unit, and its help.
/// The field's value in `Settings::default()` is the default.
macro_rules! row {
    (@ $group:ident, $key:literal, $label:literal, $settings:ident, $lane:ident, $field:expr, $values:expr, $help:literal) => {{
        let (kind, unit) = $values;
        $crate::table::row::Row {
            key: $key,
            label: $label,
            name: None,
            group: $crate::table::Group::$group,
            kind,
            unit,
            help: $help,
            get: |$settings, $lane| $crate::table::row::Field::to_plain($field),
            set: |$settings, $lane, value| $field = $crate::table::row::Field::from_plain(value),
            applies: |_, _| true,
        }
    }};
    ($group:ident, $key:literal, $label:literal, lane $(.$field:ident)+ $([$index:expr])?, $values:expr, $help:literal) => {
        row!(@ $group, $key, $label, settings, lane, settings.lanes[lane]$(.$field)+$([$index])?, $values, $help)
    };
    ($group:ident, $key:literal, $label:literal, patch $(.$field:ident)+, $values:expr, $help:literal) => {
        row!(@ $group, $key, $label, settings, _lane, settings$(.$field)+, $values, $help)
    };
}

pub(super) use row;

/// A type that a setting is stored as. The marker `M` keeps choices apart from numbers.
pub(super) trait Field<M> {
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

/// A row's kind and unit.
pub(super) type Values = (Kind, Unit);

pub(super) const SWITCH: Values = (Kind::Switch, Unit::None);
/// From 0 to 100 %.
pub(super) const PART: Values = number(0.0, 1.0, 4, Taper::Linear, Unit::Percent);
/// From −100 to 100 %.
pub(super) const SIGNED_PART: Values = number(-1.0, 1.0, 4, Taper::Linear, Unit::Percent);
pub(super) const SEED: Values = count(0, 65_535);

pub(super) const fn choice<C: Choice>() -> Values {
    (Kind::Choice(C::NAMES), Unit::None)
}

pub(super) const fn count(min: i32, max: i32) -> Values {
    integer(min, max, Taper::Linear, Unit::None)
}

/// A length in steps. Most useful ones are short, so the knob favours them.
pub(super) const fn steps(min: i32, max: i32) -> Values {
    integer(min, max, Taper::Power(if max > 64 { 4.0 } else { 2.0 }), Unit::Steps)
}

/// A shift either way.
pub(super) const fn shift(most: i32, unit: Unit) -> Values {
    integer(-most, most, Taper::Centred(3.0), unit)
}

pub(super) const fn integer(min: i32, max: i32, taper: Taper, unit: Unit) -> Values {
    (Kind::Integer { min, max, taper }, unit)
}

pub(super) const fn number(min: f64, max: f64, decimals: u8, taper: Taper, unit: Unit) -> Values {
    (Kind::Number { min, max, resolution: Resolution::Decimals(decimals), taper }, unit)
}

pub(super) const fn frequency(min: f64, max: f64) -> Values {
    (Kind::Number { min, max, resolution: Resolution::Digits(5), taper: Taper::Log }, Unit::Hz)
}
