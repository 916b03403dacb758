//! What a song stores, and making it safe to load.
//!
//! The framework saves the parameters by key. Beside them go these fields, each a text of its own
//! so that damage to one loses no other: `format`, `preset`, `window`, and for each lane
//! `laneN.keys.points` and `laneN.bank`.

use std::collections::BTreeMap;

use fermata_dsp::Choice;
use fermata_dsp::settings::{Bank, Ease, KeyPoint};
use fermata_patch::Patch;
use nice_plug::prelude::PluginState;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::parameters::stored;

/// Raise this only when a stored value changes its meaning, and migrate in [`repair`]. New keys
/// need nothing: older releases drop them, and newer ones fill them in.
const FORMAT: u64 = 1;

type Fields = BTreeMap<String, String>;

#[derive(Serialize, Deserialize, Default)]
#[serde(default)]
struct Words {
    name: String,
    author: String,
    description: String,
    tags: Vec<String>,
}

/// Leaves exactly the table's keys, each within range. The framework would take any value as it
/// comes, and let a missing key keep whatever the last patch left there.
pub fn repair(state: &mut PluginState) {
    if is_from_the_future(&state.fields) {
        // We cannot refuse a state here, but an empty one changes nothing.
        return state.params.clear();
    }
    let rows = fermata_patch::settings().iter();
    let repaired = rows.map(|row| (row.key.clone(), stored(row, state.params.get(&row.key))));
    state.params = repaired.collect();
}

pub fn write_fields(patch: &Patch, window: &str) -> Fields {
    let words = Words {
        name: patch.name.clone(),
        author: patch.author.clone(),
        description: patch.description.clone(),
        tags: patch.tags.clone(),
    };
    let mut fields = Fields::from([
        ("format".into(), json(&FORMAT)),
        ("preset".into(), json(&words)),
        ("window".into(), window.into()),
    ]);
    for (number, lane) in (1..).zip(&patch.settings.lanes) {
        let points = lane.keys.points().iter();
        let points: Vec<_> = points.map(|at| (at.step, at.value, at.ease.name())).collect();
        fields.insert(points_key(number), json(&points));
        fields.insert(bank_key(number), json(&lane.bank.values()));
    }
    fields
}

/// The default patch with the stored words and lists, and the editor's text.
pub fn read_fields(fields: &Fields) -> Option<(Patch, String)> {
    if is_from_the_future(fields) {
        return None;
    }
    let mut patch = Patch::default();
    if let Some(words) = read::<Words>(fields, "preset") {
        (patch.name, patch.author) = (words.name, words.author);
        (patch.description, patch.tags) = (words.description, words.tags);
    }
    for (number, lane) in (1..).zip(&mut patch.settings.lanes) {
        if let Some(points) = read::<Vec<(f64, f64, String)>>(fields, &points_key(number)) {
            let point = |(step, value, ease): (f64, f64, String)| KeyPoint {
                step,
                value,
                ease: Ease::from_name(&ease).unwrap_or(Ease::Linear),
            };
            lane.keys.set_points(&Vec::from_iter(points.into_iter().map(point)));
        }
        if let Some(values) = read::<Vec<f64>>(fields, &bank_key(number)) {
            lane.bank = Bank::new(&values);
        }
    }
    Some((patch, fields.get("window").cloned().unwrap_or_default()))
}

fn is_from_the_future(fields: &Fields) -> bool {
    read::<u64>(fields, "format") > Some(FORMAT)
}

fn points_key(lane: usize) -> String {
    format!("lane{lane}.keys.points")
}

fn bank_key(lane: usize) -> String {
    format!("lane{lane}.bank")
}

fn json(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("numbers, text and lists are JSON")
}

fn read<T: DeserializeOwned>(fields: &Fields, key: &str) -> Option<T> {
    serde_json::from_str(fields.get(key)?).ok()
}
