//! The fields in which a song stores its scenes: `sceneN.set`, `sceneN.name` and `arrangement`. Each
//! holds JSON. A scene's settings are stored by key, and a choice by its name, so that they mean the
//! same in a release that has more settings or more choices.

use std::collections::BTreeMap;

use fermata_dsp::table::{self, Kind, Setting};
use fermata_dsp::{SCENES, Settings, scenes};
use serde_json::value::RawValue;
use serde_json::{Map, Value};

use crate::lists::{ARRANGEMENT, json};

/// The fields for the scenes in `settings` and their `names`. A field that would be empty is left
/// out.
pub fn to_fields(settings: &Settings, names: &[String; SCENES]) -> BTreeMap<String, String> {
    let mut fields = BTreeMap::new();
    for (scene, name) in names.iter().enumerate() {
        let entry =
            |(setting, value): (&Setting, f64)| (setting.key.clone(), saved(setting, value));
        let set = Map::from_iter(scenes::contents(settings, scene).map(entry));
        if !set.is_empty() {
            fields.insert(key(scene, "set"), Value::from(set).to_string());
        }
        if !name.is_empty() {
            fields.insert(key(scene, "name"), Value::from(name.as_str()).to_string());
        }
    }
    let stretches = (ARRANGEMENT.get)(settings, 0);
    if !stretches.is_empty() {
        fields.insert(ARRANGEMENT.key.to_owned(), json::write(&ARRANGEMENT, &stretches));
    }
    fields
}

/// Replaces the scenes and the arrangement in `settings` with those in a song's `fields`, and
/// returns the scenes' names. A setting, a name or a stretch that is damaged or unknown is left out,
/// and the rest still loads. A setting's number that is out of range is clamped.
pub fn load_fields(fields: &BTreeMap<String, String>, settings: &mut Settings) -> [String; SCENES] {
    let field = |key: &str| fields.get(key).map_or("", String::as_str);
    for scene in 0..SCENES {
        settings.scenes.clear_scene(scene);
        let set = serde_json::from_str::<BTreeMap<String, &RawValue>>(field(&key(scene, "set")));
        for (key, value) in set.unwrap_or_default() {
            if let Some((setting, value)) = read_setting(&key, value) {
                let _ = scenes::set(settings, scene, setting, value);
            }
        }
    }
    let stretches = json::read(&ARRANGEMENT, field(ARRANGEMENT.key));
    ARRANGEMENT.set(settings, 0, &stretches.unwrap_or_default());
    std::array::from_fn(|scene| {
        serde_json::from_str(field(&key(scene, "name"))).unwrap_or_default()
    })
}

fn key(scene: usize, part: &str) -> String {
    format!("scene{}.{part}", scene + 1)
}

fn saved(setting: &Setting, value: f64) -> Value {
    match setting.kind {
        Kind::Switch => Value::from(value != 0.0),
        Kind::Choice(names) => Value::from(names[value as usize]),
        Kind::Integer { .. } => Value::from(value as i64),
        Kind::Number { .. } => Value::from(value),
    }
}

fn read_setting(key: &str, value: &RawValue) -> Option<(&'static Setting, f64)> {
    let setting = table::find(key)?.whole();
    let value = serde_json::from_str::<Value>(value.get()).ok()?;
    let number = match setting.kind {
        Kind::Switch => value.as_bool()?.into(),
        Kind::Choice(names) => names.iter().position(|name| value == *name)? as f64,
        Kind::Integer { .. } | Kind::Number { .. } => value.as_f64()?,
    };
    Some((setting, number))
}
