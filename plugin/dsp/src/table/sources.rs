//! The part of the settings table that the sources declare, and the settings that choose a lane's
//! source.

use std::sync::LazyLock;

use super::setting::Entry;
use crate::schema::row::{Row, Storage, choice, row};
use crate::schema::{Kind, Unit};
use crate::settings::SourceKind;
use crate::sources::SOURCES;

#[rustfmt::skip]
const FIRST_CHOICE: Row = row!(Source, "source", "Source", lane.source, choice::<SourceKind>(),
    "What makes the lane's values. Line (rline) and Noise wander, Wave and Draw (keys) repeat, and the rest jump and hold.");

/// The two settings by which a host chooses a source: `source`, whose list cannot grow, and
/// `later_source` for the sources added since.
#[rustfmt::skip]
pub(super) fn host_choices() -> [Row; 2] {
    static NAMES: LazyLock<Vec<&str>> = LazyLock::new(|| {
        let later = SOURCES[SourceKind::ALL.len()..].iter().map(|source| source.name);
        std::iter::once("off").chain(later).collect()
    });
    let second = row!(Source, "later_source", "Later Source", lane.later_source, (Kind::Choice(&NAMES), Unit::None),
        "The sources that the Source list has no room for. Unless this is off, it overrides Source.");
    [FIRST_CHOICE, second.with_places(16).added(4)]
}

/// Declares the setting by which presets and the editor choose a lane's source. Unlike the two
/// settings that hosts use, it has every source in one list.
pub(super) fn whole_choice() -> Row {
    static NAMES: LazyLock<Vec<&str>> =
        LazyLock::new(|| SOURCES.iter().map(|source| source.name).collect());
    let storage = Storage::Field {
        get: |settings, lane| settings.lanes[lane].source_number() as f64,
        set: |settings, lane, number| settings.lanes[lane].choose_source(number as usize),
    };
    Row { kind: Kind::Choice(&NAMES), storage, ..FIRST_CHOICE }
}

/// Each source's own settings.
pub(super) fn entries() -> impl Iterator<Item = Entry> {
    SOURCES.iter().flat_map(|&source| {
        source.rows.iter().map(move |&row| Entry { source: Some(source), ..row.into() })
    })
}
