//! The saved lists: each lane's bank, drawn curve, edits and repeat, and the patch's arrangement.
//! A host parameter cannot hold a list, so they are saved separately from the table of settings.

mod description;
pub(crate) mod json;

use std::sync::LazyLock;

pub(crate) use arrangement::ARRANGEMENT;
pub(crate) use description::{Description, Field, FieldKind, Pairs};
use fermata_dsp::table::{self, Setting};
use fermata_dsp::{LANES, Settings};

mod arrangement;
mod bank;
mod edits;
mod points;
mod repeat;

/// Every kind of list that a lane has, in the order in which they are written to a preset.
const DESCRIPTIONS: &[Description] = &[bank::LIST, points::LIST, edits::LIST, repeat::LIST];

/// One list of one lane.
#[derive(Debug)]
#[non_exhaustive]
pub struct List {
    /// The list's key in presets and songs, such as `lane2.bank`.
    pub key: String,
    /// The list's lane, counting from 0.
    pub lane: usize,
    /// One line of help.
    pub help: &'static str,
    /// The lane's setting that is most closely related to the list. When the list changes, the
    /// editor sends this setting to the host again, so that the host marks the song as changed.
    pub neighbour: &'static Setting,
    pub(crate) description: &'static Description,
}

/// The items of a list.
#[derive(Debug, Clone, PartialEq)]
pub struct Items(pub(crate) Vec<Vec<f64>>);

impl Items {
    /// The number of items.
    pub fn count(&self) -> usize {
        self.0.len()
    }
}

impl List {
    /// The list's key without the lane's prefix, such as `keys.points`.
    pub fn short_key(&self) -> &'static str {
        self.description.key
    }

    /// The list's items in `settings`.
    pub fn get(&self, settings: &Settings) -> Items {
        Items((self.description.get)(settings, self.lane))
    }

    /// Replaces the list's items in `settings`. An item that clashes with those before it, or that
    /// the patch has no room for, is left out.
    ///
    /// # Panics
    /// May panic if the items are from another kind of list.
    pub fn set(&self, settings: &mut Settings, items: &Items) {
        self.description.set(settings, self.lane, &items.0);
    }

    /// The list's items in `settings`, as the JSON that a song stores.
    pub fn to_json(&self, settings: &Settings) -> String {
        json::write(self.description, &self.get(settings).0)
    }

    /// Reads the JSON that a song has stored. Returns `None` if it is damaged, except that a list
    /// of edits or a repeat loses only its damaged items.
    pub fn parse_json(&self, text: &str) -> Option<Items> {
        json::read(self.description, text).map(Items)
    }
}

/// Copies every list of every lane, the scenes and the arrangement between settings. It does not
/// allocate.
pub fn copy_lists(from: &Settings, to: &mut Settings) {
    DESCRIPTIONS.iter().for_each(|list| (list.copy)(from, to));
    to.scenes.assign(&from.scenes);
}

/// Every list of every lane.
///
/// The first call allocates, so call this once on another thread before an audio thread calls it.
pub fn lists() -> &'static [List] {
    static LISTS: LazyLock<Vec<List>> = LazyLock::new(|| {
        let list = |lane: usize, description: &'static Description| {
            let in_lane = |key: &str| format!("lane{}.{key}", lane + 1);
            let neighbour = description.neighbour.and_then(|key| table::find(&in_lane(key)));
            let neighbour = neighbour.expect("a list's neighbour is a setting of its lane");
            let (key, help) = (in_lane(description.key), description.help);
            List { key, lane, help, neighbour, description }
        };
        (0..LANES).flat_map(|lane| DESCRIPTIONS.iter().map(move |one| list(lane, one))).collect()
    });
    &LISTS
}
