//! Sending each change to the host, and recording it for undo.

use fermata_dsp::Choice;
use fermata_patch::{Setting, lists};

use super::{Session, is_depth};
use crate::handles::{global, slot};
use crate::history::{About, GuestRef, PatchPart, TakenSlot};
use crate::scene_slots::SceneSlots;

impl Session<'_> {
    pub fn undo(&mut self) {
        self.finish();
        self.state.scene_slots = SceneSlots::default();
        let parts = self.state.history.undo(&self.full);
        self.restore(parts, Self::apply);
    }

    pub fn redo(&mut self) {
        self.finish();
        let parts = self.state.history.redo();
        self.restore(parts, Self::apply);
    }

    pub(super) fn begin_gesture(&mut self, part: &'static Setting) {
        if !self.state.open.iter().any(|open| open.index == part.index) {
            self.state.open.push(part);
            self.host.begin(part);
        }
    }

    /// Passes each of `parts` to `set`. The lanes share the limits on edits and on kept holds, so
    /// one lane's list may fit only after another's has shrunk. A list that was cut short is
    /// therefore set again at the end.
    pub(super) fn restore(&mut self, parts: Vec<PatchPart>, set: fn(&mut Self, PatchPart)) {
        parts.iter().for_each(|part| set(self, part.clone()));
        for part in parts {
            if matches!(&part, PatchPart::List(place, items) if lists()[*place].get(self.knobs()) != *items)
            {
                set(self, part);
            }
        }
    }

    /// Applies a change and records it for undo.
    pub(super) fn change(&mut self, after: PatchPart) {
        let before = match after {
            PatchPart::Setting(index, _) => PatchPart::Setting(index, row(index).get(self.knobs())),
            PatchPart::List(place, _) => PatchPart::List(place, lists()[place].get(self.knobs())),
            PatchPart::Scenes(_) => PatchPart::Scenes(Box::new(self.knobs().scenes)),
            PatchPart::SceneNames(_) => {
                PatchPart::SceneNames(Box::new(self.full.scene_names.clone()))
            }
            PatchPart::About(_) => PatchPart::About(About::of(&self.full.patch)),
            PatchPart::Guest(_) => PatchPart::Guest(GuestRef(self.full.guest.clone())),
            PatchPart::Slot(slot, _) => PatchPart::Slot(slot, TakenSlot::of(&self.full, slot)),
            PatchPart::OtherSide(_) => PatchPart::OtherSide(self.other_side.clone()),
        };
        if before != after {
            self.apply(after.clone());
            self.state.history.record(before, after);
        }
    }

    /// Sends a change to the host, without recording it for undo.
    pub(super) fn apply(&mut self, part: PatchPart) {
        let neighbour = match part {
            PatchPart::Setting(index, value) => return self.send(row(index), value),
            PatchPart::List(place, items) => {
                lists()[place].set(&mut self.full.patch.settings, &items);
                Some(lists()[place].neighbour)
            }
            PatchPart::Scenes(scenes) => {
                self.full.patch.settings.scenes.assign(&scenes);
                Some(global::SCENES_QUANTISE.setting())
            }
            PatchPart::SceneNames(names) => {
                self.host.set_scene_names(&names);
                return self.full.scene_names = *names;
            }
            PatchPart::About(about) => {
                about.write_to(&mut self.full.patch);
                None
            }
            PatchPart::Guest(GuestRef(guest)) => {
                self.full.guest.clone_from(&guest);
                self.state.rack_changes.see(&self.full);
                return self.host.set_guest(guest);
            }
            PatchPart::Slot(slot, taken) => return self.send_slot(slot, taken),
            PatchPart::OtherSide(side) => {
                self.other_side.clone_from(&side);
                self.host.set_other_side(side);
                Some(global::SCENES_QUANTISE.setting())
            }
        };
        self.host.set_extras(&self.full.patch);
        // Some hosts mark the song as changed only when a parameter is set, so a related parameter
        // is sent with its value unchanged.
        if let Some(setting) = neighbour {
            self.send(setting, setting.get(self.knobs()));
        }
    }

    fn send_slot(&mut self, slot: usize, taken: Option<TakenSlot>) {
        if let Some(taken) = &taken {
            self.send(slot::curve(slot), taken.curve.index() as f64);
            self.send(slot::value(slot), taken.value);
        }
        let param = taken.map(|taken| taken.param);
        if param != self.full.slot_params[slot] {
            self.full.slot_params[slot].clone_from(&param);
            self.state.rack_changes.see(&self.full);
            self.state.rack_changes.stop_expecting();
            self.host.set_slot_param(slot, param);
        }
    }

    fn send(&mut self, setting: &'static Setting, value: f64) {
        if setting.slot().is_some() && !is_depth(setting) {
            self.state.rack_changes.stop_expecting();
        }
        self.begin_gesture(setting);
        self.host.set(setting, value);
        setting.set(&mut self.full.patch.settings, value);
        self.refresh_open_scene();
        if !self.host.takes_changes_at_once() {
            self.state.unconfirmed.add(setting, value, self.now_seconds);
        }
    }
}

fn row(index: usize) -> &'static Setting {
    &fermata_patch::settings()[index]
}
