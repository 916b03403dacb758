//! A host for the editor: a real engine, and a record of the gestures that it was sent.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use fermata_dsp::{Block, CvOut, Cycle, Engine, LANES, MidiEvent, SCENES, Settings, Transport};
use fermata_editor::playback::Playback;
use fermata_editor::{Host, Level, Live, OtherSide, rack};
use fermata_patch::{FullPatch, Patch, SavedGuest, Setting, SlotParam};

use crate::mock_rack::{Hosted, MockRack};

pub const SAMPLE_RATE: f64 = 48_000.0;
pub const TEMPO: f64 = 120.0;

pub struct Studio {
    pub patch: Patch,
    pub scene_names: [String; SCENES],
    pub hosted: Hosted,
    pub solo: Option<usize>,
    pub other_side: Option<Arc<OtherSide>>,
    pub rack: Option<MockRack>,
    /// The key of every gesture that has ended, in order.
    pub gestures: Vec<&'static str>,
    pub open: Vec<&'static str>,
    /// As a host seems to until its next block.
    pub ignores_changes: bool,
    pub clipboard: Option<String>,
    /// The files that were dragged out of the window, and those shown in the file manager.
    pub dragged: Vec<PathBuf>,
    pub revealed: Vec<PathBuf>,
    pub is_standalone: bool,
    pub playback: Option<Arc<dyn Playback>>,
    /// The song position of the next sample.
    pub sample: i64,
    pub is_stopped: bool,
    pub cycle: Option<Cycle>,
    /// What the next frame is told of the sound.
    pub levels: Vec<Level>,
    /// What the host's own modulation adds to the seed.
    pub seed_modulation: u16,
    /// What the engine receives with its next block.
    pub midi_in: Vec<MidiEvent>,
    pub engine: Engine,
}

/// The default patch with `KEY=VALUE` words applied.
pub fn patch(assignments: &str) -> Patch {
    let mut patch = Patch::default();
    for assignment in assignments.split_whitespace() {
        patch.assign(assignment).unwrap_or_else(|error| panic!("{error}"));
    }
    patch
}

impl Studio {
    pub fn new(patch: Patch) -> Self {
        Self {
            engine: Engine::new(SAMPLE_RATE, &patch.settings),
            patch,
            scene_names: Default::default(),
            hosted: Hosted::default(),
            solo: None,
            other_side: None,
            rack: None,
            gestures: Vec::new(),
            open: Vec::new(),
            ignores_changes: false,
            clipboard: None,
            dragged: Vec::new(),
            revealed: Vec::new(),
            is_standalone: false,
            playback: None,
            sample: 0,
            is_stopped: false,
            cycle: None,
            levels: Vec::new(),
            seed_modulation: 0,
            midi_in: Vec::new(),
        }
    }

    /// Does what a Rack does between two frames.
    pub fn serve_rack(&mut self) {
        if let Some(rack) = &mut self.rack {
            rack.serve(&mut self.hosted, &mut self.patch.settings);
        }
    }

    /// Gives one of the guest's parameters a slot, as a touch in the guest's window does.
    pub fn learn(&mut self, id: u32) {
        self.rack.as_ref().unwrap().take(id, &mut self.hosted, &mut self.patch.settings);
    }

    /// Rolls the transport through silence, and returns each lane's CV.
    pub fn play(&mut self, frames: usize) -> [Vec<f32>; LANES] {
        let mut values: [_; LANES] = std::array::from_fn(|_| vec![0.0; frames]);
        let mut audio = vec![0.0; frames];
        let mut main = [audio.as_mut_slice()];
        let mut block = Block::new(&mut main);
        block.cv = values.each_mut().map(|value| CvOut { value, gate: &mut [] });
        let transport = Transport::rolling(self.sample, SAMPLE_RATE, TEMPO);
        let transport = Transport { playing: !self.is_stopped, cycle: self.cycle, ..transport };
        self.engine.set(&self.modulated());
        let midi_in = std::mem::take(&mut self.midi_in);
        self.engine.process(&transport, block, &midi_in, &mut |_: MidiEvent| true);
        self.sample += if self.is_stopped { 0 } else { frames as i64 };
        values
    }
}

impl Host for Studio {
    fn patch(&self) -> Patch {
        self.patch.clone()
    }

    fn modulated(&self) -> Settings {
        let mut settings = self.patch.settings;
        settings.seed += self.seed_modulation;
        settings
    }

    fn begin(&mut self, setting: &'static Setting) {
        assert!(!self.open.contains(&setting.key.as_str()), "{} began twice", setting.key);
        self.open.push(&setting.key);
    }

    fn set(&mut self, setting: &'static Setting, value: f64) {
        assert!(self.open.contains(&setting.key.as_str()), "{} has no gesture", setting.key);
        if !self.ignores_changes {
            setting.set(&mut self.patch.settings, value);
        }
    }

    fn end(&mut self, setting: &'static Setting) {
        let place = self.open.iter().position(|key| *key == setting.key);
        self.gestures.push(self.open.remove(place.expect("the gesture began")));
    }

    fn set_extras(&mut self, patch: &Patch) {
        let mut settings = self.patch.settings;
        fermata_patch::copy_lists(&patch.settings, &mut settings);
        self.patch = Patch { settings, ..patch.clone() };
    }

    fn live(&mut self) -> Live {
        let snapshot = self.engine.snapshot();
        Live { snapshot, beats_per_bar: snapshot.bars.meter().bar_beats(), ..Live::default() }
    }

    fn levels(&mut self) -> Vec<Level> {
        std::mem::take(&mut self.levels)
    }

    fn clipboard(&mut self) -> Option<String> {
        self.clipboard.clone()
    }

    fn drag_file(&mut self, file: &Path) -> bool {
        self.dragged.push(file.to_owned());
        true
    }

    fn show_file(&mut self, file: &Path) {
        self.revealed.push(file.to_owned());
    }

    fn is_standalone(&self) -> bool {
        self.is_standalone
    }

    fn playback(&self) -> Option<Arc<dyn Playback>> {
        self.playback.clone()
    }

    fn full_patch(&self) -> FullPatch {
        let mut full = FullPatch::from(self.patch());
        Hosted { guest: full.guest, slot_params: full.slot_params } = self.hosted.clone();
        full.scene_names.clone_from(&self.scene_names);
        full
    }

    fn set_scene_names(&mut self, names: &[String; SCENES]) {
        self.scene_names.clone_from(names);
    }

    fn set_guest(&mut self, guest: Option<Arc<SavedGuest>>) {
        self.hosted.guest = guest;
    }

    fn set_slot_param(&mut self, slot: usize, param: Option<SlotParam>) {
        self.hosted.slot_params[slot] = param;
    }

    fn solo(&self) -> Option<usize> {
        self.solo
    }

    fn set_solo(&mut self, lane: Option<usize>) {
        self.solo = lane;
    }

    fn other_side(&self) -> Option<Arc<OtherSide>> {
        self.other_side.clone()
    }

    fn set_other_side(&mut self, side: Option<Arc<OtherSide>>) {
        self.other_side = side;
    }

    fn rack(&mut self) -> Option<Arc<rack::View>> {
        self.rack.as_ref().map(|rack| Arc::new(rack.view.clone()))
    }

    fn ask_rack(&mut self, request: rack::Request) {
        self.rack.as_mut().expect("only a Rack is asked").requests.push(request);
    }
}
