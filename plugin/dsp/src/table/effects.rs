//! The part of the settings table that the effects declare, and each lane's depth for each of their
//! knobs.

use super::setting::Entry;
use crate::effects::{BAND_ROWS, EFFECTS, KNOBS, Knob, Section};
use crate::schema::Group;
use crate::schema::row::{PART, Row, SIGNED_PART, Storage};

/// The settings of one effect, or of the frequency band that all the effects work in.
#[derive(Clone, Copy)]
struct Listing {
    section: Section,
    rows: &'static [Row],
    knobs: &'static [Knob],
}

/// The settings of each effect. The effects are sorted by the number of their first knob, so that a
/// new effect follows the older ones. Effects with no knobs come last.
fn listed() -> Vec<Listing> {
    let effects = EFFECTS.iter().map(|effect| Listing {
        section: effect.section,
        rows: effect.rows,
        knobs: effect.knobs,
    });
    let band = Listing { section: Section::Band, rows: BAND_ROWS, knobs: &[] };
    let mut all: Vec<_> = effects.chain([band]).collect();
    all.sort_by_key(|one| one.knobs.first().map_or(usize::MAX, |knob| knob.number));
    all
}

fn shown() -> Vec<Listing> {
    let mut all = listed();
    all.sort_by_key(|one| one.section);
    all
}

impl Listing {
    fn entries(self) -> impl Iterator<Item = Entry> {
        let knobs = self
            .knobs
            .iter()
            .filter_map(|knob| Some(Entry { knob: Some(knob), ..(*knob.row()?).into() }));
        self.rows.iter().map(|&row| row.into()).chain(knobs)
    }
}

pub(super) fn entries() -> impl Iterator<Item = Entry> {
    listed().into_iter().flat_map(Listing::entries)
}

pub(super) fn keys_by_section() -> Vec<Vec<&'static str>> {
    let keys = |section: &[Listing]| {
        section.iter().flat_map(|one| one.entries()).map(|entry| entry.row.key).collect()
    };
    let shown = shown();
    let sections = shown.chunk_by(|a, b| a.section == b.section).map(keys);
    sections.filter(|keys: &Vec<_>| !keys.is_empty()).collect()
}

pub(super) fn knobs_as_shown() -> Vec<&'static Knob> {
    shown().into_iter().flat_map(|one| one.knobs).collect()
}

/// Declares a lane's depth settings, one for each effect knob.
pub(super) fn depths() -> impl Iterator<Item = Row> {
    KNOBS.iter().map(|knob| Row {
        key: knob.depth_key,
        label: knob.label(),
        name: None,
        group: Group::Depths,
        kind: if knob.row().is_some() { SIGNED_PART.0 } else { PART.0 },
        unit: SIGNED_PART.1,
        help: knob.depth_help,
        storage: Storage::Depth(knob.number),
        applies: |_, _| true,
        addition: knob.addition(),
        places: None,
    })
}
