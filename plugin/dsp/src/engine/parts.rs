//! The state of a running engine.

use super::director::Director;
use crate::clock::Bars;
use crate::effects::{Chain, EFFECTS, Fade};
use crate::lane::Modulator;
use crate::outputs::{Harmony, Keyboard, Meaning, MidiEvent, Port, Sender, SlotOutput};
use crate::react::Listener;
use crate::settings::{Follow, LaneSettings, MainOut, Restart};
use crate::signal::Signal;
use crate::{LANES, Settings};

/// Everything that an [`Engine`](super::Engine) owns.
#[derive(Debug)]
pub(super) struct Parts {
    /// The settings that are playing: the user's, with the scenes laid over them.
    pub settings: Settings,
    pub director: Director,
    pub modulator: Modulator,
    pub listener: Listener,
    pub effects: Chain,
    pub senders: [Sender; LANES],
    pub port: Port,
    pub slots: SlotOutput,
    pub keyboard: Keyboard,
    pub harmony: Harmony,
    /// The crossfade of the main output from audio, at 0, to CV, at 1.
    pub main_cv: Fade,
    /// Each lane's values for the current segment, before React makes them follow the audio.
    pub pure: [Signal; LANES],
    /// Each lane's values after React has made them follow the audio. Only the lanes that use React
    /// are filled in.
    pub reacted: [Signal; LANES],
    /// For each lane, whether its values in the current segment are known to be all equal.
    pub steady: [bool; LANES],
    pub scratch: Signal,
    /// Which lanes must be computed: those that are on, and those that a link mixes into another
    /// lane that must be computed.
    pub wanted: [bool; LANES],
    pub reacts: [bool; LANES],
    /// Whether any lane restarts on incoming notes or follows them, or keys play the scenes. If so,
    /// each MIDI event begins a new segment, so that it takes effect on its exact sample.
    pub follows_notes: bool,
    /// Whether no sample has been processed since the engine was created or reset.
    pub fresh: bool,
    pub last_values: [f32; LANES],
    /// Each lane's values over the whole block. These are empty unless a tap is attached.
    pub tapped_values: [Vec<f32>; LANES],
    pub has_sidechain: bool,
    pub bars: Bars,
}

impl Parts {
    pub fn new(sample_rate: f64, settings: &Settings) -> Box<Self> {
        let modulator = Modulator::new(sample_rate, settings);
        let sample_rate = modulator.playhead.sample_rate;
        let mut parts = Box::new(Self {
            settings: *settings,
            director: Director::new(settings),
            modulator,
            listener: Listener::new(sample_rate, settings),
            effects: Chain::new(EFFECTS, sample_rate, settings),
            senders: Default::default(),
            port: Port::new(),
            slots: SlotOutput::new(settings),
            keyboard: Keyboard::default(),
            harmony: Harmony::default(),
            main_cv: Fade::new(sample_rate),
            pure: Default::default(),
            reacted: Default::default(),
            steady: [true; LANES],
            scratch: Signal::default(),
            wanted: [false; LANES],
            reacts: [false; LANES],
            follows_notes: false,
            fresh: true,
            last_values: [0.0; LANES],
            tapped_values: Default::default(),
            has_sidechain: false,
            bars: Bars::default(),
        });
        parts.route([true; LANES]);
        parts
    }

    /// Works out from the settings which lanes must be computed, which react to audio, and whether
    /// any follows notes. Passes the MIDI settings of the `edited` lanes to their senders, and
    /// fades the main output to audio or to CV.
    pub fn route(&mut self, edited: [bool; LANES]) {
        let settings = &self.settings;
        self.wanted = settings.lanes.each_ref().map(|lane| lane.on);
        for (index, lane) in settings.lanes.iter().enumerate().rev() {
            if let Some(other) = self.modulator.players.mixes_in(index) {
                self.wanted[other] |= self.wanted[index];
            }
            if edited[index] {
                self.senders[index].edit((lane.on && !settings.bypass).then_some(lane.midi));
            }
        }
        self.reacts = std::array::from_fn(|lane| self.listener.reacts(lane));
        let follows =
            |lane: &LaneSettings| lane.restart == Restart::Note || lane.midi.follow != Follow::Off;
        let scene_keys = self.director.keys.keys();
        self.follows_notes = settings.lanes.iter().any(follows) || !scene_keys.is_empty();
        self.port.scene_keys = if settings.bypass { 0..0 } else { scene_keys };
        self.main_cv
            .aim(f32::from(settings.main_out == MainOut::Cv && !settings.bypass), self.fresh);
    }

    /// The most frames that the next segment may have.
    #[inline]
    pub fn room(&self) -> usize {
        self.effects
            .room()
            .min(self.modulator.room())
            .min(self.listener.room(self.modulator.playhead.now))
    }

    #[inline(always)]
    pub fn receive_notes(&mut self, events: &[MidiEvent]) {
        for event in events {
            self.receive(event.bytes);
        }
    }

    #[inline(never)]
    fn receive(&mut self, message: [u8; 3]) {
        // A scene's key is no note. Its release still counts, in case it was pressed as a note.
        if matches!(Meaning::of(message), Meaning::NoteOn { key, .. } if self.director.keys.keys().contains(&key))
        {
            return;
        }
        let began = self.keyboard.receive(message);
        self.harmony.receive(message, &self.keyboard);
        self.modulator.set_note_held(self.harmony.is_held());
        if began {
            self.modulator.restart_on(Restart::Note);
        }
    }
}
