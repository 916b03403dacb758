//! The names and the value texts of slots. A slot is named after the guest's parameter that it
//! turns, and its value is shown in the guest's own words.
//!
//! Every knob gets the text of its value from here, so a slot's knob and its depths can use the
//! ordinary widgets. For a setting that belongs to no slot, these functions return the name, help
//! and text from the table of settings, or the text from [`feature_range`].

use std::sync::Arc;

use fermata_dsp::settings::SlotCurve;
use fermata_dsp::{SCENES, SLOTS, Settings, scenes};
use fermata_patch::{SavedGuest, Setting};

use crate::handles::{lane, slot};
use crate::rack::{Request, SlotView, Status};
use crate::session::Session;
use crate::{feature_range, plain, scene_slots};

/// If a parameter has more steps than this, the wheel and the arrow keys move it as if it were
/// continuous, and not one step at a time.
const MAX_NUDGED_STEPS: u32 = 128;

/// The name of the parameter that a slot turns.
pub fn name(session: &Session, slot: usize) -> String {
    let param = session.full_patch().slot_params[slot].as_ref();
    let id = param.and_then(|param| param.id);
    let mut name = param.map(|param| plain::name(&param.name)).unwrap_or_default();
    if name.is_empty() {
        let parameters = session.rack().map_or(&[][..], |rack| &rack.parameters);
        let listed = parameters.iter().find(|parameter| Some(parameter.id) == id);
        name = listed.map(|parameter| plain::name(&parameter.name)).unwrap_or_default();
    }
    match id {
        _ if !name.is_empty() => name,
        Some(id) => format!("Parameter {id}"),
        None => format!("Slot {}", slot + 1),
    }
}

/// What the guest says of a slot, if the guest is playing and has the slot's parameter.
pub fn view<'a>(session: &'a Session, slot: usize) -> Option<&'a SlotView> {
    let rack = session.rack().filter(|rack| matches!(rack.status, Status::Playing { .. }))?;
    Some(&rack.slots[slot]).filter(|view| view.problem.is_none())
}

/// Why a slot turns nothing, such as that the guest has no such parameter.
pub fn problem(session: &Session, slot: usize) -> Option<String> {
    session.rack()?.slots[slot].problem.as_deref().map(plain::message)
}

/// The parameter's value at `travel` in the guest's own text, or else as a percentage.
pub fn reading_at(session: &Session, slot: usize, travel: f64) -> String {
    let texts = view(session, slot).map_or(&[][..], |view| &view.texts);
    let place = (travel * texts.len().saturating_sub(1) as f64).round() as usize;
    let text = texts.get(place).map(|text| plain::reading(text)).filter(|text| !text.is_empty());
    text.unwrap_or_else(|| format!("{:.0} %", 100.0 * travel))
}

/// Whether no slot is free.
pub fn are_all_taken(session: &Session) -> bool {
    session.slots_in_use().count() == SLOTS
}

/// Frees a slot, resets its curve and its depths, and takes it out of every scene. Its resting
/// value is not reset, because the Rack returns the parameter to that value.
pub fn clear(session: &mut Session, slot: usize) {
    session.free_slot(slot);
    let others = fermata_patch::settings().iter().filter(|setting| setting.slot() == Some(slot));
    for setting in others.filter(|setting| setting.index != slot::value(slot).index) {
        session.on_knobs(|session| session.set(setting, setting.default()));
    }
    let mut after = *session.knobs();
    remove_from_scenes(&mut after, |own| own == slot);
    session.set_scenes(&after.scenes);
}

/// Takes the settings of each slot that `is_removed` out of every scene.
pub fn remove_from_scenes(settings: &mut Settings, is_removed: impl Fn(usize) -> bool) {
    for scene in 0..SCENES {
        let held = Vec::from_iter(scenes::contents(settings, scene).map(|(setting, _)| setting));
        for setting in held.into_iter().filter(|setting| setting.slot().is_some_and(&is_removed)) {
            scenes::remove(settings, scene, setting);
        }
    }
}

/// Changes or removes the guest, and clears the slots, which name the old guest's parameters.
pub fn replace_guest(session: &mut Session, guest: Option<Arc<SavedGuest>>) {
    (0..SLOTS).for_each(|slot| clear(session, slot));
    session.set_guest(guest);
}

/// If `setting` is a slot's resting value, returns that slot.
pub fn rested_by(setting: &Setting) -> Option<usize> {
    setting.slot().filter(|&slot| slot::value(slot).index == setting.index)
}

/// Like [`rested_by`], but only if the guest supplies text for that slot's values.
fn read_by_guest(session: &Session, setting: &Setting) -> Option<usize> {
    let has_text = |view: &SlotView| !view.resting_text.is_empty() || !view.texts.is_empty();
    rested_by(setting).filter(|&slot| view(session, slot).is_some_and(has_text))
}

/// A control's name in the help line.
pub fn title(session: &Session, setting: &Setting) -> String {
    match (setting.slot(), setting.lane) {
        (None, _) => setting.name.clone(),
        (Some(slot), None) => name(session, slot),
        (Some(slot), Some(lane)) => format!("Lane {} to {}", lane + 1, name(session, slot)),
    }
}

/// What the help line says of a control.
pub fn help(session: &Session, setting: &Setting) -> String {
    match (setting.slot().and_then(|slot| problem(session, slot)), rested_by(setting)) {
        (Some(problem), _) => problem,
        (None, Some(_)) => {
            format!("Rests at {}. Drop a lane here to turn it.", reading(session, setting))
        }
        (None, None) if lane::KEYS_STEPS.is(setting) || lane::LOOP_STEPS.is(setting) => {
            format!("{} You can type a length such as 2 bars.", setting.help)
        }
        (None, None) => setting.help.to_owned(),
    }
}

/// The text of a setting at `value`, without any help from a guest.
pub fn format(session: &Session, setting: &Setting, value: f64) -> String {
    feature_range::format_db(session, setting, value).unwrap_or_else(|| setting.format(value))
}

/// A setting's present value as text.
pub fn reading(session: &Session, setting: &Setting) -> String {
    let Some(slot) = rested_by(setting) else {
        return format(session, setting, session.get(setting));
    };
    let position = scene_slots::position(session.settings(), slot);
    // The guest's resting text is for the knob's own value, and not for that of an open scene.
    let is_resting = position == scene_slots::position(session.knobs(), slot);
    let text = view(session, slot).and_then(|view| match is_resting {
        true => Some(view.resting_text.as_str()),
        false => view.text_at(position),
    });
    text.map(plain::reading)
        .filter(|text| !text.is_empty())
        .unwrap_or_else(|| reading_at(session, slot, session.get(setting)))
}

/// Sets a setting from typed text. Returns false if the text is not a valid value. If the guest
/// supplies the text for a slot's values, the guest also parses the typed text. The result is then
/// true, and the Rack reports any refusal later, in a message.
pub fn enter(session: &mut Session, setting: &'static Setting, text: &str) -> bool {
    // Do nothing if the user has left the text of a slot or a level unchanged. That text is rounded,
    // so applying it would move the parameter.
    let level = feature_range::parse_db(session, setting, text);
    if (rested_by(setting).is_some() || level.is_some()) && text == reading(session, setting) {
        return true;
    }
    if let Some(slot) = read_by_guest(session, setting) {
        session.ask_rack(Request::TypeValue { slot, text: text.trim().to_owned() });
        return true;
    }
    level.or_else(|| setting.parse(text)).map(|value| session.turn(setting, value)).is_some()
}

/// If `setting` is the resting value of a slot whose parameter is stepped, returns that value moved
/// `by` whole steps. Returns `None` for any other setting, and also if the slot's curve is not
/// linear or the parameter has too many steps.
pub fn stepped(session: &Session, setting: &Setting, by: i32) -> Option<f64> {
    let slot = rested_by(setting)?;
    let is_even = session.settings().slots[slot].curve == SlotCurve::Linear;
    let steps = Some(view(session, slot)?.steps);
    let steps = f64::from(steps.filter(|steps| is_even && (1..=MAX_NUDGED_STEPS).contains(steps))?);
    Some(((session.get(setting) * steps).round() + f64::from(by)) / steps)
}
