//! The interface between the editor and the plugin or standalone that holds the settings and plays
//! them.

use std::path::Path;
use std::sync::Arc;

use fermata_dsp::{Bars, Meter, SCENES, Settings, Snapshot};
use fermata_patch::{FullPatch, Patch, SavedGuest, Setting, SlotParam};

use crate::other_side::OtherSide;
use crate::playback::Playback;
use crate::rack;

/// The plugin, as the editor sees it.
///
/// The trait has nothing for the window's size and zoom. The editor changes those through egui, and
/// the code that owns the window saves them.
pub trait Host {
    /// The patch as the user has set it. A change may take a few frames to show here.
    fn patch(&self) -> Patch;

    /// The settings that are being played: the patch's, with the DAW's own modulation.
    fn modulated(&self) -> Settings;

    /// Starts a gesture on a setting, which tells the DAW that the user has taken hold of it.
    /// Gestures on several settings can be open at once.
    fn begin(&mut self, setting: &'static Setting);

    /// Changes a setting whose gesture is open.
    fn set(&mut self, setting: &'static Setting, value: f64);

    /// Ends a gesture.
    fn end(&mut self, setting: &'static Setting);

    /// Copies from `patch` everything that is not in the table of settings: its
    /// [lists](fermata_patch::lists), name, author, description and tags. The change takes effect
    /// at once.
    fn set_extras(&mut self, patch: &Patch);

    /// The latest report from the audio thread.
    fn live(&mut self) -> Live;

    /// The peak levels of the audio that have been measured since the last call, oldest first.
    fn levels(&mut self) -> Vec<Level> {
        Vec::new()
    }

    /// The text on the system's clipboard. The editor asks the host for it, because egui can write
    /// to the clipboard but cannot read it on demand.
    fn clipboard(&mut self) -> Option<String>;

    /// Whether there is no DAW around the window, so that every key is the editor's.
    fn is_standalone(&self) -> bool;

    /// Whether every change shows in [`patch`](Self::patch) by the next frame. If so, the editor
    /// shows only what `patch` returns. If not, the editor goes on showing each value that it has
    /// sent until the host has had time to apply it.
    fn takes_changes_at_once(&self) -> bool {
        false
    }

    /// A message about a fault, if there is one now. The editor shows it for as long as it is
    /// returned.
    fn alert(&self) -> Option<String> {
        None
    }

    /// The [`patch`](Self::patch), with its guest, what its slots turn and its scenes' names.
    fn full_patch(&self) -> FullPatch {
        self.patch().into()
    }

    /// Sets or removes the patch's guest. The change shows in [`full_patch`](Self::full_patch) at
    /// once.
    fn set_guest(&mut self, _guest: Option<Arc<SavedGuest>>) {}

    /// Sets the parameter that a slot turns, or frees the slot. The change shows in
    /// [`full_patch`](Self::full_patch) at once. Slots count from 0.
    fn set_slot_param(&mut self, _slot: usize, _param: Option<SlotParam>) {}

    /// Sets the name of every scene. A scene without a name has empty text. The change shows in
    /// [`full_patch`](Self::full_patch) at once.
    fn set_scene_names(&mut self, _names: &[String; SCENES]) {}

    /// Begins to drag a file out of the window, while the mouse button is down. Returns whether the
    /// window can do that.
    #[doc(hidden)]
    fn drag_file(&mut self, _file: &Path) -> bool {
        false
    }

    /// Shows a file in the system's file manager.
    #[doc(hidden)]
    fn show_file(&mut self, _file: &Path) {}

    /// The lane that is heard alone, counting from 0.
    #[doc(hidden)]
    fn solo(&self) -> Option<usize> {
        None
    }

    /// Silences every lane but one, or ends that. This is no part of the patch, and must not be
    /// saved or show in [`patch`](Self::patch) or [`modulated`](Self::modulated).
    #[doc(hidden)]
    fn set_solo(&mut self, _lane: Option<usize>) {}

    /// The side of an A/B comparison that is not playing.
    #[doc(hidden)]
    fn other_side(&self) -> Option<Arc<OtherSide>> {
        None
    }

    /// Keeps the side that is not playing, to be saved with the song.
    #[doc(hidden)]
    fn set_other_side(&mut self, _side: Option<Arc<OtherSide>>) {}

    /// The latest report on the guest, or `None` in a plugin that cannot hold one.
    #[doc(hidden)]
    fn rack(&mut self) -> Option<Arc<rack::View>> {
        None
    }

    /// Sends a request to the Rack without waiting. The result shows in a later call of
    /// [`rack`](Self::rack).
    #[doc(hidden)]
    fn ask_rack(&mut self, _request: rack::Request) {}

    /// The transport and the input, if the editor controls them. In a plugin the DAW does.
    #[doc(hidden)]
    fn playback(&self) -> Option<Arc<dyn Playback>> {
        None
    }
}

/// What the audio thread is doing.
#[derive(Clone, Copy, Debug)]
pub struct Live {
    /// Where the lanes are, and what they put out.
    pub snapshot: Snapshot,
    /// The number of quarter notes in a bar. If the snapshot's bars have another length, the editor
    /// ignores them and uses bars of this length.
    pub beats_per_bar: f64,
    /// Whether each lane has CV outputs of its own, as in Fermata CV and the standalone.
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
    /// The peaks of the input, the output and the sidechain, measured around the song position
    /// `beats`.
    pub fn new(beats: f64, input: f32, output: f32, sidechain: f32) -> Self {
        Self { beats, input, output, sidechain }
    }
}
