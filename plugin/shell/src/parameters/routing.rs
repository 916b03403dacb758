//! The *routing*: the part of a patch that says which plugin is the guest, and which of its
//! parameters each slot turns.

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
    /// A version number, which goes up whenever the guest or a slot's parameter is changed. Threads
    /// compare it to tell whether they are working from the same routing.
    pub serial: u64,
}

/// The host parameters that hold one slot's value, curve and depths.
pub struct SlotParameters {
    pub value: &'static Parameter,
    pub curve: &'static Parameter,
    depths: [&'static Parameter; LANES],
}

impl SlotParameters {
    /// The host parameters of `slot`, counting from 0.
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
