//! Learn: a knob that the user touches in the guest's window takes a free slot, and turning that
//! knob afterwards moves the slot's resting value.

use std::sync::Arc;

use fermata_guest::{Guest, News};

use super::slots::Slots;
use crate::parameters::{Parameters, SlotParameters};

pub struct Learn {
    parameters: Arc<Parameters>,
    /// Whether the guest says when the user takes hold of a knob. If it never has, any change while
    /// its window is open has to be taken for the user's.
    sends_gestures: bool,
    /// The IDs of the parameters that the user has hold of, each with the slot that it had then.
    grabbed: Vec<(u32, usize)>,
}

impl Learn {
    pub fn new(parameters: Arc<Parameters>) -> Self {
        Self { parameters, sends_gestures: false, grabbed: Vec::new() }
    }

    /// Acts on the guest's news. New slots are filled only if `adds_slots`. Returns an error if a
    /// knob found no free slot.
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
        // When a guest loads one of its own presets, many knobs turn at once.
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
                    // A guest may report a lane's value back, rounded. That must not become the
                    // resting value, or the slot would wander off.
                    if may_be_the_user || self.is_grabbed(value.id) || slots.is_still(value.id) {
                        slots.move_rest(value);
                    }
                }
                // A parameter that a lane moves holds what the lane sent, and is no guide.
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

    /// Ends the gestures on the parameters whose IDs match.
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
