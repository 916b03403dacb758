//! The only path by which a widget changes the patch.
//!
//! A host records automation in gestures: a parameter is grabbed, changed and let go. A widget only
//! asks the session to set a value. The session opens the gesture, keeps it open while the mouse
//! button is down, and then closes it as one step of undo. No widget can therefore leave a gesture
//! open by mistake.

use std::ops::Range;

use fermata_dsp::settings::{LaneSettings, LinkMode};
use fermata_dsp::{Bars, Forecast, Settings, Snapshot};
use fermata_patch::{Group, Kind, Patch, Setting, lists};

use crate::handles::{global, lane};
use crate::history::{About, PatchPart, UndoHistory};
use crate::host::{Host, Level, Live};
use crate::seeds;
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
    unconfirmed: Unconfirmed,
    nudging_until_seconds: f64,
}

/// One frame's view of the patch, and the means to change it.
pub struct Session<'a> {
    pub live: Live,
    /// Whether the song is stopped. The snapshot then describes the host's cursor, even if the
    /// lanes have run on past it.
    pub is_standing: bool,
    /// The audio's peak levels since the last frame.
    pub levels: Vec<Level>,
    /// The settings that were being played when the frame began, with the host's modulation.
    pub modulated: Settings,
    host: &'a mut dyn Host,
    state: &'a mut SessionState,
    patch: Box<Patch>,
    now_seconds: f64,
}

impl<'a> Session<'a> {
    pub fn new(host: &'a mut dyn Host, state: &'a mut SessionState, now_seconds: f64) -> Self {
        let (mut patch, mut modulated) = (Box::new(host.patch()), host.modulated());
        let mut live = host.live();
        live.snapshot.bars = live.bars();
        state.unconfirmed.settle(&patch.settings, live.snapshot.seconds, now_seconds);
        state.unconfirmed.lay_over(&mut patch.settings);
        state.unconfirmed.lay_over(&mut modulated);
        let (is_standing, levels) =
            (stand_at_cursor(&mut live.snapshot, &modulated), host.levels());
        Self { live, is_standing, levels, host, state, patch, modulated, now_seconds }
    }

    pub fn settings(&self) -> &Settings {
        &self.patch.settings
    }

    pub fn bars(&self) -> Bars {
        self.live.snapshot.bars
    }

    pub fn patch(&self) -> &Patch {
        &self.patch
    }

    pub fn get(&self, setting: &Setting) -> f64 {
        setting.get(self.settings())
    }

    pub fn is_default(&self, setting: &Setting) -> bool {
        self.get(setting) == setting.default()
    }

    pub fn lane(&self, lane: usize) -> &LaneSettings {
        &self.settings().lanes[lane]
    }

    /// The steps that a lane repeats, if it loops.
    pub fn looped_steps(&self, lane: usize) -> Option<Range<i64>> {
        let looping = self.lane(lane).looping;
        let (start, steps) = (i64::from(looping.start), i64::from(looping.steps));
        (steps > 0).then_some(start..start + steps)
    }

    /// A lane's current output, if the lane is on and any audio has been processed.
    pub fn output(&self, lane: usize) -> Option<f32> {
        let has_run = self.live.snapshot != Snapshot::default();
        (has_run && self.lane(lane).on).then_some(self.live.snapshot.lanes[lane].value)
    }

    /// A lane, and then each lane whose value is mixed into it or whose jumps clock it.
    pub fn mixed_lanes(&self, lane: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(lane), |&lane| {
            let link = self.lane(lane).link;
            let mixes = link.mode != LinkMode::Time || link.clocked;
            self.settings().linked_lane(lane).filter(|_| mixes)
        })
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
        for part in setting.parts() {
            if !self.is_touched(part) {
                self.state.open.push(part);
                self.host.begin(part);
            }
        }
    }

    pub fn set(&mut self, setting: &'static Setting, value: f64) {
        let mut after = *self.settings();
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
        let is_depth = setting.group == Group::Depths && choices(setting).is_empty();
        let woken = if global::TIME_LANE.is(setting) {
            (value as usize).checked_sub(1)
        } else if is_depth || lane::MIDI_SEND.is(setting) || lane::ON.is(setting) {
            setting.lane.filter(|_| self.get(setting) == 0.0 && value != 0.0)
        } else {
            None
        };
        if let Some(lane) = woken {
            if seeds::is_new(self.settings(), lane, self.live.has_cv_outputs) {
                self.roll(lane::RHYTHM_SEED.of(lane));
                self.roll(lane::VALUE_SEED.of(lane));
            }
            self.set(lane::ON.of(lane), 1.0);
        }
        // If the link's mode and amount are still at their defaults, the user wants only the other
        // lane's clock, so turn the rest of the link's effect off.
        if let Some(lane) = setting.lane.filter(|_| lane::LINK_CLOCKED.is(setting) && value != 0.0)
            && (self.lane(lane).link.mode, self.lane(lane).link.amount) == (LinkMode::Time, 1.0)
        {
            self.set(lane::LINK_AMOUNT.of(lane), 0.0);
        }
        self.set(setting, value);
    }

    pub fn is_touched(&self, setting: &Setting) -> bool {
        self.state.open.iter().any(|open| open.index == setting.index)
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
        for setting in fermata_patch::settings().iter().filter(|row| row.lane == Some(lane)) {
            if setting.get(&after) != self.get(setting) {
                self.set(setting, setting.get(&after));
            }
        }
    }

    /// Applies the changes that `edit` makes to the saved lists: banks, drawn curves, edits and
    /// repeats. Its changes to other settings are ignored.
    pub fn edit_lists(&mut self, edit: impl FnOnce(&mut Settings)) {
        let mut after = *self.settings();
        edit(&mut after);
        let parts =
            (0..).zip(lists()).map(|(place, list)| PatchPart::List(place, list.get(&after)));
        self.restore(parts.collect(), Self::change);
    }

    /// Gives the patch the name and description that it was saved under. This is not a step of
    /// undo.
    pub fn rename(&mut self, saved: &Patch) {
        self.apply(PatchPart::About(About::of(saved)));
    }

    pub fn load(&mut self, preset: &Patch) {
        let settings = preset.settings_over(self.settings());
        for setting in fermata_patch::settings() {
            self.set(setting, setting.get(&settings));
        }
        self.edit_lists(|own| *own = settings);
        self.change(PatchPart::About(About::of(preset)));
    }

    pub fn undo(&mut self) {
        self.finish();
        let parts = self.state.history.undo();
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
        self.state.history.finish_step();
        self.state.nudging_until_seconds = 0.0;
    }

    /// Ends a window's last frame. Unconfirmed changes are dropped, because their deadlines would
    /// mean nothing to the next window, whose clock starts again.
    pub fn close(mut self) {
        self.finish();
        self.state.unconfirmed = Unconfirmed::default();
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

    /// Passes each of `parts` to `set`. The lanes share the limits on edits and on kept holds, so
    /// one lane's list may fit only after another's has shrunk. A list that was cut short is
    /// therefore set again at the end.
    fn restore(&mut self, parts: Vec<PatchPart>, set: fn(&mut Self, PatchPart)) {
        parts.iter().for_each(|part| set(self, part.clone()));
        for part in parts {
            if matches!(&part, PatchPart::List(place, items) if lists()[*place].get(self.settings()) != *items)
            {
                set(self, part);
            }
        }
    }

    /// Applies a change and records it for undo.
    fn change(&mut self, after: PatchPart) {
        let before = match after {
            PatchPart::Setting(index, _) => PatchPart::Setting(index, self.get(row(index))),
            PatchPart::List(place, _) => {
                PatchPart::List(place, lists()[place].get(self.settings()))
            }
            PatchPart::About(_) => PatchPart::About(About::of(&self.patch)),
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
                lists()[place].set(&mut self.patch.settings, &items);
                Some(lists()[place].neighbour)
            }
            PatchPart::About(about) => {
                about.write_to(&mut self.patch);
                None
            }
        };
        self.host.set_extras(&self.patch);
        // Some hosts mark the song as changed only when a parameter is set, so a related parameter
        // is sent with its value unchanged.
        if let Some(setting) = neighbour {
            self.send(setting, self.get(setting));
        }
    }

    fn send(&mut self, setting: &'static Setting, value: f64) {
        self.touch(setting);
        self.host.set(setting, value);
        setting.set(&mut self.patch.settings, value);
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
    let forecast = Forecast::new(settings, snapshot);
    for (index, lane) in snapshot.lanes.iter_mut().enumerate() {
        if settings.lanes[index].react.amount == 0.0 {
            lane.value = forecast.value(index, cursor.0) as f32;
        }
    }
    true
}

fn row(index: usize) -> &'static Setting {
    &fermata_patch::settings()[index]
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
