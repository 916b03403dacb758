//! Learn: when the user touches a knob in the guest's window, that knob is assigned to a free slot.
//! Turning the knob afterwards sets the slot's resting value, which is its value before the lanes
//! move it.

use std::sync::Arc;

use fermata_guest::{Guest, News};

use super::slots::Slots;
use crate::parameters::{Parameters, SlotParameters};

pub struct Learn {
    parameters: Arc<Parameters>,
    /// Whether the guest has ever reported the start of a gesture, which is the user taking hold of
    /// a knob. Until it has, any change while its window is open is assumed to be the user's.
    sends_gestures: bool,
    /// The ID of each parameter that the user is holding in the guest's window, with the slot that
    /// the parameter was in when the gesture began.
    grabbed: Vec<(u32, usize)>,
}

impl Learn {
    pub fn new(parameters: Arc<Parameters>) -> Self {
        Self { parameters, sends_gestures: false, grabbed: Vec::new() }
    }

    /// Acts on the gestures and parameter changes that the guest has reported. A touched knob is
    /// given a slot only if `adds_slots`. Returns an error if there was no free slot for a knob.
    pub fn hear(
        &mut self,
        news: &[News],
        guest: &mut Guest,
        slots: &mut Slots,
        adds_slots: bool,
    ) -> Result<(), String> {
        let turned =
            |news: &News| if let News::Turned(value) = news { Some(value.id) } else { None };
        let mut ids = news.iter().filter_map(turned);
        // If several parameters changed at once, the guest has probably loaded one of its own
        // presets. That must not fill the slots.
        let is_one_knob = ids.next().is_some_and(|first| ids.all(|id| id == first));
        let mut result = Ok(());
        let mut learn = |guest: &mut Guest, slots: &mut Slots, id: u32| {
            let is_turnable = guest.parameters().iter().any(|one| one.id == id && one.is_turnable);
            if adds_slots && is_turnable && slots.slot_of(id).is_none() {
                result = slots.add(guest, id);
            }
        };
        for news in news {
            let may_be_the_user = guest.is_window_open() && !self.sends_gestures;
            match *news {
                News::Grabbed(id) => {
                    self.sends_gestures = true;
                    learn(guest, slots, id);
                    if let Some(slot) = slots.slot_of(id) {
                        self.grabbed.push((id, slot));
                        self.parameters.values.begin_edit(SlotParameters::of(slot).value);
                    }
                }
                News::Released(id) => self.let_go(|other| other == id),
                News::Turned(value) => {
                    slots.cancel_restoring(value.id);
                    if may_be_the_user && is_one_knob {
                        learn(guest, slots, value.id);
                    }
                    // A guest may report a lane's value back, rounded. If that became the slot's
                    // resting value, the lane would be added to it again and the slot would drift.
                    if may_be_the_user || self.is_grabbed(value.id) || slots.is_still(value.id) {
                        slots.move_rest(value);
                    }
                }
                // Copy the guest's new values into the slots that no lane moves. In any other slot,
                // the guest's value includes the lane's movement, so it is not a resting value.
                News::ValuesChanged if guest.is_window_open() => {
                    slots.adopt(guest, |id| slots.is_still(id));
                }
                _ => {}
            }
        }
        result
    }

    pub fn is_grabbed(&self, id: u32) -> bool {
        self.grabbed.iter().any(|(grabbed, _)| *grabbed == id)
    }

    /// Ends the host's gesture for each held parameter whose ID satisfies `matches`.
    pub fn let_go(&mut self, matches: impl Fn(u32) -> bool) {
        for (_, slot) in self.grabbed.extract_if(.., |(id, _)| matches(*id)) {
            self.parameters.values.end_edit(SlotParameters::of(slot).value);
        }
    }
}

impl Drop for Learn {
    fn drop(&mut self) {
        self.let_go(|_| true);
    }
}
