//! The plain values of a guest's parameters, which any thread may read or set, and its state.

use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicU64};

use crate::catalogue::{FIRST, Guest, MORE, SECOND};
use crate::parameter::{Parameter, Role};

pub struct Values {
    guest: &'static Guest,
    bits: Vec<AtomicU64>,
    /// Counts the changes to the state that no parameter shows.
    edits: AtomicU64,
    has_swapped_names: AtomicBool,
}

impl Values {
    pub fn new(guest: &'static Guest) -> Self {
        let bits = guest.parameters.iter().map(|one| one.default.to_bits().into()).collect();
        Self { guest, bits, edits: 0.into(), has_swapped_names: false.into() }
    }

    /// A parameter that this guest lacks is at its default.
    pub fn get(&self, parameter: &Parameter) -> f64 {
        let index = self.guest.index_of(parameter.id);
        index.map_or(parameter.default, |index| f64::from_bits(self.bits[index].load(SeqCst)))
    }

    /// Returns whether the value has changed.
    pub fn set(&self, id: u32, value: f64) -> bool {
        let (index, bits) = (self.guest.index_of(id), value.to_bits());
        index.is_some_and(|index| self.bits[index].swap(bits, SeqCst) != bits)
    }

    pub fn is_more(&self) -> bool {
        self.get(&MORE) == 1.0
    }

    pub fn edit(&self) {
        self.edits.fetch_add(1, SeqCst);
    }

    /// Loads Test Pair's one preset.
    pub fn load_preset(&self) {
        self.set(FIRST.id, 1.0);
        self.set(SECOND.id, 1.0);
    }

    /// Gives each of Test Pair's parameters the other's name.
    pub fn swap_names(&self) {
        self.has_swapped_names.fetch_not(SeqCst);
    }

    pub fn name_of(&self, parameter: &Parameter) -> &'static str {
        match self.has_swapped_names.load(SeqCst) {
            true if parameter.id == FIRST.id => SECOND.name,
            true if parameter.id == SECOND.id => FIRST.name,
            _ => parameter.name,
        }
    }

    /// The guest's ID, then the count of edits and each knob's value in eight bytes each.
    pub fn save(&self) -> Vec<u8> {
        let mut state = self.guest.id.as_bytes().to_vec();
        state.extend(self.edits.load(SeqCst).to_le_bytes());
        state.extend(self.knobs().flat_map(|knob| self.get(knob).to_le_bytes()));
        state
    }

    /// Loads all of a state, or none of it and returns false.
    pub fn load(&self, state: &[u8]) -> bool {
        let Some(numbers) = state.strip_prefix(self.guest.id.as_bytes()) else { return false };
        let ([edits, values @ ..], []) = numbers.as_chunks::<8>() else { return false };
        let pairs = || self.knobs().zip(values.iter().copied().map(f64::from_le_bytes));
        if values.len() != self.knobs().count() || !pairs().all(|(knob, value)| knob.allows(value))
        {
            return false;
        }
        self.edits.store(u64::from_le_bytes(*edits), SeqCst);
        for (knob, value) in pairs() {
            self.set(knob.id, value);
        }
        true
    }

    fn knobs(&self) -> impl Iterator<Item = &'static Parameter> {
        self.guest.parameters.iter().filter(|parameter| parameter.role == Role::Knob)
    }
}
