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
    /// For each lane, its depth for this slot and its on/off switch.
    lanes: [[&'static Parameter; 2]; LANES],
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
                lanes: std::array::from_fn(|lane| {
                    [format!("to.slot{}", slot + 1), "on".to_owned()]
                        .map(|key| find(format!("lane{}.{key}", lane + 1)))
                }),
            })
        });
        &ALL[slot]
    }

    /// The slot as it plays: a lane that is off has a depth of 0.
    pub(super) fn read(&self, values: &Values) -> Slot {
        let value_of = |parameter: &Parameter| parameter.value(values.get(parameter));
        let mut slot = Slot::default();
        slot.set_value(value_of(self.value));
        slot.curve = SlotCurve::from_index(value_of(self.curve) as usize);
        for (lane, [depth, on]) in self.lanes.into_iter().enumerate() {
            slot.set_depth(lane, value_of(depth) * value_of(on));
        }
        slot
    }
}
