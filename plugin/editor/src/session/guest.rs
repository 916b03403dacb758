//! A Rack's guest and its slots.

use std::sync::Arc;

use fermata_dsp::SLOTS;
use fermata_patch::SavedGuest;

use super::{Remark, Session};
use crate::handles::slot;
use crate::history::{GuestRef, PatchPart};
use crate::rack::{Request, View};
use crate::scene_slots::{self, Parsed};

impl Session<'_> {
    /// The latest report on the guest, or `None` in a plugin that cannot hold one.
    pub fn rack(&self) -> Option<&Arc<View>> {
        self.rack.as_ref()
    }

    /// The slots that turn a guest's parameter. A plugin that cannot hold a guest keeps the slots'
    /// settings, but has none in use.
    pub fn slots_in_use(&self) -> impl Iterator<Item = usize> {
        let has_guest = self.rack.is_some() && self.full.guest.is_some();
        (0..SLOTS).filter(move |&slot| has_guest && self.full.slot_params[slot].is_some())
    }

    /// The slots in use on which a lane has a depth.
    pub fn driven_slots(&self, lane: usize) -> impl Iterator<Item = usize> {
        self.slots_in_use().filter(move |&slot| self.settings().slots[slot].depth(lane) != 0.0)
    }

    /// Posts a request to the Rack. A slot that the Rack changes in answer becomes a step of undo.
    /// A value that is typed while a scene is open goes into that scene.
    pub fn ask_rack(&mut self, request: Request) {
        let request = match (request, self.scene()) {
            (Request::TypeValue { slot, text }, Some(scene)) => {
                self.state.scene_slots.parse(&self.full, scene, slot, text)
            }
            // The Rack would answer by changing the slot's own curve, and not the scene's.
            (Request::SetCurve { .. }, Some(_)) => {
                let refusal = "Press Done, and then change the curve for the whole song.";
                return self.remark = Some(Remark::Refusal(refusal.to_owned()));
            }
            (request, _) => request,
        };
        if let Request::TypeValue { slot, .. } | Request::SetCurve { slot, .. } = request {
            self.state.rack_changes.expect(&self.full, slot, self.now_seconds);
        }
        self.host.ask_rack(request);
    }

    pub fn set_guest(&mut self, guest: Option<Arc<SavedGuest>>) {
        self.change(PatchPart::Guest(GuestRef(guest)));
    }

    /// Takes a slot's parameter away. The slot's resting value, curve and depths do not change.
    pub fn free_slot(&mut self, slot: usize) {
        self.change(PatchPart::Slot(slot, None));
    }

    /// Puts each typed value that the guest has read into the scene that it was typed in, and asks
    /// for the texts of the slots that the open scene changes.
    pub(super) fn follow_scene_slots(&mut self) {
        let Some(view) = self.rack.clone() else { return };
        let open = self.scene();
        while let Some(parsed) = self.state.scene_slots.take_parsed(&self.full, &view) {
            let Parsed { scene, slot, travel } = parsed;
            self.open_scene(Some(scene));
            self.set(slot::value(slot), travel);
            self.open_scene(open);
        }
        for slot in 0..SLOTS {
            let position = scene_slots::position(self.settings(), slot);
            if position != scene_slots::position(self.knobs(), slot)
                && !self.is_touched(slot::value(slot))
                && let Some(request) = self.state.scene_slots.format(&view, slot, position)
            {
                self.host.ask_rack(request);
            }
        }
    }
}
