//! Works out which of a guest's parameters each slot turns. The Racks and the renderer both ask
//! here, so that a patch turns the same parameters in each.

use fermata_dsp::SLOTS;
use fermata_dsp::settings::Slot;
use fermata_patch::SlotParam;

use crate::error::Error;
use crate::find::find_parameter;
use crate::parameter::{Parameter, Target};
use crate::player::Targets;
use crate::processor::Value;

/// What was found for one slot.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Found {
    /// The slot names no parameter.
    #[default]
    Free,
    /// The slot turns this parameter.
    Turns(Parameter),
    /// The slot turns nothing, because a lower-numbered slot has the same parameter.
    Taken {
        /// The slot that turns the parameter, counted from 0.
        by: usize,
        /// The parameter that both slots name.
        parameter: Parameter,
    },
    /// The slot turns nothing, because [`find_parameter`] failed for this reason.
    Missing(Error),
}

/// What was found for every slot. No parameter is turned by more than one slot.
#[derive(Clone, Debug, Default)]
pub struct SlotLookup([Found; SLOTS]);

impl SlotLookup {
    /// Looks among a guest's `parameters` for the one that each slot `names`.
    pub fn new(parameters: &[Parameter], names: &[Option<SlotParam>; SLOTS]) -> Self {
        let mut lookup = Self::default();
        lookup.update(parameters, names);
        lookup
    }

    /// Looks the parameters up again, after the guest's `parameters` or the slots' `names` have
    /// changed. A slot keeps its parameter for as long as the slot names that parameter's ID. The
    /// guest may have renamed its parameters, so a search by name could find a different one.
    pub fn update(&mut self, parameters: &[Parameter], names: &[Option<SlotParam>; SLOTS]) {
        let before = std::mem::take(self);
        for (slot, named) in names.iter().enumerate() {
            let Some(named) = named else { continue };
            let kept_id =
                before.parameter(slot).map(|old| old.id).filter(|id| named.id == Some(*id));
            let kept = kept_id.and_then(|id| find_parameter(parameters, "", Some(id)).ok());
            match kept.map_or_else(|| find_parameter(parameters, &named.name, named.id), Ok) {
                Ok(parameter) => self.assign(slot, parameter.clone()),
                Err(error) => self.0[slot] = Found::Missing(error),
            }
        }
    }

    /// Gives `parameter` to a free slot. If another slot already turns the parameter, that other
    /// slot keeps it.
    pub fn assign(&mut self, slot: usize, parameter: Parameter) {
        self.0[slot] = match self.slot_of(parameter.id) {
            Some(by) => Found::Taken { by, parameter },
            None => Found::Turns(parameter),
        };
    }

    /// What was found for each slot.
    pub fn found(&self) -> &[Found; SLOTS] {
        &self.0
    }

    /// The parameter that `slot` turns, if it turns one.
    pub fn parameter(&self, slot: usize) -> Option<&Parameter> {
        if let Some(Found::Turns(parameter)) = self.0.get(slot) { Some(parameter) } else { None }
    }

    /// Each slot that turns a parameter, with that parameter.
    pub fn in_use(&self) -> impl Iterator<Item = (usize, &Parameter)> {
        (0..SLOTS).filter_map(|slot| Some((slot, self.parameter(slot)?)))
    }

    /// The slot that turns the parameter with this ID.
    pub fn slot_of(&self, id: u32) -> Option<usize> {
        self.in_use().find(|(_, parameter)| parameter.id == id).map(|(slot, _)| slot)
    }

    /// The slots' parameters, in the form that the audio thread uses.
    pub fn targets(&self) -> Targets {
        std::array::from_fn(|slot| self.parameter(slot).map(Target::from))
    }

    /// The *resting value* of each parameter that is turned: the value that its slot's `settings`
    /// give it before the lanes move it.
    pub fn resting_values(&self, settings: &[Slot; SLOTS]) -> Vec<Value> {
        let resting_value = |(slot, parameter): (usize, &Parameter)| {
            Target::from(parameter).value_at(settings[slot].value(), settings[slot].curve)
        };
        self.in_use().map(resting_value).collect()
    }
}
