//! [`Setting`], which describes one setting and reads and writes its value.

use crate::effects::Knob;
use crate::schema::row::{Row, SlotNumber, Storage};
use crate::schema::{Group, Kind, Unit};
use crate::settings::SlotCurve;
use crate::sources::Source;
use crate::{Choice, Settings};

/// One setting. Its value is always passed as a plain `f64`: a number in the setting's unit (a
/// fraction, for a percentage), 0 or 1 for a switch, or the index of a choice in its list.
#[derive(Debug)]
#[non_exhaustive]
pub struct Setting {
    /// The setting's index in [`settings`](super::settings), which may differ between releases.
    pub index: usize,
    /// The setting's key in presets and its ID in hosts, such as `lane2.sm.min_hold`.
    pub key: String,
    /// The full name, which is clear without its group, such as "Lane 2 SM Min Hold".
    pub name: String,
    /// A short name to show within its group, such as "Min Hold".
    pub label: &'static str,
    /// The stage of the signal path that the setting belongs to.
    pub group: Group,
    /// The setting's lane, counting from 0, or `None` for a global setting.
    pub lane: Option<usize>,
    /// The values that the setting takes.
    pub kind: Kind,
    /// The unit in which the values are shown.
    pub unit: Unit,
    /// One line of help.
    pub help: &'static str,
    /// The heading that the setting is listed under. That is the source's name for a setting that
    /// belongs to one source, and otherwise the group's name.
    pub heading: &'static str,
    /// If the setting is an effect knob that lanes can turn, the description of that knob.
    pub knob: Option<&'static Knob>,
    /// For a list of choices that later releases may add to, the length of the list as hosts see
    /// it. That length includes spare places for the future choices. Choosing a spare place gives
    /// the last real choice.
    pub places: Option<u8>,
    /// Hosts choose a lane's source through two settings, `source` and `later_source`. In the
    /// setting that [combines the two](Self::whole), this is the index of `later_source` in the
    /// table. In every other setting it is `None`.
    pub(super) second_part: Option<usize>,
    default: f64,
    storage: Storage,
    source: Option<&'static Source>,
    applies: fn(&Settings, usize) -> bool,
}

/// The declaration of one setting, with the knob or the source that the setting belongs to, if any.
pub(super) struct Entry {
    pub row: Row,
    pub knob: Option<&'static Knob>,
    pub source: Option<&'static Source>,
}

impl From<Row> for Entry {
    fn from(row: Row) -> Self {
        Self { row, knob: None, source: None }
    }
}

/// A row's full key, which for a lane's setting begins with a prefix such as `lane2.`.
pub(super) fn key(row: &Row, lane: Option<usize>) -> String {
    lane.map_or_else(|| row.key.to_owned(), |lane| format!("lane{}.{}", lane + 1, row.key))
}

impl Setting {
    pub(super) fn new(
        index: usize,
        entry: Entry,
        lane: Option<usize>,
        defaults: &Settings,
    ) -> Self {
        let Entry { row, knob, source } = entry;
        let name = [source.map_or(row.group.prefix(), |source| source.label), row.label].join(" ");
        let name = row.name.unwrap_or(name.trim_start());
        let mut setting = Self {
            index,
            key: key(&row, lane),
            name: lane.map_or_else(|| name.to_owned(), |lane| format!("Lane {} {name}", lane + 1)),
            label: row.label,
            group: row.group,
            lane,
            kind: row.kind,
            unit: row.unit,
            help: row.help,
            heading: source.map_or(row.group.name(), |source| source.label),
            knob,
            places: row.places,
            second_part: None,
            default: 0.0,
            storage: row.storage,
            source,
            applies: row.applies,
        };
        setting.default = setting.get(defaults);
        setting
    }

    /// The key without the lane's prefix, such as `sm.min_hold`.
    pub fn short_key(&self) -> &str {
        match (self.lane, self.key.split_once('.')) {
            (Some(_), Some((_, rest))) => rest,
            _ => &self.key,
        }
    }

    /// The index of the slot whose value, curve or depth this setting is, counting from 0. Returns
    /// `None` for any other setting. Only the two Racks list the slots' settings as host
    /// parameters.
    pub fn slot(&self) -> Option<usize> {
        match self.storage {
            Storage::Slot(slot, _) => Some(slot),
            Storage::Field { .. } | Storage::Depth(_) => None,
        }
    }

    /// If the setting is a lane's depth for an effect knob, that knob's number.
    pub(crate) fn depth_for(&self) -> Option<usize> {
        match self.storage {
            Storage::Depth(knob) => Some(knob),
            Storage::Field { .. } | Storage::Slot(..) => None,
        }
    }

    /// The setting's value in `settings`.
    pub fn get(&self, settings: &Settings) -> f64 {
        let lane = self.lane.unwrap_or(0);
        match self.storage {
            Storage::Field { get, .. } => get(settings, lane),
            Storage::Depth(knob) => settings.lanes[lane].to.0[knob],
            Storage::Slot(slot, SlotNumber::Value) => settings.slots[slot].value(),
            Storage::Slot(slot, SlotNumber::Curve) => settings.slots[slot].curve.index() as f64,
            Storage::Slot(slot, SlotNumber::Depth) => settings.slots[slot].depth(lane),
        }
    }

    /// Stores the valid value nearest to `value` in `settings`. It does not allocate.
    pub fn set(&self, settings: &mut Settings, value: f64) {
        let (lane, value) = (self.lane.unwrap_or(0), self.snap(value));
        match self.storage {
            Storage::Field { set, .. } => set(settings, lane, value),
            Storage::Depth(knob) => settings.lanes[lane].to.0[knob] = value,
            Storage::Slot(slot, SlotNumber::Value) => settings.slots[slot].set_value(value),
            Storage::Slot(slot, SlotNumber::Curve) => {
                settings.slots[slot].curve = SlotCurve::from_index(value as usize);
            }
            Storage::Slot(slot, SlotNumber::Depth) => settings.slots[slot].set_depth(lane, value),
        }
    }

    /// The setting's value in the default patch.
    pub fn default(&self) -> f64 {
        self.default
    }

    /// The setting's lowest and highest values. They are equal for lane 1's `link.lane`, because
    /// that lane has no earlier lane to link to.
    pub fn range(&self) -> (f64, f64) {
        self.kind.range()
    }

    /// Rounds and clamps `value` to the nearest valid value, so that a host's `f32` and a preset's
    /// decimal become the same `f64`. NaN gives the default.
    pub fn snap(&self, value: f64) -> f64 {
        if value.is_nan() { self.default } else { self.kind.snap(value) }
    }

    /// How far the setting's knob is turned at `value`, from 0 to 1.
    pub fn to_travel(&self, value: f64) -> f64 {
        self.kind.travel_at(self.snap(value))
    }

    /// The setting's value when its knob is turned by `travel`, from 0 to 1.
    pub fn from_travel(&self, travel: f64) -> f64 {
        self.snap(self.kind.value_at(travel))
    }

    /// Formats `value` for a user, with its unit. [`parse`](Self::parse) reads the text back
    /// exactly.
    pub fn format(&self, value: f64) -> String {
        let value = self.snap(value);
        match self.kind {
            Kind::Switch => if value == 0.0 { "off" } else { "on" }.to_owned(),
            Kind::Choice(names) => names[value as usize].to_owned(),
            Kind::Integer { .. } | Kind::Number { .. } => self.unit.format(value),
        }
    }

    /// Parses what a user typed, with or without the unit and in any letter case, and returns the
    /// nearest valid value.
    pub fn parse(&self, text: &str) -> Option<f64> {
        let text = text.trim().to_lowercase();
        match self.kind {
            Kind::Switch => Kind::parse_switch(&text),
            Kind::Choice(names) => {
                let bare = |name: &str| name.replace(['-', '_', ' '], "");
                names.iter().position(|name| bare(name) == bare(&text)).map(|index| index as f64)
            }
            Kind::Integer { .. } | Kind::Number { .. } => {
                self.unit.parse(&text).map(|value| self.snap(value))
            }
        }
    }

    /// Whether the setting has any effect, given the other settings. The editor hides or dims a
    /// setting that has no effect.
    pub fn applies(&self, settings: &Settings) -> bool {
        let lane = self.lane.unwrap_or(0);
        self.source.is_none_or(|own| own.name == settings.lanes[lane].chosen_source().name)
            && (self.applies)(settings, lane)
    }
}
