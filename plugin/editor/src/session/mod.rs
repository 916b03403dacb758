//! The only path by which a widget changes the patch.
//!
//! A host records automation in gestures: a parameter is grabbed, changed and let go. A widget only
//! asks the session to set a value. The session opens the gesture, keeps it open while the mouse
//! button is down, and then closes it as one step of undo. No widget can therefore leave a gesture
//! open by mistake.
//!
//! While a scene is open, the session shows the widgets that scene's values, and puts their changes
//! into the scene. A widget therefore needs no code of its own for scenes.
//!
//! This file reads the patch. `changing` and `guest` change it, and `sending` takes each change to
//! the host.

mod changing;
mod guest;
mod sending;

use std::ops::Range;
use std::path::Path;
use std::sync::{Arc, LazyLock};

use fermata_dsp::scenes::{self, Weights};
use fermata_dsp::settings::{LaneSettings, LinkMode};
use fermata_dsp::{Bars, LANES, Settings, Snapshot};
use fermata_patch::{FullPatch, Group, Kind, Patch, Setting};

use crate::handles::{PerLane, global, lane};
use crate::history::{PatchPart, UndoHistory};
use crate::host::{Host, Level, Live};
use crate::open_scene::OpenScene;
use crate::other_side::OtherSide;
use crate::playback::Playback;
use crate::rack::View;
use crate::rack_changes::RackChanges;
use crate::scene_slots::SceneSlots;
use crate::song::{self, Song};
use crate::unconfirmed::Unconfirmed;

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

    /// The settings of `lane` for `handles`, leaving out those that currently have no effect.
    pub fn applying(&self, lane: usize, handles: &[PerLane]) -> Vec<&'static Setting> {
        let settings = handles.iter().map(|handle| handle.of(lane));
        settings.filter(|setting| setting.applies(self.settings())).collect()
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

    /// Begins to drag a file out of the window. Returns whether the window can do that.
    pub fn drag_file(&mut self, file: &Path) -> bool {
        self.host.drag_file(file)
    }

    pub fn show_file(&mut self, file: &Path) {
        self.host.show_file(file);
    }

    pub fn history(&self) -> &UndoHistory {
        &self.state.history
    }

    pub fn is_touched(&self, setting: &Setting) -> bool {
        self.state.open.iter().any(|open| open.index == setting.index)
            || self.state.held_in_scene.contains(&setting.index)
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

    fn refresh_open_scene(&mut self) {
        self.open_scene = self.scene().map(|scene| OpenScene::new(scene, self.knobs()));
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
