//! Fits a patch's slots to the guest, and says which slots will do nothing.

use fermata_dsp::settings::SlotCurve;
use fermata_dsp::{SCENES, SLOTS, Settings, scenes, table};
use fermata_guest::{Found, Guest, SlotLookup};
use fermata_patch::FullPatch;
use fermata_patch::scenes::variants;

use crate::error::{Error, Result};
use crate::ever;

/// Forgets the ID of each parameter that also has a name. In a plugin that the preset was not made
/// for, the ID would find some unrelated parameter.
pub(super) fn forget_ids(full: &mut FullPatch) {
    let named = full.slot_params.iter_mut().flatten().filter(|param| !param.name.is_empty());
    named.for_each(|param| param.id = None);
}

/// Sets each slot whose value is `unstated` to its parameter's current value in the guest, and
/// marks the slot as stated. A slot whose parameter the guest does not yet have stays unstated.
pub(super) fn adopt_values(guest: &mut Guest, full: &mut FullPatch, unstated: &mut [bool; SLOTS]) {
    for (slot, parameter) in SlotLookup::new(guest.parameters(), &full.slot_params).in_use() {
        if std::mem::take(&mut unstated[slot]) {
            let normalized = guest.value(parameter.id).unwrap_or(parameter.default);
            let own = &mut full.patch.settings.slots[slot];
            own.set_value(parameter.travel_at(normalized, own.curve));
        }
    }
}

/// Sets each slot's parameter to its resting value, on which the guest's latency may depend.
pub(super) fn send_resting_values(guest: &mut Guest, full: &FullPatch) {
    let lookup = SlotLookup::new(guest.parameters(), &full.slot_params);
    let values = lookup.resting_values(&full.patch.settings.slots);
    if !values.is_empty() {
        guest.set(&values);
    }
}

/// Fails if any slot's parameter is missing. Otherwise it stores each parameter's own name and ID
/// in `full`, and returns a warning for each slot that will not do what its settings say.
pub(super) fn check(lookup: &SlotLookup, full: &mut FullPatch) -> Result<Vec<String>> {
    let (mut errors, mut warnings) = (Vec::new(), Vec::new());
    for (slot, found) in lookup.found().iter().enumerate() {
        let number = slot + 1;
        match found {
            Found::Free => warnings.extend(keys_that_move(full, slot).iter().map(|key| {
                format!("{key} turns nothing; name a parameter with --set slot{number}.param=NAME")
            })),
            Found::Missing(cause) => errors.push(format!("slot{number}.param: {cause}")),
            Found::Taken { by, parameter } => {
                warnings.push(format!(
                    "slot{number} does nothing, because slot{} already turns \"{}\"",
                    by + 1,
                    parameter.name
                ));
                full.slot_params[slot] = Some(parameter.slot_param());
            }
            Found::Turns(parameter) => {
                let is_log = |played: Box<Settings>| played.slots[slot].curve == SlotCurve::Log;
                if !parameter.allows_log() && variants(&full.patch.settings).any(is_log) {
                    warnings.push(format!(
                        "slot{number}.curve: log needs a range above 0, so \"{}\" is turned linearly",
                        parameter.name
                    ));
                }
                full.slot_params[slot] = Some(parameter.slot_param());
            }
        }
    }
    if errors.is_empty() { Ok(warnings) } else { Err(Error::Request(errors.join("\n"))) }
}

/// The warning for a patch that has a guest or uses slots, and is rendered without a plugin.
pub(crate) fn unplayed_warning(full: &FullPatch) -> Option<String> {
    let is_used =
        |slot: usize| full.slot_params[slot].is_some() || !keys_that_move(full, slot).is_empty();
    match &full.guest {
        Some(guest) => Some(format!(
            "the preset's guest was not played, since a preset never loads a plugin by itself; add --plugin with the path of {:?}",
            guest.file
        )),
        None => (0..SLOTS).any(is_used).then(|| {
            "the slots turn nothing without a guest; add --plugin with the path of a .clap or a .vst3"
                .to_owned()
        }),
    }
}

/// The keys of the settings that move `slot`: the depths of the lanes that turn it, and its value in
/// each scene that gives it one.
fn keys_that_move(full: &FullPatch, slot: usize) -> Vec<String> {
    let (settings, number) = (&full.patch.settings, slot + 1);
    let lanes = ever::lanes(settings, |played, lane| {
        played.lanes[lane].on && played.slots[slot].depth(lane) != 0.0
    });
    let value = table::find(&format!("slot{number}.value")).expect("every slot has a value");
    let in_scenes = (0..SCENES).filter(|&scene| scenes::value(settings, scene, value).is_some());
    let depths = lanes.into_iter().map(|lane| format!("lane{}.to.slot{number}", lane + 1));
    depths.chain(in_scenes.map(|scene| format!("scene{}.set.{}", scene + 1, value.key))).collect()
}
