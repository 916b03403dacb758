//! Saves an instance's state for the host, and checks and repairs it on loading.
//!
//! The state is JSON in nice-plug's format, with each parameter under its key. A parameter that
//! this plugin does not list for the host, such as a slot outside a Rack, is saved only if it
//! differs from its default. The state also has the fields `format`, `preset`, `window` and
//! `cv_on_by_default`, and one for each saved list, such as `lane1.bank`. A patch with a guest adds
//! `guest`, and `slotN.param` for each slot in use. One with scenes adds `sceneN.set`, `sceneN.name`
//! and `arrangement`. Each field is a separate string, so that damage to one does not lose the
//! others.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use fermata_dsp::SLOTS;
use fermata_patch::{Kind, Patch, SavedGuest, SlotParam, lists, scenes};
use nice_plug::plugin::{ParamValue, PluginState};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::parameters::{Parameter, Parameters};
use crate::plugins::VERSION;
use crate::sync::lock;

/// The version of the saved state's format. Raise it only when a stored value changes its meaning,
/// and convert older states in [`load`]. Adding a key needs no new version: older releases ignore
/// the key, and newer ones use its default if it is missing.
const FORMAT: u64 = 1;

/// The most bytes of saved state that are read from a host.
pub const MAX_BYTES: u64 = 1 << 28;
/// The largest guest state that is saved. Base64 makes it a third larger, and the result must stay
/// under [`MAX_BYTES`].
pub const MAX_GUEST_BYTES: usize = 180 << 20;

type Fields = BTreeMap<String, String>;

#[derive(Serialize, Deserialize, Default)]
#[serde(default)]
struct Words {
    name: String,
    author: String,
    description: String,
    tags: Vec<String>,
}

/// Saves the parameters, with `guest` as the patch's guest.
pub fn save(parameters: &Parameters, guest: Option<Arc<SavedGuest>>) -> Vec<u8> {
    let entry = |one: &Parameter| {
        let plain = parameters.values.get(one);
        let stored = match one.setting.kind {
            Kind::Switch => ParamValue::Bool(plain != 0.0),
            Kind::Choice(_) | Kind::Integer { .. } => ParamValue::I32(plain as i32),
            Kind::Number { .. } => ParamValue::F32(plain),
        };
        (one.setting.key.clone(), stored)
    };
    let is_worth_saving = |one: &&Parameter| {
        parameters.values.listing.contains(one)
            || parameters.values.get(one) != parameters.values.listing.default_of(one)
    };
    let params = Parameter::all().iter().filter(is_worth_saving).map(entry).collect();
    let fields = save_fields(parameters, guest);
    json(&PluginState { version: VERSION.into(), params, fields }).into()
}

/// Loads a state and returns `true`. If the JSON is damaged or the format is newer than this
/// release's, changes nothing and returns `false`.
pub fn load(parameters: &Parameters, bytes: &[u8]) -> bool {
    let Ok(state) = serde_json::from_slice::<PluginState>(bytes) else { return false };
    parameters.together(|| {
        let is_known = load_fields(parameters, &state.fields);
        for one in Parameter::all().iter().filter(|_| is_known) {
            let found = repaired(one, state.params.get(&one.setting.key));
            let default = || parameters.values.listing.default_of(one);
            parameters.values.load(one, found.unwrap_or_else(default));
        }
        is_known
    })
}

/// The stored value, clamped to the parameter's range. Returns `None` if the value is missing or
/// of the wrong type.
fn repaired(parameter: &Parameter, found: Option<&ParamValue>) -> Option<f32> {
    let (min, max) = parameter.range;
    Some(match (parameter.setting.kind, found) {
        (Kind::Switch, Some(ParamValue::Bool(on))) => u8::from(*on).into(),
        (Kind::Number { .. }, Some(ParamValue::F32(plain))) if !plain.is_nan() => {
            plain.clamp(min, max)
        }
        (_, Some(ParamValue::I32(step))) if parameter.is_spare(*step as f32) => *step as f32,
        (Kind::Choice(_) | Kind::Integer { .. }, Some(ParamValue::I32(step))) => {
            parameter.plain((*step).into())
        }
        _ => return None,
    })
}

pub fn save_fields(parameters: &Parameters, guest: Option<Arc<SavedGuest>>) -> Fields {
    let patch = parameters.patch();
    let words = Words {
        name: patch.name.clone(),
        author: patch.author.clone(),
        description: patch.description.clone(),
        tags: patch.tags.clone(),
    };
    let mut fields = Fields::from([
        ("cv_on_by_default".into(), json(&parameters.has_cv_on_by_default.load(Relaxed))),
        ("format".into(), json(&FORMAT)),
        ("preset".into(), json(&words)),
        ("window".into(), lock(&parameters.window).clone()),
    ]);
    fields.extend(lists().iter().map(|list| (list.key.clone(), list.to_json(&patch.settings))));
    fields.extend(scenes::to_fields(&patch.settings, &parameters.scene_names()));
    fields.extend(guest.map(|guest| ("guest".into(), guest.to_json())));
    for (slot, param) in parameters.routing().slot_params.into_iter().enumerate() {
        fields.extend(param.map(|param| (slot_key(slot), param.to_json())));
    }
    fields
}

/// Loads the parts of a saved state that are not parameters: the patch's text, lists, scenes and
/// guest, the window's size, and whether the CV outputs are on by default. If the format is newer
/// than this release's, changes nothing and returns `false`.
pub fn load_fields(parameters: &Parameters, fields: &Fields) -> bool {
    if read::<u64>(fields, "format") > Some(FORMAT) {
        return false;
    }
    let mut patch = Patch::default();
    if let Some(words) = read::<Words>(fields, "preset") {
        (patch.name, patch.author) = (words.name, words.author);
        (patch.description, patch.tags) = (words.description, words.tags);
    }
    for list in lists() {
        if let Some(items) = fields.get(&list.key).and_then(|text| list.parse_json(text)) {
            list.set(&mut patch.settings, &items);
        }
    }
    parameters.set_scene_names(scenes::load_fields(fields, &mut patch.settings));
    parameters.set_extras(&patch);
    let guest = fields.get("guest").and_then(|text| SavedGuest::from_json(text));
    parameters.set_guest(guest.map(Arc::new));
    for slot in 0..SLOTS {
        let param = fields.get(&slot_key(slot)).and_then(|text| SlotParam::from_json(text));
        parameters.set_slot_param(slot, param);
    }
    *lock(&parameters.window) = fields.get("window").cloned().unwrap_or_default();
    // A state without `cv_on_by_default` comes from an early release, whose CV outputs were on by
    // default. The flag is never cleared, so that loading a newer preset into such a song does not
    // silence its CV.
    let has_cv_on = read(fields, "cv_on_by_default") != Some(false);
    parameters.has_cv_on_by_default.fetch_or(has_cv_on, Relaxed);
    true
}

fn slot_key(slot: usize) -> String {
    format!("slot{}.param", slot + 1)
}

fn json(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("numbers, text and lists are JSON")
}

fn read<T: DeserializeOwned>(fields: &Fields, key: &str) -> Option<T> {
    serde_json::from_str(fields.get(key)?).ok()
}

/// Tries to load arbitrary bytes. If they load, checks that the state saved from them loads too,
/// and saves to the same bytes again.
pub fn fuzz_state(bytes: &[u8]) {
    let (parameters, _) = Parameters::new(&Patch::default(), crate::parameters::Listing::WithSlots);
    let save = |parameters: &Parameters| save(parameters, parameters.routing().guest);
    if load(&parameters, bytes) {
        let saved = save(&parameters);
        assert!(load(&parameters, &saved) && save(&parameters) == saved);
    }
}
