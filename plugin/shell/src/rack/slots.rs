//! Finds each slot's parameter in the guest, and updates the slots' settings when the guest's knobs
//! are turned.
//!
//! A slot's *resting value*, its value before the lanes move it, is stored by Fermata. The guest
//! knows only the last value that it was sent, which includes the lanes' movement. So when a
//! parameter is removed from a slot, Fermata sets the parameter back to the resting value.

use std::sync::Arc;

use fermata_dsp::settings::{Slot, SlotCurve};
use fermata_dsp::{Choice, LANES, SLOTS};
use fermata_editor::rack::SlotView;
use fermata_guest::{Guest, Parameter, Target, Targets, Value, find_parameter};
use fermata_patch::SlotParam;

use crate::parameters::{Parameters, Routing, SlotParameters};

/// At how many evenly spaced positions of a slot the guest is asked for its parameter's text. The
/// editor shows these texts, because it cannot call the guest itself.
const TEXTS: usize = 201;
/// The words that mark a frequency, in a parameter's name or in its text.
const FREQUENCY_WORDS: [&str; 4] = ["hz", "freq", "cutoff", "crossover"];

/// A slot whose parameter has been found.
struct Found {
    parameter: Parameter,
    /// The slot's value, curve and depths when they were last read.
    slot: Slot,
    view: SlotView,
}

impl Found {
    fn resting_value(&self) -> Value {
        Target::from(&self.parameter).value_at(self.slot.value(), self.slot.curve)
    }
}

pub struct Slots {
    parameters: Arc<Parameters>,
    /// For each slot in use, its parameter or the reason that it has none.
    found: [Option<Result<Found, String>>; SLOTS],
    /// The values to restore to parameters that have been removed from their slots. Each is set at
    /// once, and again when the audio thread has learnt of the removal, because that thread may
    /// send one more modulated value in between.
    restored: Vec<Value>,
}

impl Slots {
    pub fn new(parameters: Arc<Parameters>) -> Self {
        Self { parameters, found: Default::default(), restored: Vec::new() }
    }

    /// Looks up the parameter that `routing` names for each slot, and returns the parameters in the
    /// form that the audio thread uses. A parameter that has just been assigned to a slot, or
    /// removed from one, is set to that slot's resting value (its value without the lanes).
    pub fn find(
        &mut self,
        guest: &mut Guest,
        routing: &Routing,
        numbers: [Slot; SLOTS],
    ) -> Targets {
        let before = std::mem::take(&mut self.found);
        for (slot, named) in routing.slot_params.iter().enumerate() {
            let find = |named: &SlotParam| {
                // If the slot already turns the parameter with this ID, keep that parameter. The
                // guest may have renamed its parameters, so a search by name could find a different
                // one.
                let old = before[slot].iter().flatten().map(|old| old.parameter.id).next();
                let kept = old.filter(|id| named.id == Some(*id));
                let kept =
                    kept.and_then(|id| find_parameter(guest.parameters(), "", Some(id)).ok());
                let by_name = || find_parameter(guest.parameters(), &named.name, named.id);
                let found = kept.map_or_else(by_name, Ok);
                let parameter = found.map_err(|error| error.to_string())?.clone();
                match self.slot_of(parameter.id) {
                    Some(other) => Err(format!("slot {} already turns it", other + 1)),
                    None => Ok(Found { parameter, slot: numbers[slot], view: SlotView::default() }),
                }
            };
            self.found[slot] = named.as_ref().map(find);
        }

        let before = Vec::from_iter(before.into_iter().flatten().flatten());
        let exists = |id: u32| guest.parameters().iter().any(|parameter| parameter.id == id);
        let mut restored = std::mem::take(&mut self.restored);
        restored.extend(before.iter().map(Found::resting_value));
        restored.retain(|value| self.slot_of(value.id).is_none() && exists(value.id));
        let is_new = |one: &&Found| before.iter().all(|old| old.parameter.id != one.parameter.id);
        let new = self.in_use().map(|(_, one)| one).filter(is_new).map(Found::resting_value);
        let values = Vec::from_iter(restored.iter().copied().chain(new));
        if !values.is_empty() {
            guest.set(&values);
        }
        self.restored = restored;
        std::array::from_fn(|slot| self.get(slot).map(|found| Target::from(&found.parameter)))
    }

    /// The name and the ID of a slot's parameter, as the guest has them.
    pub fn full_name(&self, slot: usize) -> Option<SlotParam> {
        self.get(slot).map(|found| name_of(&found.parameter))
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
        guest.set(&Vec::from_iter(self.in_use().map(|(_, found)| found.resting_value())));
    }

    /// Cancels the pending reset of a parameter that was removed from its slot. Call this when the
    /// parameter has been turned since, so that its new value is not overwritten.
    pub fn cancel_restoring(&mut self, id: u32) {
        self.restored.retain(|value| value.id != id);
    }

    /// Stores the slots' current settings, `numbers`. Where they have changed, asks the guest for
    /// the value texts that the editor shows.
    pub fn read(&mut self, guest: &mut Guest, numbers: [Slot; SLOTS]) {
        for (found, slot) in self.found.iter_mut().zip(numbers) {
            let Some(Ok(found)) = found else { continue };
            let (before, parameter) = (std::mem::replace(&mut found.slot, slot), &found.parameter);
            let mut text_at = |travel: f64| {
                let value = Target::from(parameter).value_at(travel, slot.curve);
                let number = || format!("{:.3}", parameter.plain(value.normalized));
                guest.text(value).unwrap_or_else(number)
            };
            let view = &mut found.view;
            let is_new = view.texts.is_empty() || before.curve != slot.curve;
            if is_new {
                view.texts = (0..TEXTS).map(|at| text_at(at as f64 / (TEXTS - 1) as f64)).collect();
                (view.allows_log, view.steps) = (parameter.allows_log(), parameter.steps);
            }
            if is_new || before.value() != slot.value() {
                view.resting_text = text_at(slot.value());
            }
        }
    }

    pub fn views(&self) -> [SlotView; SLOTS] {
        self.found.each_ref().map(|found| match found {
            Some(Ok(found)) => found.view.clone(),
            Some(Err(problem)) => {
                SlotView { problem: Some(problem.clone()), ..SlotView::default() }
            }
            None => SlotView::default(),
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
            self.parameters.set_slot_param(slot, Some(name_of(&parameter)));
            self.place(slot, parameter.travel_at(normalized, curve), curve);
        });
        let numbers = self.parameters.slots()[slot];
        self.found[slot] = Some(Ok(Found { parameter, slot: numbers, view: SlotView::default() }));
        Ok(())
    }

    /// Sets a slot's resting value from text in the guest's own unit.
    pub fn type_value(&self, guest: &mut Guest, slot: usize, text: &str) -> Result<(), String> {
        let parameter = &self.get(slot).ok_or("the slot turns no parameter")?.parameter;
        let (id, (min, max)) = (parameter.id, parameter.range);
        let as_number = || Some((text.trim().parse::<f64>().ok()? - min) / (max - min));
        let parsed = guest.parse(id, text).or_else(as_number).filter(|value| value.is_finite());
        let refusal = || format!("\"{text}\" is not a value of {}", parameter.name);
        self.move_rest(Value { id, normalized: parsed.ok_or_else(refusal)? });
        Ok(())
    }

    /// Changes a slot's curve, and adjusts the slot's value so that the guest's parameter does not
    /// move.
    pub fn set_curve(&self, slot: usize, curve: SlotCurve) {
        if let Some(found) = self.get(slot) {
            let travel = found.parameter.travel_at(found.resting_value().normalized, curve);
            self.parameters.together(|| self.place(slot, travel, curve));
        }
    }

    /// Sets each slot's value to its parameter's current value in the guest, if the parameter's ID
    /// satisfies `matches`.
    pub fn adopt(&self, guest: &mut Guest, matches: impl Fn(u32) -> bool) {
        for id in self.in_use().map(|(_, found)| found.parameter.id).filter(|id| matches(*id)) {
            if let Some(normalized) = guest.value(id) {
                self.move_rest(Value { id, normalized });
            }
        }
    }

    /// Sets a slot so that its parameter is at `value` before the lanes move it. Does nothing if
    /// the parameter has no slot.
    pub fn move_rest(&self, value: Value) {
        if let Some((slot, found)) = self.in_use().find(|(_, one)| one.parameter.id == value.id) {
            let curve = found.slot.curve;
            self.place(slot, found.parameter.travel_at(value.normalized, curve), curve);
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
        let is_still = |slot: &Slot| (0..LANES).all(|lane| slot.depth(lane) == 0.0);
        self.in_use().any(|(_, found)| found.parameter.id == id && is_still(&found.slot))
    }

    /// Whether a lane moves any slot that is in use.
    pub fn any_moves(&self) -> bool {
        self.in_use().any(|(_, found)| !self.is_still(found.parameter.id))
    }

    pub fn slot_of(&self, id: u32) -> Option<usize> {
        self.in_use().find(|(_, found)| found.parameter.id == id).map(|(slot, _)| slot)
    }

    fn get(&self, slot: usize) -> Option<&Found> {
        self.found.get(slot)?.as_ref()?.as_ref().ok()
    }

    fn in_use(&self) -> impl Iterator<Item = (usize, &Found)> {
        (0..SLOTS).filter_map(|slot| Some((slot, self.get(slot)?)))
    }
}

fn name_of(parameter: &Parameter) -> SlotParam {
    SlotParam::new(&parameter.name, Some(parameter.id))
}
