//! Finds each slot's parameter in the guest, and updates the slots' settings when the guest's knobs
//! are turned.
//!
//! A slot's *resting value*, its value before the lanes move it, is stored by Fermata. The guest
//! knows only the last value that it was sent, which includes the lanes' movement. So when a
//! parameter is removed from a slot, Fermata sets the parameter back to the resting value.

use std::sync::Arc;

use fermata_dsp::settings::{Slot, SlotCurve};
use fermata_dsp::{Choice, LANES, SLOTS};
use fermata_editor::rack::{SlotPosition, SlotView};
use fermata_guest::{Found, Guest, Parameter, SlotLookup, Target, Targets, Value, find_parameter};
use fermata_patch::SlotParam;

use crate::parameters::{Parameters, Routing, SlotParameters};

/// At how many evenly spaced positions of a slot the guest is asked for its parameter's text. The
/// editor shows these texts, because it cannot call the guest itself.
const TEXTS: usize = 201;
/// The words that mark a frequency, in a parameter's name or in its text.
const FREQUENCY_WORDS: [&str; 4] = ["hz", "freq", "cutoff", "crossover"];

pub struct Slots {
    parameters: Arc<Parameters>,
    lookup: SlotLookup,
    /// Each slot's value, curve and depths when they were last read.
    settings: [Slot; SLOTS],
    /// What the editor shows for each slot that turns a parameter.
    views: [SlotView; SLOTS],
    /// The values to restore to parameters that have been removed from their slots. Each is set at
    /// once, and again when the audio thread has learnt of the removal, because that thread may
    /// send one more modulated value in between.
    restored: Vec<Value>,
}

impl Slots {
    pub fn new(parameters: Arc<Parameters>) -> Self {
        let (lookup, settings, views, restored) = Default::default();
        Self { parameters, lookup, settings, views, restored }
    }

    /// Looks up the parameter that `routing` names for each slot, and returns the parameters in the
    /// form that the audio thread uses. A parameter that has just been assigned to a slot, or
    /// removed from one, is set to that slot's resting value (its value without the lanes).
    pub fn find(
        &mut self,
        guest: &mut Guest,
        routing: &Routing,
        settings: [Slot; SLOTS],
    ) -> Targets {
        let before = self.resting_values();
        self.lookup.update(guest.parameters(), &routing.slot_params);
        (self.settings, self.views) = (settings, Default::default());

        let exists = |id: u32| guest.parameters().iter().any(|parameter| parameter.id == id);
        self.restored.extend(&before);
        self.restored.retain(|value| self.lookup.slot_of(value.id).is_none() && exists(value.id));
        let is_new = |value: &Value| before.iter().all(|old| old.id != value.id);
        let new = self.resting_values().into_iter().filter(is_new);
        let values = Vec::from_iter(self.restored.iter().copied().chain(new));
        if !values.is_empty() {
            guest.set(&values);
        }
        self.lookup.targets()
    }

    /// The name and the ID of a slot's parameter, as the guest has them.
    pub fn full_name(&self, slot: usize) -> Option<SlotParam> {
        self.lookup.parameter(slot).map(Parameter::slot_param)
    }

    /// Sets each parameter that was removed from a slot back to its unmodulated value, one last
    /// time. Call this once the audio thread has stopped turning those parameters.
    pub fn finish_restoring(&mut self, guest: &mut Guest) {
        if !self.restored.is_empty() {
            guest.set(&std::mem::take(&mut self.restored));
        }
    }

    /// Sets every slot's parameter to its value without the lanes' movement. The guest must not be
    /// playing, or the lanes would overwrite those values.
    pub fn rest(&self, guest: &mut Guest) {
        guest.set(&self.resting_values());
    }

    /// Cancels the pending reset of a parameter that was removed from its slot. Call this when the
    /// parameter has been turned since, so that its new value is not overwritten.
    pub fn cancel_restoring(&mut self, id: u32) {
        self.restored.retain(|value| value.id != id);
    }

    /// Stores the slots' current `settings`. Where a slot's value or curve has changed, asks the
    /// guest for the texts that the editor shows. Returns whether it asked for any.
    pub fn read(&mut self, guest: &mut Guest, settings: [Slot; SLOTS]) -> bool {
        let old_settings = std::mem::replace(&mut self.settings, settings);
        let mut has_new_texts = false;
        for (index, parameter) in self.lookup.in_use() {
            let (before, slot) = (old_settings[index], settings[index]);
            let mut text_at =
                |travel| text_of(guest, parameter, SlotPosition { travel, curve: slot.curve });
            let view = &mut self.views[index];
            let is_new = view.texts.is_empty() || before.curve != slot.curve;
            if is_new {
                view.texts = (0..TEXTS).map(|at| text_at(at as f64 / (TEXTS - 1) as f64)).collect();
                (view.allows_log, view.steps) = (parameter.allows_log(), parameter.steps);
            }
            if is_new || before.value() != slot.value() {
                view.resting_text = text_at(slot.value());
                has_new_texts = true;
            }
        }
        has_new_texts
    }

    pub fn views(&self) -> [SlotView; SLOTS] {
        let idle = |problem| SlotView { problem: Some(problem), ..SlotView::default() };
        std::array::from_fn(|slot| match &self.lookup.found()[slot] {
            Found::Free => SlotView::default(),
            Found::Turns(_) => self.views[slot].clone(),
            Found::Taken { by, .. } => idle(format!("slot {} already turns it", by + 1)),
            Found::Missing(error) => idle(error.to_string()),
        })
    }

    /// Assigns the parameter `id` to the first free slot, and sets that slot to the parameter's
    /// current value.
    pub fn add(&mut self, guest: &mut Guest, id: u32) -> Result<(), String> {
        let found = find_parameter(guest.parameters(), "", Some(id));
        let parameter = found.map_err(|error| error.to_string())?.clone();
        if let Some(slot) = self.slot_of(id) {
            return Err(format!("slot {} already turns {}", slot + 1, parameter.name));
        }
        let free = self.parameters.routing().slot_params.iter().position(Option::is_none);
        let slot = free.ok_or_else(|| format!("all {SLOTS} slots are in use"))?;

        let normalized = guest.value(id).unwrap_or(parameter.default);
        let text = guest.text(Value { id, normalized }).unwrap_or_default();
        let words = format!("{} {text}", parameter.name).to_lowercase();
        let is_log = parameter.allows_log()
            && parameter.range.1 >= 4.0 * parameter.range.0
            && FREQUENCY_WORDS.iter().any(|word| words.contains(word));
        let curve = if is_log { SlotCurve::Log } else { SlotCurve::Linear };
        self.parameters.together(|| {
            self.parameters.set_slot_param(slot, Some(parameter.slot_param()));
            self.place(slot, parameter.travel_at(normalized, curve), curve);
        });
        self.settings[slot] = self.parameters.slots()[slot];
        self.views[slot] = SlotView::default();
        self.lookup.assign(slot, parameter);
        Ok(())
    }

    /// Sets a slot's resting value from text in the guest's own unit.
    pub fn type_value(&self, guest: &mut Guest, slot: usize, text: &str) -> Result<(), String> {
        self.move_rest(parse(guest, self.parameter(slot)?, text)?);
        Ok(())
    }

    /// Tells the editor where a slot with this `curve` would be for `text`, without moving the slot.
    pub fn parse_value(
        &mut self,
        guest: &mut Guest,
        slot: usize,
        text: &str,
        curve: SlotCurve,
        ticket: u64,
    ) -> Result<(), String> {
        let parameter = self.parameter(slot)?;
        let travel = parameter.travel_at(parse(guest, parameter, text)?.normalized, curve);
        self.views[slot].parsed = Some((ticket, travel));
        Ok(())
    }

    /// Tells the editor the guest's text for a slot at `position`, without moving the slot.
    pub fn format_value(&mut self, guest: &mut Guest, slot: usize, position: SlotPosition) {
        if let Some(parameter) = self.lookup.parameter(slot) {
            self.views[slot].formatted = Some((position, text_of(guest, parameter, position)));
        }
    }

    /// Changes a slot's curve, and adjusts the slot's value so that the guest's parameter does not
    /// move.
    pub fn set_curve(&self, slot: usize, curve: SlotCurve) {
        if let Some(parameter) = self.lookup.parameter(slot) {
            let old = self.settings[slot];
            let travel =
                parameter.travel_at(parameter.normalized_at(old.value(), old.curve), curve);
            self.parameters.together(|| self.place(slot, travel, curve));
        }
    }

    /// Sets each slot's value to its parameter's current value in the guest, if the parameter's ID
    /// satisfies `matches`.
    pub fn adopt(&self, guest: &mut Guest, matches: impl Fn(u32) -> bool) {
        for id in self.lookup.in_use().map(|(_, one)| one.id).filter(|id| matches(*id)) {
            if let Some(normalized) = guest.value(id) {
                self.move_rest(Value { id, normalized });
            }
        }
    }

    /// Sets a slot so that its parameter is at `value` before the lanes move it. Does nothing if
    /// the parameter has no slot.
    pub fn move_rest(&self, value: Value) {
        if let Some((slot, parameter)) = self.lookup.in_use().find(|(_, one)| one.id == value.id) {
            let curve = self.settings[slot].curve;
            self.place(slot, parameter.travel_at(value.normalized, curve), curve);
        }
    }

    /// Sets a slot's resting value and its curve, as a gesture that the host can record.
    fn place(&self, slot: usize, travel: f64, curve: SlotCurve) {
        let (values, own) = (&self.parameters.values, SlotParameters::of(slot));
        for (parameter, value) in [(own.curve, curve.index() as f64), (own.value, travel)] {
            // No `begin_edit` is needed: an edit outside a gesture is reported to the host as a
            // complete gesture.
            if values.get(parameter) != parameter.plain(value) {
                values.edit(parameter, parameter.plain(value));
            }
        }
    }

    /// Whether the parameter is in a slot that no lane moves.
    pub fn is_still(&self, id: u32) -> bool {
        let is_still = |slot: usize| (0..LANES).all(|lane| self.settings[slot].depth(lane) == 0.0);
        self.slot_of(id).is_some_and(is_still)
    }

    /// Whether a lane moves any slot that is in use.
    pub fn any_moves(&self) -> bool {
        self.lookup.in_use().any(|(_, parameter)| !self.is_still(parameter.id))
    }

    pub fn slot_of(&self, id: u32) -> Option<usize> {
        self.lookup.slot_of(id)
    }

    fn resting_values(&self) -> Vec<Value> {
        self.lookup.resting_values(&self.settings)
    }

    fn parameter(&self, slot: usize) -> Result<&Parameter, &'static str> {
        self.lookup.parameter(slot).ok_or("the slot turns no parameter")
    }
}

/// The guest's text for `parameter` when its slot is at `position`, or else the plain number.
fn text_of(guest: &mut Guest, parameter: &Parameter, position: SlotPosition) -> String {
    let value = Target::from(parameter).value_at(position.travel, position.curve);
    guest.text(value).unwrap_or_else(|| format!("{:.3}", parameter.plain(value.normalized)))
}

/// Reads `text` in the guest's own unit, or else as a plain number.
fn parse(guest: &mut Guest, parameter: &Parameter, text: &str) -> Result<Value, String> {
    let (id, (min, max)) = (parameter.id, parameter.range);
    let as_number = || Some((text.trim().parse::<f64>().ok()? - min) / (max - min));
    let parsed = guest.parse(id, text).or_else(as_number).filter(|value| value.is_finite());
    let refusal = || format!("\"{text}\" is not a value of {}", parameter.name);
    Ok(Value { id, normalized: parsed.ok_or_else(refusal)? })
}
