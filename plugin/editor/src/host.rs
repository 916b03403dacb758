//! All that the editor needs from whatever holds the settings and plays them.

use std::sync::Arc;

use fermata_dsp::{Bars, Meter, Settings, Snapshot};
use fermata_patch::{FullPatch, Patch, SavedGuest, Setting, SlotParam};

use crate::rack;

/// The plugin, as the editor sees it.
///
/// Size and zoom are not here: the editor asks egui for them, and the window's owner saves them.
pub trait Host {
    /// The patch as the user has set it. A change may take a few frames to show here.
    fn patch(&self) -> Patch;

    /// The settings that are being played: the patch's, with the DAW's own modulation.
    fn modulated(&self) -> Settings;

    /// Starts a gesture on a setting. Gestures on several settings can be open at once.
    fn begin(&mut self, setting: &'static Setting);

    /// Changes a setting whose gesture is open.
    fn set(&mut self, setting: &'static Setting, value: f64);

    /// Ends a gesture.
    fn end(&mut self, setting: &'static Setting);

    /// Takes from `patch`, at once, all that is not a row of the table: its
    /// [lists](fermata_patch::lists), and the name, author, description and tags.
    fn set_extras(&mut self, patch: &Patch);

    /// The latest report from the audio thread.
    fn live(&mut self) -> Live;

    /// The levels that have been measured since the last call, from the earliest.
    fn levels(&mut self) -> Vec<Level> {
        Vec::new()
    }

    /// The text on the system's clipboard. egui can only write to it.
    fn clipboard(&mut self) -> Option<String>;

    /// Whether there is no DAW around the window, so that every key is the editor's.
    fn is_standalone(&self) -> bool;

    /// Whether every change is in [`patch`](Self::patch) by the next frame. The editor then shows
    /// that alone. Otherwise it shows a change of its own until the host has had time to take it.
    fn takes_changes_at_once(&self) -> bool {
        false
    }

    /// A fault that the user must see for as long as it lasts.
    fn alert(&self) -> Option<String> {
        None
    }

    /// The [`patch`](Self::patch), with its guest and what its slots turn.
    fn full_patch(&self) -> FullPatch {
        self.patch().into()
    }

    /// Takes the patch's guest at once, as [`set_extras`](Self::set_extras) takes the lists.
    fn set_guest(&mut self, _guest: Option<Arc<SavedGuest>>) {}

    /// Takes at once the parameter that a slot turns. Slots count from 0.
    fn set_slot_param(&mut self, _slot: usize, _param: Option<SlotParam>) {}

    /// The latest report on the guest, or `None` in a plugin that cannot hold one.
    #[doc(hidden)]
    fn rack(&mut self) -> Option<Arc<rack::View>> {
        None
    }

    /// Posts a request, whose result shows in a later [`rack`](Self::rack).
    #[doc(hidden)]
    fn ask_rack(&mut self, _request: rack::Request) {}
}

/// What the audio thread is doing.
#[derive(Clone, Copy, Debug)]
pub struct Live {
    /// Where the lanes are, and what they put out.
    pub snapshot: Snapshot,
    /// Quarter notes in a bar. Where the snapshot's bars are of another length, this counts.
    pub beats_per_bar: f64,
    /// Whether each lane has outputs of its own, as in Fermata CV and the standalone.
    pub has_cv_outputs: bool,
}

impl Live {
    pub(crate) fn bars(&self) -> Bars {
        let bars = self.snapshot.bars;
        let differs = |meter: &Meter| meter.bar_beats() != bars.meter().bar_beats();
        Meter::new(self.beats_per_bar, 4.0).filter(differs).map_or(bars, Bars::from)
    }
}

impl Default for Live {
    fn default() -> Self {
        Self { snapshot: Snapshot::default(), beats_per_bar: 4.0, has_cv_outputs: false }
    }
}

/// The peaks of the audio over a few milliseconds, where full scale is 1.
#[derive(Clone, Copy, Debug)]
pub struct Level {
    pub(crate) beats: f64,
    pub(crate) input: f32,
    pub(crate) output: f32,
    pub(crate) sidechain: f32,
}

impl Level {
    /// The peaks around a position of the lanes.
    pub fn new(beats: f64, input: f32, output: f32, sidechain: f32) -> Self {
        Self { beats, input, output, sidechain }
    }
}
