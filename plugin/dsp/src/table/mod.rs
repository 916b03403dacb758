//! The one table of settings.
//!
//! Host parameters, presets, `--set`, the editor's help and the manual's reference are all
//! generated from this table. Each effect and each source declares its own rows, and the files in
//! this folder declare the rest.

mod effects;
mod global;
mod lane;
mod scenes;
mod setting;
mod slots;
mod sources;

use std::collections::HashMap;
use std::sync::LazyLock;

use setting::Entry;
pub use setting::Setting;

pub use crate::effects::{KNOBS, Knob};
pub use crate::schema::{Group, Kind, Resolution, Taper, Unit};
pub use crate::sources::{SOURCES, Source};
use crate::{LANES, Settings};

/// Every setting, in the order that hosts are given them. The first release's settings come first
/// and later additions follow, because some hosts store automation by a parameter's index.
///
/// The first call allocates, so call this once before any audio thread does.
pub fn settings() -> &'static [Setting] {
    static TABLE: LazyLock<Vec<Setting>> = LazyLock::new(|| {
        let defaults = Settings::default();
        let mut all = Vec::from_iter(entries());
        all.sort_by_key(|(entry, _)| entry.row.addition);
        let setting = |(index, (entry, lane))| Setting::new(index, entry, lane, &defaults);
        all.into_iter().enumerate().map(setting).collect()
    });
    &TABLE
}

/// Every setting in the order that the manual lists them: the global settings, then each lane's in
/// the order of its signal path.
pub fn in_signal_order() -> impl Iterator<Item = &'static Setting> {
    entries().filter_map(|(entry, lane)| find(&setting::key(&entry.row, lane)))
}

fn entries() -> impl Iterator<Item = (Entry, Option<usize>)> {
    let of_lane = |lane: usize| lane::entries(lane).map(move |entry| (entry, Some(lane)));
    global::entries().map(|entry| (entry, None)).chain((0..LANES).flat_map(of_lane))
}

/// The setting with exactly this key.
pub fn find(key: &str) -> Option<&'static Setting> {
    static BY_KEY: LazyLock<HashMap<&str, &Setting>> = LazyLock::new(|| {
        settings().iter().map(|setting| (setting.key.as_str(), setting)).collect()
    });
    BY_KEY.get(key).copied()
}

/// The effects' settings, grouped and ordered as the editor shows them.
pub fn effect_sections() -> &'static [Vec<&'static Setting>] {
    static SECTIONS: LazyLock<Vec<Vec<&Setting>>> = LazyLock::new(|| {
        let found = |keys: Vec<&str>| keys.into_iter().filter_map(find).collect();
        effects::keys_by_section().into_iter().map(found).collect()
    });
    &SECTIONS
}

/// Every knob that lanes can turn, in the order that the editor shows them.
pub fn knobs_as_shown() -> &'static [&'static Knob] {
    static SHOWN: LazyLock<Vec<&Knob>> = LazyLock::new(effects::knobs_as_shown);
    &SHOWN
}

impl Setting {
    /// The setting as presets and the editor see it. For every setting but a lane's source, that is
    /// `self`.
    ///
    /// A host stores a choice as a fraction of its list's length, so adding to the list of `source`
    /// would make saved songs select other sources. Hosts reach the newer sources through a second
    /// setting, `later_source`. Called on either of the two, this returns a combined setting that
    /// lists every source. The combined setting is not in [`settings`], but its
    /// [`parts`](Self::parts) are.
    pub fn whole(&'static self) -> &'static Self {
        static SOURCE: LazyLock<[Setting; LANES]> = LazyLock::new(|| {
            std::array::from_fn(|lane| {
                let place =
                    |row| find(&setting::key(&row, Some(lane))).expect("it is in the table").index;
                let [first, second] = sources::host_choices().map(place);
                let entry = sources::whole_choice().into();
                let mut whole = Setting::new(first, entry, Some(lane), &Settings::default());
                whole.second_part = Some(second);
                whole
            })
        });
        let is_part =
            |whole: &&Self| whole.index == self.index || whole.second_part == Some(self.index);
        SOURCE.iter().find(is_part).unwrap_or(self)
    }

    /// The entries of [`settings`] that store this setting's value. For a lane's combined source
    /// setting (see [`whole`](Self::whole)), they are `source` and `later_source`. Any other
    /// setting returns only itself.
    pub fn parts(&self) -> impl Iterator<Item = &'static Self> + use<> {
        std::iter::once(self.index).chain(self.second_part).map(|index| &settings()[index])
    }
}
