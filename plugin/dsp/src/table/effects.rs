//! The rows that come from the effects.

use super::setting::Entry;
use crate::effects::{EFFECTS, Effect, KNOBS, Knob};
use crate::schema::Group;
use crate::schema::row::{PART, Row, SIGNED_PART, Storage};

/// In the order of their knobs' numbers, so that a new effect comes last.
fn listed() -> Vec<&'static Effect> {
    let mut effects: Vec<_> = EFFECTS.iter().collect();
    effects.sort_by_key(|effect| effect.knobs.first().map_or(usize::MAX, |knob| knob.number));
    effects
}

fn entries_of(effect: &'static Effect) -> impl Iterator<Item = Entry> {
    let knobs = effect
        .knobs
        .iter()
        .filter_map(|knob| Some(Entry { knob: Some(knob), ..(*knob.row()?).into() }));
    effect.rows.iter().map(|&row| row.into()).chain(knobs)
}

pub(super) fn entries() -> impl Iterator<Item = Entry> {
    listed().into_iter().flat_map(entries_of)
}

pub(super) fn keys_by_section() -> Vec<Vec<&'static str>> {
    let mut effects = listed();
    effects.sort_by_key(|effect| effect.section);
    let sections = effects.chunk_by(|a, b| a.section == b.section).map(|section| {
        section.iter().flat_map(|effect| entries_of(effect)).map(|entry| entry.row.key).collect()
    });
    sections.filter(|keys: &Vec<_>| !keys.is_empty()).collect()
}

pub(super) fn knobs_as_shown() -> Vec<&'static Knob> {
    let mut effects = listed();
    effects.sort_by_key(|effect| effect.section);
    effects.into_iter().flat_map(|effect| effect.knobs).collect()
}

/// A lane's depth for each knob.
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
    })
}
