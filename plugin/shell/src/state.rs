//! Saves an instance's state for the host, and checks and repairs it on loading.
//!
//! The state is JSON in nice-plug's format, with each parameter under its key. A parameter that
//! this plugin does not list for the host, such as a slot outside a Rack, is saved only if it
//! differs from its default. The state also has the fields `format`, `preset`, `window` and
//! `cv_on_by_default`, and one for each saved list, such as `lane1.bank`. A patch with a guest adds
//! `guest`, and `slotN.param` for each slot in use. One with scenes adds `sceneN.set`, `sceneN.name`
//! and `arrangement`. Each field is a separate string, so that damage to one does not lose the
//! others. The side of an A/B comparison that is not playing adds fields that begin with `ab.`.

mod fields;
mod other_side;

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use fermata_patch::{Kind, SavedGuest};
use nice_plug::plugin::{ParamValue, PluginState};

use self::fields::{Fields, json, read};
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
    let mut full = Box::new(parameters.full_patch());
    let free_bytes =
        MAX_GUEST_BYTES.saturating_sub(guest.as_ref().map_or(0, |own| own.state.len()));
    let loaded_guest = std::mem::replace(&mut full.guest, guest);
    let mut fields = fields::of_patch(&full);
    fields.extend([
        ("cv_on_by_default".into(), json(&parameters.has_cv_on_by_default.load(Relaxed))),
        ("format".into(), json(&FORMAT)),
        ("window".into(), lock(&parameters.window).clone()),
    ]);
    let other = lock(&parameters.other_side).clone();
    if let Some(other) = other {
        fields.extend(other_side::save(&other, loaded_guest.as_ref(), free_bytes));
    }
    fields
}

/// Loads the parts of a saved state that are not parameters: the patch's text, lists, scenes and
/// guest, the other side of A/B, the window's size, and whether the CV outputs are on by default. If the format is newer
/// than this release's, changes nothing and returns `false`.
pub fn load_fields(parameters: &Parameters, fields: &Fields) -> bool {
    if read::<u64>(fields, "format") > Some(FORMAT) {
        return false;
    }
    let full = fields::to_patch(fields);
    parameters.set_scene_names(full.scene_names.clone());
    parameters.set_extras(&full.patch);
    parameters.set_guest(full.guest.clone());
    for (slot, param) in full.slot_params.iter().enumerate() {
        parameters.set_slot_param(slot, param.clone());
    }
    *lock(&parameters.other_side) = other_side::load(fields, full.guest).map(Arc::new);
    *lock(&parameters.window) = fields.get("window").cloned().unwrap_or_default();
    // A state without `cv_on_by_default` comes from an early release, whose CV outputs were on by
    // default. The flag is never cleared, so that loading a newer preset into such a song does not
    // silence its CV.
    let has_cv_on = read(fields, "cv_on_by_default") != Some(false);
    parameters.has_cv_on_by_default.fetch_or(has_cv_on, Relaxed);
    true
}

/// Tries to load arbitrary bytes. If they load, checks that the state saved from them loads too,
/// and saves to the same bytes again.
pub fn fuzz_state(bytes: &[u8]) {
    let (parameters, _) =
        Parameters::new(&Default::default(), crate::parameters::Listing::WithSlots);
    let save = |parameters: &Parameters| save(parameters, parameters.routing().guest);
    if load(&parameters, bytes) {
        let saved = save(&parameters);
        assert!(load(&parameters, &saved) && save(&parameters) == saved);
    }
}
