//! The fields of a saved state that hold a patch's text, lists, scenes and guest.

use std::collections::BTreeMap;
use std::sync::Arc;

use fermata_patch::{FullPatch, SavedGuest, SlotParam, lists, scenes};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

pub type Fields = BTreeMap<String, String>;

#[derive(Serialize, Deserialize, Default)]
#[serde(default)]
struct Words {
    name: String,
    author: String,
    description: String,
    tags: Vec<String>,
}

/// The fields for everything in `full` that is not in the table of settings.
pub fn of_patch(full: &FullPatch) -> Fields {
    let patch = &full.patch;
    let words = Words {
        name: patch.name.clone(),
        author: patch.author.clone(),
        description: patch.description.clone(),
        tags: patch.tags.clone(),
    };
    let mut fields = Fields::from([("preset".into(), json(&words))]);
    fields.extend(lists().iter().map(|list| (list.key.clone(), list.to_json(&patch.settings))));
    fields.extend(scenes::to_fields(&patch.settings, &full.scene_names));
    fields.extend(full.guest.as_ref().map(|guest| ("guest".into(), guest.to_json())));
    for (slot, param) in full.slot_params.iter().enumerate() {
        fields.extend(param.as_ref().map(|param| (slot_key(slot), param.to_json())));
    }
    fields
}

/// The default patch, with whatever can be read of the fields that [`of_patch`] wrote.
pub fn to_patch(fields: &Fields) -> Box<FullPatch> {
    let mut full = Box::<FullPatch>::default();
    let patch = &mut full.patch;
    if let Some(words) = read::<Words>(fields, "preset") {
        (patch.name, patch.author) = (words.name, words.author);
        (patch.description, patch.tags) = (words.description, words.tags);
    }
    for list in lists() {
        if let Some(items) = fields.get(&list.key).and_then(|text| list.parse_json(text)) {
            list.set(&mut patch.settings, &items);
        }
    }
    full.scene_names = scenes::load_fields(fields, &mut patch.settings);
    full.guest = fields.get("guest").and_then(|text| SavedGuest::from_json(text)).map(Arc::new);
    for (slot, param) in full.slot_params.iter_mut().enumerate() {
        *param = fields.get(&slot_key(slot)).and_then(|text| SlotParam::from_json(text));
    }
    full
}

fn slot_key(slot: usize) -> String {
    format!("slot{}.param", slot + 1)
}

pub fn json(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("numbers, text and lists are JSON")
}

pub fn read<T: DeserializeOwned>(fields: &Fields, key: &str) -> Option<T> {
    serde_json::from_str(fields.get(key)?).ok()
}
