//! The types of handle, and how each finds its row in the table of settings.

use std::collections::HashMap;
use std::sync::LazyLock;

use fermata_dsp::LANES;
use fermata_dsp::table::{Knob, SOURCES, Setting, Source, find, settings};

/// Declares a constant for each handle, and lists them all as `ALL` for the tests.
macro_rules! handles {
    ($kind:ident: $($name:ident = $key:literal,)+) => {
        $(pub const $name: $kind = $kind { key: $key };)+

        #[cfg(test)]
        pub(super) const ALL: &[$kind] = &[$($name),+];
    };
}

pub(super) use handles;

/// A setting that the patch has only one of, such as `seed`.
#[derive(Clone, Copy, Debug)]
pub struct Global {
    pub(super) key: &'static str,
}

impl Global {
    /// The setting that holds an effect knob's own position, or `None` for Volume, which has no
    /// such setting.
    pub fn of_knob(knob: &Knob) -> Option<Self> {
        knob.key().map(|key| Self { key })
    }

    pub fn setting(self) -> &'static Setting {
        find(self.key).unwrap_or_else(|| panic!("the table has no setting {:?}", self.key))
    }

    pub fn is(self, setting: &Setting) -> bool {
        setting.key == self.key
    }
}

/// A setting that each lane has, such as `loop.steps`.
#[derive(Clone, Copy, Debug)]
pub struct PerLane {
    pub(super) key: &'static str,
}

/// A heading, and the settings that a source lists under it.
type SourcePage = (&'static str, Vec<PerLane>);

impl PerLane {
    /// The handle of a lane's depth on an effect knob, which is how far the lane turns that knob.
    pub fn depth(knob: &Knob) -> Self {
        Self { key: knob.depth_key }
    }

    /// A source's own settings, grouped as in [`Source::pages`].
    pub fn pages_of(source: &Source) -> &'static [SourcePage] {
        static PAGES: LazyLock<HashMap<&str, Vec<SourcePage>>> = LazyLock::new(|| {
            let page = |&(heading, keys): &(_, &[&'static str])| {
                (heading, keys.iter().map(|&key| PerLane { key }).collect())
            };
            let pages = |source: &Source| source.pages.iter().map(page).collect();
            SOURCES.iter().map(|source| (source.name, pages(source))).collect()
        });
        &PAGES[source.name]
    }

    /// The setting in one lane, counting from 0.
    pub fn of(self, lane: usize) -> &'static Setting {
        LANE_FAMILY.setting(self.key, lane)
    }

    /// Whether `setting` is this setting in any lane.
    pub fn is(self, setting: &Setting) -> bool {
        setting.lane.is_some() && setting.short_key() == self.key
    }
}

/// The setting of `lane` that corresponds to `setting`, which belongs to any lane.
pub fn in_lane(setting: &Setting, lane: usize) -> &'static Setting {
    LANE_FAMILY.setting(setting.short_key(), lane)
}

static LANE_FAMILY: LazyLock<Family> = LazyLock::new(|| Family::new("lane", LANES));

/// The settings under a numbered prefix, such as `lane1.` to `lane4.`. They are indexed by the rest
/// of their key, so that finding one during a frame builds no string.
struct Family {
    members: Vec<HashMap<&'static str, &'static Setting>>,
}

impl Family {
    fn new(prefix: &str, count: usize) -> Self {
        let member = |number: usize| {
            let prefix = format!("{prefix}{number}.");
            let entry = |row: &'static Setting| Some((row.key.strip_prefix(&prefix)?, row.whole()));
            settings().iter().filter_map(entry).collect()
        };
        Self { members: (1..=count).map(member).collect() }
    }

    fn setting(&self, key: &str, member: usize) -> &'static Setting {
        self.members[member].get(key).unwrap_or_else(|| panic!("the table has no setting {key:?}"))
    }
}
