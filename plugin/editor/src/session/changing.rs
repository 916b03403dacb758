//! Changing settings and lists, on the knobs or in the open scene.

use fermata_dsp::settings::{LaneSettings, Scenes};
use fermata_dsp::{SCENES, SLOTS, Settings, scenes};
use fermata_patch::{FullPatch, Patch, Setting, lists};

use super::{NUDGE_SECONDS, Remark, Session, is_depth};
use crate::handles::{global, lane};
use crate::history::{About, PatchPart, TakenSlot};
use crate::open_scene::OpenScene;
use crate::scene_slots::SceneSlots;
use crate::{curve, links, seeds, song};

impl Session<'_> {
    /// Opens a setting's gesture without changing its value. A host's touch automation starts to
    /// record at that moment.
    pub fn touch(&mut self, setting: &'static Setting) {
        if self.scene_for(setting).is_none() {
            setting.parts().for_each(|part| self.begin_gesture(part));
        } else if !self.is_touched(setting) {
            self.state.held_in_scene.push(setting.index);
        }
    }

    /// Changes a setting: in the open scene if there is one, and otherwise on the knobs.
    pub fn set(&mut self, setting: &'static Setting, value: f64) {
        let mut after = *self.settings();
        if let Some(open) = self.scene_for(setting) {
            setting.set(&mut after, value);
            let whole = setting.whole();
            if whole.get(&after) != self.get(whole) {
                match open.with(self.knobs(), whole, whole.get(&after)) {
                    Ok(scenes) => self.set_scenes(&scenes),
                    Err(refusal) => self.remark = Some(Remark::Refusal(refusal)),
                }
            }
            return;
        }
        setting.set(&mut after, value);
        for part in setting.parts() {
            self.change(PatchPart::Setting(part.index, part.get(&after)));
        }
    }

    /// Like [`set`](Self::set), for a change that the user makes directly, with the side effects
    /// that a user expects. Giving a lane something to drive switches the lane on, and a lane that
    /// is switched on for the first time gets seeds of its own. A drawn curve that is made
    /// longer repeats.
    pub fn turn(&mut self, setting: &'static Setting, value: f64) {
        let value = setting.snap(value);
        let woken = if global::TIME_LANE.is(setting) {
            (value as usize).checked_sub(1)
        } else if is_depth(setting) || lane::MIDI_SEND.is(setting) || lane::ON.is(setting) {
            setting.lane.filter(|_| self.get(setting) == 0.0 && value != 0.0)
        } else {
            None
        };
        if let Some(lane) = woken {
            let drives_no_slot = self.driven_slots(lane).next().is_none();
            let is_new = seeds::is_new(self.settings(), lane, self.live.has_cv_outputs)
                && !song::is_ever_on(self.knobs(), lane);
            if drives_no_slot && is_new {
                self.on_knobs(|session| {
                    session.roll(lane::RHYTHM_SEED.of(lane));
                    session.roll(lane::VALUE_SEED.of(lane));
                });
            }
            self.set(lane::ON.of(lane), 1.0);
        }
        if let Some(lane) = setting.lane {
            for &(other, value) in links::side_effects(self.lane(lane).link, setting, value) {
                self.set(other.of(lane), value);
            }
        }
        // A scene cannot have points of its own, so there only the length changes.
        if let Some(lane) = setting.lane.filter(|_| lane::KEYS_STEPS.is(setting))
            && self.scene().is_none()
            && value != self.get(setting)
        {
            self.resize_curve(lane, value as i32);
        }
        self.set(setting, value);
    }

    fn resize_curve(&mut self, lane: usize, steps: i32) {
        let (keys, has_room) = curve::resized(&self.lane(lane).keys, steps);
        self.edit_lists(|settings| settings.lanes[lane].keys = keys);
        if !has_room {
            let news =
                "The curve has no room for more points, so it stays flat after its last repeat.";
            self.remark = Some(Remark::News(news));
        }
    }

    /// Like [`Self::turn`], for a turn of the wheel or a press of an arrow key. No button is held
    /// between those, so a timer keeps the gesture open.
    pub fn nudge(&mut self, setting: &'static Setting, value: f64) {
        self.turn(setting, value);
        self.state.nudging_until_seconds = self.now_seconds + NUDGE_SECONDS;
    }

    /// Gives a seed a random value that no other seed in the patch has.
    pub fn roll(&mut self, seed: &'static Setting) {
        self.set(seed, seeds::unused(self.settings()));
    }

    /// Sets each of a lane's settings that `edit` changes. Its changes to saved lists are ignored:
    /// those go through [`Self::edit_lists`].
    pub fn edit_lane(&mut self, lane: usize, edit: impl FnOnce(&mut LaneSettings)) {
        let mut after = *self.settings();
        edit(&mut after.lanes[lane]);
        let own = fermata_patch::settings().iter().filter(|row| row.lane == Some(lane));
        for setting in own.map(Setting::whole) {
            if setting.get(&after) != self.get(setting) {
                self.set(setting, setting.get(&after));
            }
        }
    }

    /// Applies the changes that `edit` makes to the saved lists: banks, drawn curves, edits and
    /// repeats. Its changes to other settings are ignored. A list belongs to no scene.
    pub fn edit_lists(&mut self, edit: impl FnOnce(&mut Settings)) {
        let mut after = *self.knobs();
        edit(&mut after);
        if self.scene().is_some() && after.lanes != self.knobs().lanes {
            let news = "A scene cannot have its own drawn curve or bank, so this change is for the whole song.";
            self.remark.get_or_insert(Remark::News(news));
        }
        let parts =
            (0..).zip(lists()).map(|(place, list)| PatchPart::List(place, list.get(&after)));
        self.restore(parts.collect(), Self::change);
    }

    /// Replaces every scene's settings, and the arrangement.
    pub fn set_scenes(&mut self, scenes: &Scenes) {
        self.change(PatchPart::Scenes(Box::new(*scenes)));
    }

    pub fn set_scene_names(&mut self, names: [String; SCENES]) {
        self.change(PatchPart::SceneNames(Box::new(names)));
    }

    /// Makes the open scene leave `setting` alone.
    pub fn take_out_of_scene(&mut self, setting: &'static Setting) {
        let mut after = *self.knobs();
        self.scene().into_iter().for_each(|scene| scenes::remove(&mut after, scene, setting));
        self.set_scenes(&after.scenes);
    }

    /// Gives the patch the name, author, description and tags of `saved`. This is not a step of
    /// undo.
    pub fn rename(&mut self, saved: &Patch) {
        self.apply(PatchPart::About(About::of(saved)));
    }

    /// Loads a preset. A preset that names no guest leaves the guest, its slots and their depths
    /// alone.
    pub fn load(&mut self, preset: &FullPatch) {
        self.replace(&Box::new(preset.over(&self.full)));
    }

    /// Makes `next` the whole patch, and closes any open scene.
    pub fn replace(&mut self, next: &FullPatch) {
        self.open_scene(None);
        self.state.scene_slots = SceneSlots::default();
        let differs = |&slot: &usize| next.slot_params[slot] != self.full.slot_params[slot];
        let replaced = Vec::from_iter((0..SLOTS).filter(differs));
        replaced.iter().for_each(|&slot| self.free_slot(slot));
        self.set_all(&next.patch.settings);
        self.set_scene_names(next.scene_names.clone());
        self.change(PatchPart::About(About::of(&next.patch)));
        for slot in replaced {
            self.change(PatchPart::Slot(slot, TakenSlot::of(next, slot)));
        }
        self.set_guest(next.guest.clone());
    }

    /// Gives the patch every setting, list and scene of `settings`. No scene may be open.
    pub fn set_all(&mut self, settings: &Settings) {
        for setting in fermata_patch::settings() {
            self.change(PatchPart::Setting(setting.index, setting.get(settings)));
        }
        self.edit_lists(|own| own.assign(settings));
        self.set_scenes(&settings.scenes);
    }

    /// The open scene, if a change of `setting` goes into it.
    fn scene_for(&self, setting: &Setting) -> Option<&OpenScene> {
        self.open_scene.as_ref().filter(|_| OpenScene::takes(setting))
    }
}
