//! The one table of settings.
//!
//! Host parameters, presets, `--set`, tooltips and the manual's reference are all made from it.
//! Each effect and each source brings its own rows, and `global.rs` and `lane.rs` hold the rest.

mod effects;
mod global;
mod lane;
mod setting;
mod sources;

use std::collections::HashMap;
use std::sync::LazyLock;

use setting::Entry;
pub use setting::Setting;

pub use crate::effects::{KNOBS, Knob};
pub use crate::schema::{Group, Kind, Resolution, Taper, Unit};
pub use crate::sources::{SOURCES, Source};
use crate::{LANES, Settings};

/// Every setting, in the order that hosts are given them: the first release's, and then each
/// addition, since some hosts store automation by a parameter's place.
///
/// The first call allocates, so make it before an audio thread does.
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

/// Every setting as it is read: the global ones, then each lane's in the order of its signal path.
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

/// The effects' settings as a user is shown them: those that belong together, in order.
pub fn effect_sections() -> &'static [Vec<&'static Setting>] {
    static SECTIONS: LazyLock<Vec<Vec<&Setting>>> = LazyLock::new(|| {
        let found = |keys: Vec<&str>| keys.into_iter().filter_map(find).collect();
        effects::keys_by_section().into_iter().map(found).collect()
    });
    &SECTIONS
}

/// Every knob that lanes can turn, in the order that a user is shown them.
pub fn knobs_as_shown() -> &'static [&'static Knob] {
    static SHOWN: LazyLock<Vec<&Knob>> = LazyLock::new(effects::knobs_as_shown);
    &SHOWN
}

impl Setting {
    /// The setting as presets and the editor have it, which for nearly all is itself.
    ///
    /// A host stores a choice as a fraction of its list, so the list of `source` cannot grow, and
    /// later sources reach a host by a second setting. For both, this is one setting with the
    /// whole list. It is not in [`settings`]; its [`parts`](Self::parts) are.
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

    /// The settings of the table that hold this one's value.
    pub fn parts(&self) -> impl Iterator<Item = &'static Self> + use<> {
        std::iter::once(self.index).chain(self.second_part).map(|index| &settings()[index])
    }
}
