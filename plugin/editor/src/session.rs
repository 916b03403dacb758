//! The only path by which a widget changes the patch.
//!
//! A host records automation in gestures: a parameter is grabbed, changed and let go. A widget only
//! asks the session to set a value. The session opens the gesture, keeps it open while the mouse
//! button is down, and then closes it as one step of undo. No widget can therefore leave a gesture
//! open by mistake.
//!
//! While a scene is open, the session shows the widgets that scene's values, and puts their changes
//! into the scene. A widget therefore needs no code of its own for scenes.

use std::ops::Range;
use std::sync::{Arc, LazyLock};

use fermata_dsp::scenes::{self, Weights};
use fermata_dsp::settings::{LaneSettings, LinkMode, Scenes};
use fermata_dsp::{Bars, Choice, LANES, SCENES, SLOTS, Settings, Snapshot};
use fermata_patch::{FullPatch, Group, Kind, Patch, SavedGuest, Setting, lists};

use crate::handles::{global, lane, slot};
use crate::history::{About, GuestRef, PatchPart, TakenSlot, UndoHistory};
use crate::host::{Host, Level, Live};
use crate::open_scene::OpenScene;
use crate::other_side::OtherSide;
use crate::playback::Playback;
use crate::rack::{Request, View};
use crate::rack_changes::RackChanges;
use crate::scene_slots::{self, Parsed, SceneSlots};
use crate::song::{self, Song};
use crate::unconfirmed::Unconfirmed;
use crate::{links, seeds};

/// Turns of the wheel or presses of an arrow key count as one gesture if they are this close
/// together.
const NUDGE_SECONDS: f64 = 0.4;

/// The part of a session that is kept from one frame to the next.
#[derive(Default)]
pub struct SessionState {
    history: UndoHistory,
    /// The settings whose gestures are open.
    open: Vec<&'static Setting>,
    /// The settings that the user is changing in the open scene. The host gets no gesture for them,
    /// because its parameters do not move.
    held_in_scene: Vec<usize>,
    /// The scene that is open for editing.
    scene: Option<usize>,
    unconfirmed: Unconfirmed,
    nudging_until_seconds: f64,
    rack_changes: RackChanges,
    scene_slots: SceneSlots,
}

/// Something that the user must be told about a change in the open scene.
pub enum Remark {
    Refusal(String),
    News(&'static str),
}

/// One frame's view of the patch, and the means to change it.
pub struct Session<'a> {
    pub live: Live,
    /// Whether the song is stopped, and the host reports where its cursor is. The snapshot in
    /// `live` then describes the lanes at that cursor, even if they have run on past it.
    pub is_standing: bool,
    /// The audio's peak levels since the last frame.
    pub levels: Vec<Level>,
    /// The knobs and the scenes when the frame began, with the host's modulation. The song is
    /// played from these.
    pub song: Box<Settings>,
    /// [`song`](Self::song) with the scenes applied as they are at the playhead. If a scene is
    /// open, that scene is applied in full instead, to match what the controls show.
    pub modulated: Box<Settings>,
    /// Whether each lane is on at the playhead.
    is_on_now: [bool; LANES],
    solo: Option<usize>,
    other_side: Option<Arc<OtherSide>>,
    open_scene: Option<OpenScene>,
    remark: Option<Remark>,
    host: &'a mut dyn Host,
    state: &'a mut SessionState,
    full: Box<FullPatch>,
    rack: Option<Arc<View>>,
    now_seconds: f64,
}

impl<'a> Session<'a> {
    pub fn new(host: &'a mut dyn Host, state: &'a mut SessionState, now_seconds: f64) -> Self {
        let (mut full, mut song) = (Box::new(host.full_patch()), Box::new(host.modulated()));
        let mut live = host.live();
        live.snapshot.bars = live.bars();
        state.unconfirmed.settle(&full.patch.settings, live.snapshot.seconds, now_seconds);
        state.unconfirmed.lay_over(&mut full.patch.settings);
        state.unconfirmed.lay_over(&mut song);
        let (is_standing, levels) = (stand_at_cursor(&mut live.snapshot, &song), host.levels());
        let weights = song::weights_at(&song, &live.snapshot, live.snapshot.beats);
        live.snapshot.scene_weights = weights;
        let mut modulated = Box::new(scenes::played(&song, &weights));
        let is_on_now = modulated.lanes.each_ref().map(|lane| lane.on);
        if let Some(scene) = state.scene {
            *modulated = scenes::played(&song, &Weights::only(scene));
        }
        let open_scene = state.scene.map(|scene| OpenScene::new(scene, &full.patch.settings));
        let rack = host.rack();
        if rack.is_some() {
            state.rack_changes.record(&full, &mut state.history, now_seconds);
        }
        let mut session = Self {
            live,
            is_standing,
            levels,
            song,
            modulated,
            is_on_now,
            solo: host.solo(),
            other_side: host.other_side(),
            open_scene,
            remark: None,
            host,
            state,
            full,
            rack,
            now_seconds,
        };
        session.follow_scene_slots();
        session
    }

    /// The settings that the controls show: the knobs, with the open scene applied if there is one.
    pub fn settings(&self) -> &Settings {
        self.open_scene.as_ref().map_or(self.knobs(), |open| &open.shown)
    }

    /// The patch's own settings, with its scenes and its arrangement, whichever scene is open.
    pub fn knobs(&self) -> &Settings {
        &self.full.patch.settings
    }

    /// The settings that play at `beats`, with the host's modulation.
    pub fn played_at(&self, beats: f64) -> Box<Settings> {
        let weights = song::weights_at(&self.song, &self.live.snapshot, beats);
        Box::new(scenes::played(&self.song, &weights))
    }

    /// The scene that is open for editing.
    pub fn scene(&self) -> Option<usize> {
        self.state.scene
    }

    /// Opens a scene for editing, or goes back to the knobs. This does not change the patch.
    pub fn open_scene(&mut self, scene: Option<usize>) {
        self.state.scene = scene;
        self.refresh_open_scene();
    }

    /// Runs `action` as if no scene were open, so that it reads and changes the knobs.
    pub fn on_knobs<T>(&mut self, action: impl FnOnce(&mut Self) -> T) -> T {
        let scene = self.scene();
        self.open_scene(None);
        let result = action(self);
        self.open_scene(self.scene().or(scene));
        result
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

    /// The lane that is heard alone.
    pub fn solo(&self) -> Option<usize> {
        self.solo
    }

    /// Silences every lane but one, or ends that. The patch does not change, so this is not a step
    /// of undo.
    pub fn set_solo(&mut self, lane: Option<usize>) {
        self.solo = lane;
        self.host.set_solo(lane);
    }

    /// Whether another lane's solo silences `lane`.
    pub fn is_silenced(&self, lane: usize) -> bool {
        self.solo.is_some_and(|soloed| soloed != lane)
    }

    pub fn other_side(&self) -> Option<&Arc<OtherSide>> {
        self.other_side.as_ref()
    }

    pub fn set_other_side(&mut self, side: Option<Arc<OtherSide>>) {
        self.change(PatchPart::OtherSide(side));
    }

    pub fn take_remark(&mut self) -> Option<Remark> {
        self.remark.take()
    }

    pub fn bars(&self) -> Bars {
        self.live.snapshot.bars
    }

    pub fn patch(&self) -> &Patch {
        &self.full.patch
    }

    pub fn full_patch(&self) -> &FullPatch {
        &self.full
    }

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

    pub fn get(&self, setting: &Setting) -> f64 {
        setting.get(self.settings())
    }

    /// The patch that this plugin starts with. A Rack's is blank, so that only its guest is heard.
    pub fn default_patch(&self) -> &'static Patch {
        static OWN: LazyLock<Patch> = LazyLock::new(Patch::default);
        static RACK: LazyLock<Patch> = LazyLock::new(Patch::blank);
        if self.rack.is_some() { &RACK } else { &OWN }
    }

    pub fn default_of(&self, setting: &Setting) -> f64 {
        setting.get(&self.default_patch().settings)
    }

    pub fn is_default(&self, setting: &Setting) -> bool {
        self.get(setting) == self.default_of(setting)
    }

    pub fn lane(&self, lane: usize) -> &LaneSettings {
        &self.settings().lanes[lane]
    }

    /// The steps that a lane's loop settings repeat, or `None` if its loop is off. A repeat of
    /// edited bars does not count.
    pub fn looped_steps(&self, lane: usize) -> Option<Range<i64>> {
        let looping = self.lane(lane).looping;
        let (start, steps) = (i64::from(looping.start), i64::from(looping.steps));
        (steps > 0).then_some(start..start + steps)
    }

    /// A lane's current output, if the lane is on and any audio has been processed.
    pub fn output(&self, lane: usize) -> Option<f32> {
        let has_run = self.live.snapshot != Snapshot::default();
        (has_run && self.is_on_now[lane] && !self.is_silenced(lane))
            .then_some(self.live.snapshot.lanes[lane].value)
    }

    /// `lane` itself, then the lane that it is linked to, and so on along the chain of links. The
    /// chain goes on only while each link mixes in the other lane's value or takes its clock, so it
    /// ends at a time link that is not clocked.
    pub fn mixed_lanes(&self, lane: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(lane), |&lane| {
            let link = self.lane(lane).link;
            let mixes = link.mode != LinkMode::Time || link.clocked;
            self.settings().linked_lane(lane).filter(|_| mixes)
        })
    }

    pub fn playback(&self) -> Option<Arc<dyn Playback>> {
        self.host.playback()
    }

    pub fn clipboard(&mut self) -> Option<String> {
        self.host.clipboard()
    }

    pub fn history(&self) -> &UndoHistory {
        &self.state.history
    }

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
    /// is switched on for the first time gets seeds of its own.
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
        self.set(setting, value);
    }

    pub fn is_touched(&self, setting: &Setting) -> bool {
        self.state.open.iter().any(|open| open.index == setting.index)
            || self.state.held_in_scene.contains(&setting.index)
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

    /// Ends every open gesture, as one step of undo.
    pub fn finish(&mut self) {
        for setting in self.state.open.drain(..) {
            self.host.end(setting);
        }
        self.state.held_in_scene.clear();
        self.state.history.finish_step();
        self.state.nudging_until_seconds = 0.0;
    }

    /// Ends a window's last frame. Unconfirmed changes are dropped, because their deadlines would
    /// mean nothing to the next window, whose clock starts again.
    pub fn close(mut self) {
        self.finish();
        self.set_solo(None);
        self.state.scene = None;
        self.state.scene_slots = SceneSlots::default();
        self.state.unconfirmed = Unconfirmed::default();
        self.state.rack_changes.stop_expecting();
    }

    /// Ends the frame. If another frame will be needed without any input, returns how many seconds
    /// from now.
    pub fn end_frame(mut self, button_is_down: bool) -> Option<f64> {
        let nudging_seconds = self.state.nudging_until_seconds - self.now_seconds;
        if nudging_seconds > 0.0 {
            return Some(nudging_seconds);
        }
        if !button_is_down {
            self.finish();
        }
        self.state.unconfirmed.due_in_seconds(self.now_seconds)
    }

    /// Puts each typed value that the guest has read into the scene that it was typed in, and asks
    /// for the texts of the slots that the open scene changes.
    fn follow_scene_slots(&mut self) {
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

    /// The open scene, if a change of `setting` goes into it.
    fn scene_for(&self, setting: &Setting) -> Option<&OpenScene> {
        self.open_scene.as_ref().filter(|_| OpenScene::takes(setting))
    }

    fn refresh_open_scene(&mut self) {
        self.open_scene = self.scene().map(|scene| OpenScene::new(scene, self.knobs()));
    }

    fn begin_gesture(&mut self, part: &'static Setting) {
        if !self.state.open.iter().any(|open| open.index == part.index) {
            self.state.open.push(part);
            self.host.begin(part);
        }
    }

    /// Passes each of `parts` to `set`. The lanes share the limits on edits and on kept holds, so
    /// one lane's list may fit only after another's has shrunk. A list that was cut short is
    /// therefore set again at the end.
    fn restore(&mut self, parts: Vec<PatchPart>, set: fn(&mut Self, PatchPart)) {
        parts.iter().for_each(|part| set(self, part.clone()));
        for part in parts {
            if matches!(&part, PatchPart::List(place, items) if lists()[*place].get(self.knobs()) != *items)
            {
                set(self, part);
            }
        }
    }

    /// Applies a change and records it for undo.
    fn change(&mut self, after: PatchPart) {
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
    fn apply(&mut self, part: PatchPart) {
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

/// If the song is stopped, moves the snapshot to the host's cursor and returns true.
fn stand_at_cursor(snapshot: &mut Snapshot, settings: &Settings) -> bool {
    let Some(cursor) = snapshot.cursor else { return false };
    (snapshot.beats, snapshot.seconds) = cursor;
    snapshot.lanes.iter_mut().for_each(|lane| (lane.steps, lane.gate) = (0.0, false));
    let song = Song::new(settings, snapshot);
    for (index, lane) in snapshot.lanes.iter_mut().enumerate() {
        if song.lane(settings, index, cursor.0).react.amount == 0.0 {
            lane.value = song.value(index, cursor.0) as f32;
        }
    }
    true
}

fn row(index: usize) -> &'static Setting {
    &fermata_patch::settings()[index]
}

/// Whether a setting is a lane's depth on an effect knob or on a slot.
pub fn is_depth(setting: &Setting) -> bool {
    let is_on_slot = setting.slot().is_some() && setting.lane.is_some();
    is_on_slot || setting.group == Group::Depths && choices(setting).is_empty()
}

/// The names in a setting's dropdown list. The list is empty for a knob or a switch.
pub fn choices(setting: &Setting) -> &'static [&'static str] {
    match setting.kind {
        Kind::Choice(choices) => choices,
        // The host sees these as numbers, but a user expects to pick a lane from a list.
        _ if lane::LINK_LANE.is(setting) || global::TIME_LANE.is(setting) => {
            &["none", "lane-1", "lane-2", "lane-3", "lane-4"][..=setting.range().1 as usize]
        }
        _ => &[],
    }
}
