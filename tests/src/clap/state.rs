//! A saved state, opened up.

use fermata_dsp::{SCENES, Settings};
use fermata_patch::{FullPatch, scenes};
use serde_json::Value;

/// The JSON inside a CLAP state, with its `params` and `fields`.
#[derive(Clone, Debug, PartialEq)]
pub struct State(pub Value);

impl State {
    /// Reads what a plugin saved: a length of eight bytes, then the text.
    pub fn parse(bytes: &[u8]) -> Self {
        Self(serde_json::from_slice(&bytes[8..]).expect("the state is JSON"))
    }

    /// What a plugin can load.
    pub fn bytes(&self) -> Vec<u8> {
        let text = self.0.to_string();
        [&(text.len() as u64).to_le_bytes(), text.as_bytes()].concat()
    }

    /// A field, which is JSON within a JSON string.
    pub fn field(&self, key: &str) -> Value {
        let text = self.0["fields"][key].as_str();
        serde_json::from_str(text.unwrap_or_else(|| panic!("no field {key}"))).unwrap()
    }

    /// Adds a patch's guest, and the parameters of its slots.
    pub fn set_routing(&mut self, full: &FullPatch) {
        let guest = full.guest.iter().map(|guest| ("guest".to_owned(), guest.to_json()));
        let slots = (1..).zip(&full.slot_params).filter_map(|(slot, param)| {
            Some((format!("slot{slot}.param"), param.as_ref()?.to_json()))
        });
        guest.chain(slots).for_each(|(key, text)| self.0["fields"][key] = text.into());
    }

    /// Replaces the scenes, their names and the arrangement.
    pub fn set_scenes(&mut self, settings: &Settings, names: &[String; SCENES]) {
        let fields = self.0["fields"].as_object_mut().expect("the state has fields");
        fields.retain(|key, _| !key.starts_with("scene") && key != "arrangement");
        let saved = scenes::to_fields(settings, names);
        fields.extend(saved.into_iter().map(|(key, text)| (key, text.into())));
    }

    /// Replaces a field.
    pub fn set_field(&mut self, key: &str, value: Value) {
        self.0["fields"][key] = value.to_string().into();
    }
}
