//! Finds the guest's parameter that each slot names, and says which slots will do nothing.

use fermata_dsp::settings::SlotCurve;
use fermata_dsp::{LANES, SLOTS};
use fermata_guest::{Guest, Parameter, Target, Targets, find_parameter};
use fermata_patch::{FullPatch, SlotParam};

use crate::error::{Error, Result};

/// Forgets the ID of each parameter that also has a name. In a plugin that the preset was not made
/// for, the ID would find some unrelated parameter.
pub(super) fn forget_ids(full: &mut FullPatch) {
    let named = full.slot_params.iter_mut().flatten().filter(|param| !param.name.is_empty());
    named.for_each(|param| param.id = None);
}

/// Gives each slot whose value is `unstated` the value that the guest has, and marks it as stated.
/// A slot whose parameter is not there yet is left for later.
pub(super) fn adopt_values(guest: &mut Guest, full: &mut FullPatch, unstated: &mut [bool; SLOTS]) {
    for (slot, is_unstated) in unstated.iter_mut().enumerate().filter(|(_, is)| **is) {
        let Some(Ok(parameter)) = parameter_of(guest, &full.slot_params[slot]) else { continue };
        let normalized = guest.value(parameter.id).unwrap_or(parameter.default);
        let own = &mut full.patch.settings.slots[slot];
        own.set_value(parameter.travel_at(normalized, own.curve));
        *is_unstated = false;
    }
}

/// Sets each slot's parameter to its resting value, on which the guest's latency may depend.
pub(super) fn send_resting_values(guest: &mut Guest, full: &FullPatch) {
    let targets = targets(guest, &full.slot_params);
    let slots = targets.iter().zip(&full.patch.settings.slots);
    let mut values = Vec::<fermata_guest::Value>::new();
    for value in
        slots.filter_map(|(target, slot)| Some((*target)?.value_at(slot.value(), slot.curve)))
    {
        if values.iter().all(|earlier| earlier.id != value.id) {
            values.push(value);
        }
    }
    if !values.is_empty() {
        guest.set(&values);
    }
}

/// What each slot turns. A slot whose parameter is missing turns nothing.
pub(super) fn targets(guest: &Guest, params: &[Option<SlotParam>; SLOTS]) -> Targets {
    params.each_ref().map(|param| Some(Target::from(&parameter_of(guest, param)?.ok()?)))
}

/// Refuses every slot whose parameter is missing, and gives the others the guest's own name and ID.
/// Returns a warning for each slot that will not do what its settings say.
pub(super) fn check(guest: &Guest, full: &mut FullPatch) -> Result<Vec<String>> {
    let (mut errors, mut warnings) = (Vec::new(), Vec::new());
    for slot in 0..SLOTS {
        let number = slot + 1;
        let parameter = match parameter_of(guest, &full.slot_params[slot]) {
            Some(Ok(parameter)) => parameter,
            Some(Err(cause)) => {
                errors.push(format!("slot{number}.param: {cause}"));
                continue;
            }
            None => {
                warnings.extend(lanes_on(full, slot).map(|lane| format!(
                    "lane{}.to.slot{number} turns nothing; name a parameter with --set slot{number}.param=NAME",
                    lane + 1
                )));
                continue;
            }
        };
        let own = Some(SlotParam::new(&parameter.name, Some(parameter.id)));
        if let Some(first) = full.slot_params[..slot].iter().position(|earlier| *earlier == own) {
            warnings.push(format!(
                "slot{number} does nothing, because slot{} already turns \"{}\"",
                first + 1,
                parameter.name
            ));
        } else if full.patch.settings.slots[slot].curve == SlotCurve::Log && !parameter.allows_log()
        {
            warnings.push(format!(
                "slot{number}.curve: log needs a range above 0, so \"{}\" is turned linearly",
                parameter.name
            ));
        }
        full.slot_params[slot] = own;
    }
    if errors.is_empty() { Ok(warnings) } else { Err(Error::Request(errors.join("\n"))) }
}

/// The warning for a patch that has a guest or uses slots, and is rendered without a plugin.
pub(crate) fn unplayed_warning(full: &FullPatch) -> Option<String> {
    let is_used =
        |slot: usize| full.slot_params[slot].is_some() || lanes_on(full, slot).next().is_some();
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

/// The lanes that are on and have a depth for `slot`.
fn lanes_on(full: &FullPatch, slot: usize) -> impl Iterator<Item = usize> {
    let settings = &full.patch.settings;
    (0..LANES)
        .filter(move |&lane| settings.lanes[lane].on && settings.slots[slot].depth(lane) != 0.0)
}

/// The parameter that a slot names, or `None` if the slot is free.
fn parameter_of(
    guest: &Guest,
    param: &Option<SlotParam>,
) -> Option<std::result::Result<Parameter, fermata_guest::Error>> {
    param.as_ref().map(|param| find_parameter(guest.parameters(), &param.name, param.id).cloned())
}
