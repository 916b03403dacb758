//! What is saved beside the table of settings: the lists, which no host parameter can hold.

mod description;
mod json;

use std::sync::LazyLock;

pub(crate) use description::{Description, Field, FieldKind, Pairs};
use fermata_dsp::table::{self, Setting};
use fermata_dsp::{LANES, Settings};

mod bank;
mod edits;
mod points;
mod repeat;

/// Every list, in the order that a preset gives them.
const DESCRIPTIONS: &[Description] = &[bank::LIST, points::LIST, edits::LIST, repeat::LIST];

/// One list of one lane.
#[derive(Debug)]
#[non_exhaustive]
pub struct List {
    /// Its key in presets and songs, such as `lane2.bank`.
    pub key: String,
    /// Its lane, counting from 0.
    pub lane: usize,
    /// One line of help.
    pub help: &'static str,
    /// The setting that has most to do with it.
    pub neighbour: &'static Setting,
    pub(crate) description: &'static Description,
}

/// What a list holds.
#[derive(Debug, Clone, PartialEq)]
pub struct Items(pub(crate) Vec<Vec<f64>>);

impl Items {
    /// How many there are.
    pub fn count(&self) -> usize {
        self.0.len()
    }
}

impl List {
    /// Its key without the lane, such as `keys.points`.
    pub fn short_key(&self) -> &'static str {
        self.description.key
    }

    /// What it holds in `settings`.
    pub fn get(&self, settings: &Settings) -> Items {
        Items((self.description.get)(settings, self.lane))
    }

    /// Replaces what it holds. An item that clashes with those before it, or that the patch has no
    /// room for, is left out.
    ///
    /// # Panics
    /// If the items are from another kind of list.
    pub fn set(&self, settings: &mut Settings, items: &Items) {
        (self.description.clear)(settings, self.lane);
        for item in &items.0 {
            let _ = (self.description.add)(settings, self.lane, item);
        }
    }

    /// What it holds in `settings`, as a song stores it.
    pub fn to_json(&self, settings: &Settings) -> String {
        json::write(self.description, &self.get(settings).0)
    }

    /// Reads what a song has stored, unless that is damaged.
    pub fn parse_json(&self, text: &str) -> Option<Items> {
        json::read(self.description, text).map(Items)
    }
}

/// Copies every list of every lane between settings. It does not allocate.
pub fn copy_lists(from: &Settings, to: &mut Settings) {
    DESCRIPTIONS.iter().for_each(|list| (list.copy)(from, to));
}

/// Every list of every lane.
///
/// The first call allocates, so make it before an audio thread does.
pub fn lists() -> &'static [List] {
    static LISTS: LazyLock<Vec<List>> = LazyLock::new(|| {
        let list = |lane: usize, description: &'static Description| {
            let in_lane = |key: &str| format!("lane{}.{key}", lane + 1);
            let neighbour = table::find(&in_lane(description.neighbour));
            let neighbour = neighbour.expect("a list's neighbour is a setting of its lane");
            let (key, help) = (in_lane(description.key), description.help);
            List { key, lane, help, neighbour, description }
        };
        (0..LANES).flat_map(|lane| DESCRIPTIONS.iter().map(move |one| list(lane, one))).collect()
    });
    &LISTS
}
