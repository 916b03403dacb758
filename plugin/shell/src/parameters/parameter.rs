//! One row of the table of settings, as a host parameter.
//!
//! A value has three forms. A *value* is the setting's own `f64`. A *plain* number is the `f32`
//! that a song stores. A *normalized* one runs from 0 to 1, and is what automation stores.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use fermata_dsp::Settings;
use fermata_patch::{Kind, Patch, Setting, Taper};

/// The start of the name that hosts show for an unused place in a list of choices, as in "spare-12".
const SPARE: &str = "spare-";

pub struct Parameter {
    pub setting: &'static Setting,
    /// The ID by which hosts know the parameter.
    pub id: u32,
    /// The lowest and highest numbers that a song can store for this parameter.
    pub range: (f32, f32),
}

/// Which parameters a plugin lists for its host. Every plugin stores all the parameters, listed or
/// not, so that a plugin that is not a Rack can load and save a patch without losing its slots.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Listing {
    /// Every parameter except the slots' settings. Fermata and Fermata CV list these.
    WithoutSlots,
    /// Every parameter. The two Racks list these.
    WithSlots,
}

impl Listing {
    /// The listing for a Rack if `is_rack`, and otherwise for Fermata and Fermata CV.
    pub fn of(is_rack: bool) -> Self {
        if is_rack { Self::WithSlots } else { Self::WithoutSlots }
    }

    pub fn contains(self, parameter: &Parameter) -> bool {
        self == Self::WithSlots || parameter.setting.slot().is_none()
    }

    /// The listed parameters, in the order that hosts are given them.
    pub fn parameters(self) -> &'static [&'static Parameter] {
        static LISTS: LazyLock<[Vec<&Parameter>; 2]> = LazyLock::new(|| {
            [Listing::WithoutSlots, Listing::WithSlots]
                .map(|listing| TABLE.all.iter().filter(|one| listing.contains(one)).collect())
        });
        &LISTS[self as usize]
    }

    /// The patch of a new instance. A Rack begins without Fermata's filter sweep, so that its guest
    /// is heard alone.
    pub fn default_patch(self) -> Patch {
        match self {
            Self::WithoutSlots => Patch::default(),
            Self::WithSlots => Patch::blank(),
        }
    }

    /// A parameter's value in the [`default_patch`](Self::default_patch), as a song stores it.
    pub fn default_of(self, parameter: &Parameter) -> f32 {
        static BLANK: LazyLock<Box<Settings>> = LazyLock::new(|| Box::new(Patch::blank().settings));
        parameter.plain(match self {
            Self::WithoutSlots => parameter.setting.default(),
            Self::WithSlots => parameter.setting.get(&BLANK),
        })
    }

    pub fn by_id(self, id: u32) -> Option<&'static Parameter> {
        TABLE.places.get(&id).map(|place| &TABLE.all[*place]).filter(|one| self.contains(one))
    }
}

struct Table {
    all: Vec<Parameter>,
    places: BTreeMap<u32, usize>,
}

/// Every parameter, with a look-up by ID. The table is built on its first use, which allocates.
/// That never happens on the audio thread, because creating a plugin already uses the table.
static TABLE: LazyLock<Table> = LazyLock::new(|| {
    let all: Vec<_> = fermata_patch::settings().iter().map(Parameter::new).collect();
    Table { places: all.iter().map(|one| (one.id, one.index())).collect(), all }
});

impl Parameter {
    fn new(setting: &'static Setting) -> Self {
        // The ID is a hash of the setting's key, computed as nice-plug computes it. Saved songs
        // hold these IDs, so the hash must not change.
        let mix = |hash: u32, byte: u8| hash.wrapping_mul(31).wrapping_add(byte.into());
        let id = setting.key.bytes().fold(0, mix) & !(1 << 31);
        let mut parameter = Self { setting, id, range: (0.0, 1.0) };
        let (min, max) = setting.range();
        // Hosts divide by the width of the range, so even a setting with one value needs a width.
        let top = if min == max { max as f32 + 1.0 } else { parameter.plain(max) };
        let top = setting.places.map_or(top, |places| f32::from(places - 1));
        parameter.range = (parameter.plain(min), top);
        parameter
    }

    /// Every parameter, in the order of the table of settings.
    pub fn all() -> &'static [Self] {
        &TABLE.all
    }

    pub fn of(setting: &Setting) -> &'static Self {
        &TABLE.all[setting.index]
    }

    pub fn index(&self) -> usize {
        self.setting.index
    }

    /// The number of steps from the lowest value to the highest, or 0 for a continuous parameter.
    pub fn steps(&self) -> u32 {
        match self.setting.kind {
            Kind::Number { .. } => 0,
            _ => (self.range.1 - self.range.0) as u32,
        }
    }

    /// Whether hosts should hide the parameter, because it has only one possible value.
    pub fn is_hidden(&self) -> bool {
        let (min, max) = self.setting.range();
        min == max
    }

    pub fn is_bypass(&self) -> bool {
        self.setting.key == "bypass"
    }

    /// The parameter's folder in a host's tree of parameters.
    pub fn group(&self) -> String {
        let stage = self.setting.heading;
        match self.setting.lane {
            Some(lane) => format!("Lane {}/{stage}", lane + 1),
            None => stage.to_owned(),
        }
    }

    /// Converts the setting's own `value` to the number that a song stores.
    pub fn plain(&self, value: f64) -> f32 {
        let setting = self.setting;
        (if self.is_tapered() { setting.to_travel(value) } else { setting.snap(value) }) as f32
    }

    /// Converts the number that a song stores (`plain`) to the nearest value that the setting can
    /// have.
    pub fn value(&self, plain: f32) -> f64 {
        let (setting, plain) = (self.setting, plain.into());
        if self.is_tapered() { setting.from_travel(plain) } else { setting.snap(plain) }
    }

    pub fn normalize(&self, plain: f32) -> f32 {
        let (min, max) = self.range;
        (plain.clamp(min, max) - min) / (max - min)
    }

    pub fn denormalize(&self, normalized: f32) -> f32 {
        let (min, max) = self.range;
        let above_min = normalized.clamp(0.0, 1.0) * (max - min);
        match self.setting.kind {
            Kind::Switch => u8::from(normalized > 0.5).into(),
            Kind::Choice(_) | Kind::Integer { .. } => above_min.round() + min,
            Kind::Number { .. } => above_min + min,
        }
    }

    /// Formats the number that a song stores (`plain`) as text for the user.
    pub fn format(&self, plain: f32) -> String {
        match self.is_spare(plain) {
            true => format!("{SPARE}{plain}"),
            false => self.setting.format(self.value(plain)),
        }
    }

    /// Parses the text that a user typed, and returns the number that a song would store for it.
    pub fn parse(&self, text: &str) -> Option<f32> {
        let spare = || text.trim().strip_prefix(SPARE)?.parse::<u8>().ok().map(f32::from);
        let named = self.setting.parse(text).map(|value| self.plain(value));
        named.or_else(|| spare().filter(|&plain| self.is_spare(plain)))
    }

    /// Whether `plain`, the number that a song stores, selects an unused place in a list of choices.
    /// Such places are reserved so that the list can grow without changing what stored automation
    /// means.
    pub fn is_spare(&self, plain: f32) -> bool {
        self.setting.places.is_some()
            && f64::from(plain) > self.setting.range().1
            && plain <= self.range.1
    }

    /// Whether the knob's scale is not linear. For such a knob a song stores the travel (how far it
    /// is turned), so that automation and modulation sweep it as the editor does, in even octaves.
    fn is_tapered(&self) -> bool {
        matches!(self.setting.kind, Kind::Number { taper, .. } if taper != Taper::Linear)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Simulates a host storing `value` as automation and playing it back, and returns the value
    /// that arrives. It imitates CLAP, which also scales the value to the parameter's range, and so
    /// rounds once more than VST3.
    fn through_a_host(parameter: &Parameter, value: f64) -> f64 {
        let steps = parameter.steps().max(1);
        let stored = f64::from(parameter.normalize(parameter.plain(value))) * f64::from(steps);
        parameter.value(parameter.denormalize(stored as f32 / steps as f32))
    }

    #[test]
    fn values_all_along_every_knob_come_back_from_a_host_exactly() {
        const PLACES: u32 = 20_011;
        for parameter @ Parameter { setting, .. } in Parameter::all() {
            let default = setting.default();
            assert_eq!(parameter.value(parameter.plain(default)), default, "{}", setting.key);

            // Lanes 2 to 4 are checked at only a few values, to save time. They differ from lane 1,
            // which is checked in full, only in their defaults and their links.
            let places = if setting.lane > Some(0) { 7 } else { PLACES };
            for place in 0..=places {
                let value = setting.from_travel(f64::from(place) / f64::from(places));
                assert_eq!(through_a_host(parameter, value), value, "{}", setting.key);
            }
        }
    }
}
