//! The part of a patch that concerns its guest.

use std::sync::{Arc, LazyLock};

use fermata_dsp::settings::{Slot, SlotCurve};
use fermata_dsp::{Choice, LANES, SLOTS};
use fermata_patch::{SavedGuest, SlotParam};

use super::parameter::Parameter;
use super::values::Values;

/// The guest, and the parameter that each slot turns.
#[derive(Clone, Default)]
pub struct Routing {
    pub guest: Option<Arc<SavedGuest>>,
    pub slot_params: [Option<SlotParam>; SLOTS],
    /// A number that grows with every change of the other fields.
    pub serial: u64,
}

/// The host parameters that hold one slot's numbers.
pub struct SlotParameters {
    pub value: &'static Parameter,
    pub curve: &'static Parameter,
    depths: [&'static Parameter; LANES],
}

impl SlotParameters {
    /// Those of `slot`, counting from 0.
    pub fn of(slot: usize) -> &'static Self {
        static ALL: LazyLock<[SlotParameters; SLOTS]> = LazyLock::new(|| {
            let find =
                |key: String| Parameter::of(fermata_patch::find(&key).expect("a slot's key"));
            std::array::from_fn(|slot| SlotParameters {
                value: find(format!("slot{}.value", slot + 1)),
                curve: find(format!("slot{}.curve", slot + 1)),
                depths: std::array::from_fn(|lane| {
                    find(format!("lane{}.to.slot{}", lane + 1, slot + 1))
                }),
            })
        });
        &ALL[slot]
    }

    pub(super) fn read(&self, values: &Values) -> Slot {
        let value_of = |parameter: &Parameter| parameter.value(values.get(parameter));
        let mut slot = Slot::default();
        slot.set_value(value_of(self.value));
        slot.curve = SlotCurve::from_index(value_of(self.curve) as usize);
        (0..LANES).for_each(|lane| slot.set_depth(lane, value_of(self.depths[lane])));
        slot
    }
}
