//! Passes a change of settings on to the engine's parts, whether the user or a scene has made it.

use super::director::Director;
use super::parts::Parts;
use crate::lane::Interruption;
use crate::scenes::{self, Role, Weights};
use crate::table::{Group, Setting};
use crate::{LANES, MidiEvent, SCENES, Settings};

/// Which lanes are affected by the settings that the scenes have just changed.
#[derive(Default)]
struct SceneChanges {
    any: bool,
    /// The lanes that must be set up again.
    edited: [bool; LANES],
    /// The lanes in which a setting has switched.
    switched: [bool; LANES],
}

impl SceneChanges {
    fn add(&mut self, setting: &Setting) {
        self.any = true;
        let lanes = match setting.lane {
            Some(lane) => lane..lane + 1,
            None if setting.key == "seed" => 0..LANES,
            None => return,
        };
        let switches = scenes::role(setting) == Role::Switches;
        for lane in lanes {
            // A depth changes only the effects or the slots, and not the lane itself.
            self.edited[lane] |= switches || setting.group == Group::Range;
            self.switched[lane] |= switches;
        }
    }
}

impl Parts {
    /// Takes new settings from the user.
    pub(super) fn set(&mut self, settings: &Settings) {
        if self.director.is_active || Director::is_needed_for(settings) {
            self.set_under_scenes(settings);
        } else {
            self.play_settings(settings);
        }
    }

    /// Takes new settings from the user, and lays the scenes over them with their present weights.
    #[inline(never)]
    fn set_under_scenes(&mut self, settings: &Settings) {
        if self.director.is_active && *settings == *self.director.knobs {
            return;
        }
        self.director.set(settings);
        let Some(mut draft) = self.director.draft.take() else { return };
        draft.assign(settings);
        scenes::apply(settings, &self.director.applied, [true; SCENES], &mut draft, |_| {});
        self.play_settings(&draft);
        self.effects.set_gliding(self.director.gliding(), &self.settings);
        self.director.draft = Some(draft);
    }

    fn play_settings(&mut self, settings: &Settings) {
        let old = &self.settings;
        if settings == old {
            return;
        }
        let mut edited = [settings.seed != old.seed || settings.bypass != old.bypass; LANES];
        for (lane, edited) in edited.iter_mut().enumerate() {
            *edited |= settings.lanes[lane] != old.lanes[lane]
                || !settings.edits.agree_in(&old.edits, lane);
        }
        if passes_midi(old) && !passes_midi(settings) {
            self.port.close_thru();
        }
        self.settings.assign(settings);
        self.pass_on(edited);
    }

    /// Gives the scenes' keys the MIDI `events` of the present sample, and plays the scenes that are
    /// due. Returns how many frames can be played before the scenes may change again.
    #[inline]
    pub(super) fn follow_scenes(&mut self, events: &[MidiEvent]) -> usize {
        self.director.receive(events);
        if let Some(before) = self.director.update(&self.modulator.playhead, &self.bars) {
            self.play_weights(&before);
        }
        self.effects.set_gliding(self.director.gliding(), &self.settings);
        self.director.room(self.modulator.playhead.now)
    }

    /// Changes the settings of the scenes whose weights differ from those `before`.
    #[inline(never)]
    fn play_weights(&mut self, before: &Weights) {
        let Director { knobs, applied: weights, .. } = &self.director;
        let weight_in = |all: &Weights, scene: usize| (all.glided[scene], all.switched[scene]);
        let moved =
            std::array::from_fn(|scene| weight_in(before, scene) != weight_in(weights, scene));
        let mut changes = SceneChanges::default();
        scenes::apply(knobs, weights, moved, &mut self.settings, |setting| changes.add(setting));
        if !changes.any {
            return;
        }
        let revisions = self.modulator.players.revisions();
        self.pass_on(changes.edited);
        // A lane whose own settings have not switched still changes, if its holds or its clock come
        // from a linked lane whose settings have.
        let revised = self.modulator.players.revisions();
        for (lane, interruption) in self.modulator.interruptions.iter_mut().enumerate() {
            let has_switched = changes.switched[lane] || revised[lane] != revisions[lane];
            if has_switched && *interruption == Interruption::None {
                *interruption = Interruption::Seek;
            }
        }
    }

    /// Gives every part the engine's settings. `edited` marks the lanes whose settings have changed.
    fn pass_on(&mut self, edited: [bool; LANES]) {
        let (settings, edited) = (&self.settings, with_followers(edited, &self.settings));
        if edited.contains(&true) || settings.stopped != self.modulator.stopped {
            self.modulator.set_lanes(settings, edited);
            self.listener.set(settings);
        }
        self.effects.set(settings);
        self.slots.has_new_settings = true;
        self.route(edited);
    }
}

/// Marks every lane that is linked, directly or through other lanes, to a lane marked in `lanes`.
fn with_followers(mut lanes: [bool; LANES], settings: &Settings) -> [bool; LANES] {
    for lane in 0..LANES {
        lanes[lane] |= settings.linked_lane(lane).is_some_and(|other| lanes[other]);
    }
    lanes
}

pub(super) fn passes_midi(settings: &Settings) -> bool {
    settings.midi.thru || settings.bypass
}
