//! The one table of settings.
//!
//! Host parameters, presets, `--set`, tooltips and the manual's reference are all made from it.
//! `global.rs`, `lane.rs` and `sources.rs` hold the rows.

mod global;
mod kind;
mod lane;
mod row;
mod sources;
mod unit;

use std::collections::HashMap;
use std::sync::LazyLock;

use fermata_dsp::{LANES, Settings};

pub use kind::{Kind, Resolution, Taper};
pub use row::Group;
pub use unit::Unit;

use row::Row;

/// One setting. Its value always travels as a plain `f64`: a number in its unit, 0 or 1 for a
/// switch, or the place of a choice in its list.
#[derive(Debug)]
#[non_exhaustive]
pub struct Setting {
    /// Its place in [`settings`], which may differ between releases.
    pub index: usize,
    /// Its key in presets and its ID in hosts, such as `lane2.sm.min_hold`.
    pub key: String,
    /// A name that stands alone in a flat list, such as "Lane 2 SM Min Hold".
    pub name: String,
    /// A short name to show within its group, such as "Min Hold".
    pub label: &'static str,
    /// The stage that it belongs to.
    pub group: Group,
    /// Its lane, counting from 0.
    pub lane: Option<usize>,
    /// The values that it takes.
    pub kind: Kind,
    /// How they are shown.
    pub unit: Unit,
    /// One line of help.
    pub help: &'static str,
    default: f64,
    get: fn(&Settings, usize) -> f64,
    set: fn(&mut Settings, usize, f64),
    applies: fn(&Settings, usize) -> bool,
}

impl Setting {
    fn new(index: usize, row: Row, lane: Option<usize>, defaults: &Settings) -> Self {
        let name = [row.group.prefix(), row.label].join(" ");
        let name = row.name.unwrap_or(name.trim_start());
        Self {
            index,
            key: lane
                .map_or_else(|| row.key.to_owned(), |lane| format!("lane{}.{}", lane + 1, row.key)),
            name: lane.map_or_else(|| name.to_owned(), |lane| format!("Lane {} {name}", lane + 1)),
            label: row.label,
            group: row.group,
            lane,
            kind: row.kind,
            unit: row.unit,
            help: row.help,
            default: (row.get)(defaults, lane.unwrap_or(0)),
            get: row.get,
            set: row.set,
            applies: row.applies,
        }
    }

    /// Its key without the lane, such as `sm.min_hold`.
    pub fn short_key(&self) -> &str {
        match (self.lane, self.key.split_once('.')) {
            (Some(_), Some((_, rest))) => rest,
            _ => &self.key,
        }
    }

    /// Its value in `settings`.
    pub fn get(&self, settings: &Settings) -> f64 {
        (self.get)(settings, self.lane.unwrap_or(0))
    }

    /// Sets it to the nearest value that it can take. It does not allocate.
    pub fn set(&self, settings: &mut Settings, value: f64) {
        (self.set)(settings, self.lane.unwrap_or(0), self.snap(value));
    }

    /// Its value in the default patch.
    pub fn default(&self) -> f64 {
        self.default
    }

    /// Its lowest and highest values. They are equal for lane 1's `link.lane`, which has no
    /// earlier lane to name.
    pub fn range(&self) -> (f64, f64) {
        self.kind.range()
    }

    /// The nearest value that it can take, so that a host's `f32` and a preset's decimal become
    /// the same `f64`. NaN gives the default.
    pub fn snap(&self, value: f64) -> f64 {
        if value.is_nan() { self.default } else { self.kind.snap(value) }
    }

    /// How far its knob is turned at `value`, from 0 to 1.
    pub fn to_travel(&self, value: f64) -> f64 {
        self.kind.travel_at(self.snap(value))
    }

    /// Its value with the knob turned by `travel`, from 0 to 1.
    pub fn from_travel(&self, travel: f64) -> f64 {
        self.snap(self.kind.value_at(travel))
    }

    /// `value` as a user reads it, with its unit. [`parse`](Self::parse) reads it back exactly.
    pub fn format(&self, value: f64) -> String {
        let value = self.snap(value);
        match self.kind {
            Kind::Switch => if value == 0.0 { "off" } else { "on" }.to_owned(),
            Kind::Choice(names) => names[value as usize].to_owned(),
            Kind::Integer { .. } | Kind::Number { .. } => self.unit.format(value),
        }
    }

    /// The nearest value to what a user typed, with or without the unit, in any letter case.
    pub fn parse(&self, text: &str) -> Option<f64> {
        let text = text.trim().to_lowercase();
        match self.kind {
            Kind::Switch => match text.as_str() {
                "on" | "true" | "yes" | "1" => Some(1.0),
                "off" | "false" | "no" | "0" => Some(0.0),
                _ => None,
            },
            Kind::Choice(names) => {
                let bare = |name: &str| name.replace(['-', '_', ' '], "");
                names.iter().position(|name| bare(name) == bare(&text)).map(|index| index as f64)
            }
            Kind::Integer { .. } | Kind::Number { .. } => {
                self.unit.parse(&text).map(|value| self.snap(value))
            }
        }
    }

    /// Whether it has any effect, given the other settings. An editor hides those that have none.
    pub fn applies(&self, settings: &Settings) -> bool {
        (self.applies)(settings, self.lane.unwrap_or(0))
    }
}

/// Every setting: the global ones, then each lane's in the order of its signal path.
///
/// The first call allocates, so make it before an audio thread does.
pub fn settings() -> &'static [Setting] {
    static TABLE: LazyLock<Vec<Setting>> = LazyLock::new(|| {
        let defaults = Settings::default();
        let globals = global::rows().into_iter().map(|row| (row, None));
        let lanes = (0..LANES)
            .flat_map(|lane| lane::rows(lane).into_iter().map(move |row| (row, Some(lane))));
        globals
            .chain(lanes)
            .enumerate()
            .map(|(index, (row, lane))| Setting::new(index, row, lane, &defaults))
            .collect()
    });
    &TABLE
}

/// The setting with exactly this key.
pub fn find(key: &str) -> Option<&'static Setting> {
    static BY_KEY: LazyLock<HashMap<&str, &Setting>> = LazyLock::new(|| {
        settings().iter().map(|setting| (setting.key.as_str(), setting)).collect()
    });
    BY_KEY.get(key).copied()
}
