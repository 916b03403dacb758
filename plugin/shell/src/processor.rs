//! Runs the engine: keeps its settings in step with the parameters, keeps CV away from speakers,
//! and passes the audio through if the engine panics.

use std::ops::Range;
use std::sync::{Arc, OnceLock};
use std::thread;

use fermata_dsp::guest::{Place, Sounding};
use fermata_dsp::settings::MainOut;
use fermata_dsp::{
    Bars, Block, Engine, Meter, MidiEvent, MidiOut, SCENES, Settings, Snapshot, Transport,
};
use fermata_patch::Patch;
use nice_plug::prelude::Params;

use crate::automation::Change;
use crate::editor::{Editor, Publisher, Route};
use crate::framework::FrameworkParams;
use crate::midi;
use crate::panics;
use crate::parameters::{Follower, Listing, Parameter, Parameters, silence_others};
use crate::rack::{Rack, RackPlayer};

/// The most frames that the engine is given at once. It is the size of the copy of the input that
/// is kept for the level meter, and for restoring the audio after a panic.
const DRY_FRAMES: usize = 1024;
/// The stack on which an engine is made. That takes over half a megabyte.
const MAKER_STACK_BYTES: usize = 8 << 20;

/// A copy of the engine's input. It begins on a cache line, which makes copying into it faster.
#[repr(align(64))]
struct Dry([[f32; DRY_FRAMES]; 2]);

/// Runs the engine from a set of parameters, and supplies the editor. The plugins and the
/// standalone are built on this.
///
/// If the engine panics, audio and MIDI pass dry until the next activation, and the editor says so.
pub struct Processor {
    pub(crate) parameters: Arc<Parameters>,
    framework: OnceLock<Arc<FrameworkParams>>,
    follower: Follower,
    /// The settings that the engine plays. They match the parameters as last read, except that
    /// `main_out` is forced to audio while the main output feeds speakers, and that a solo
    /// switches the other lanes off.
    settings: Box<Settings>,
    wants_cv_on_main: bool,
    feeds_speakers: bool,
    /// The engine and its sample rate. This is `None` until the processor is activated.
    engine: Option<(Engine, f64)>,
    /// Manages the guest, if this is a Rack. `rack_player`, which plays the guest on the audio
    /// thread, exists only once the processor has been activated.
    pub(crate) rack: Option<Arc<Rack>>,
    rack_player: Option<Box<RackPlayer>>,
    has_failed: bool,
    /// Whether the engine has panicked and left notes sounding or pedals down, which must still be
    /// released by sending MIDI to the host.
    owes_release: bool,
    dry: Box<Dry>,
    sounding: Sounding,
    publisher: Publisher,
    /// The MIDI messages that end an old engine's notes and reset its pedals, after `activate` has
    /// replaced that engine. They wait here until the host accepts them.
    pending: Vec<MidiEvent>,
}

impl Processor {
    /// Creates a processor whose parameters have the values of `patch`.
    pub fn new(patch: &Patch) -> Self {
        Self::with_place(patch, None)
    }

    /// Like [`new`](Self::new), but if `guest` is `Some`, the processor is a Rack, with its guest
    /// at that place in the signal path.
    pub(crate) fn with_place(patch: &Patch, guest: Option<Place>) -> Self {
        let (parameters, follower) = Parameters::new(patch, Listing::of(guest.is_some()));
        Self {
            rack: guest.map(|place| Arc::new(Rack::new(place, parameters.clone()))),
            rack_player: None,
            publisher: Publisher::new(parameters.values.repaint.clone()),
            parameters,
            framework: OnceLock::new(),
            follower,
            settings: Box::new(patch.settings),
            wants_cv_on_main: patch.settings.main_out == MainOut::Cv,
            feeds_speakers: false,
            engine: None,
            has_failed: false,
            owes_release: false,
            dry: Box::new(Dry([[0.0; DRY_FRAMES]; 2])),
            sounding: Sounding::default(),
            pending: Vec::new(),
        }
    }

    /// Names the scenes, since a [`Patch`] does not hold their names.
    #[doc(hidden)]
    pub fn set_scene_names(&mut self, names: [String; SCENES]) {
        self.parameters.set_scene_names(names);
    }

    /// The parameters, for a nice-plug plugin that wraps this processor.
    pub fn params(&self) -> Arc<dyn Params> {
        self.framework()
    }

    /// The editor, for a nice-plug plugin that wraps this processor.
    pub fn editor(&self) -> Option<Editor> {
        Some(self.editor_by(Route::Framework(self.framework())))
    }

    /// The editor for a program that has no host to report changes to. Its changes take effect at
    /// once, a whole preset at a time, without going through [`params`](Self::params).
    pub fn standalone_editor(&self) -> Editor {
        let parameters = self.parameters.clone();
        self.editor_by(Route::Direct(Box::new(move || parameters.values.report(|_, _| true))))
    }

    /// Creates the engine, unless a working one already exists for this sample rate. This
    /// allocates, so call it outside the audio thread.
    ///
    /// Processing then allocates only to report a panic. The CLAP and the VST3 have one more
    /// exception: they enlarge their buffers if a host sends a larger block than it declared.
    pub fn activate(&mut self, sample_rate: f64) {
        self.activate_for(sample_rate, 2);
    }

    /// Like [`activate`](Self::activate), for a track with this many `channels`. A Rack always gets
    /// a new engine, even at the same sample rate, because its guest is restarted too.
    pub(crate) fn activate_for(&mut self, sample_rate: f64, channels: usize) {
        let is_ready = matches!(self.engine, Some((_, rate)) if rate == sample_rate);
        if is_ready && !self.has_failed && self.rack.is_none() {
            return;
        }
        let mut endings = Vec::with_capacity(midi::CAPACITY);
        self.end_notes(&mut |ending| {
            endings.push(ending);
            true
        });
        self.pending.append(&mut endings);

        (self.engine, self.has_failed) = (None, false);
        let activate = |rack: &Arc<Rack>| Box::new(rack.activate(sample_rate, channels));
        self.rack_player = self.rack.as_ref().map(activate);
        self.catch_up();
        let made = make_engine(sample_rate, &self.settings);
        self.publisher.set_failure(made.as_ref().err().cloned());
        self.has_failed = made.is_err();
        self.engine = made.ok().map(|engine| (engine, sample_rate));
    }

    /// Says that the next block has `frames` frames, and whether the host is bouncing it. Call this
    /// before anything else in every block. In a live block the lanes' work is limited, so that the
    /// block meets its deadline. In a bounce, or if this is never called, the lanes are exact.
    #[doc(hidden)]
    #[inline]
    pub fn begin_block(&mut self, frames: usize, is_offline: bool) {
        match &mut self.engine {
            Some((engine, _)) if is_offline => engine.lift_limit(),
            Some((engine, _)) => engine.limit_work(frames),
            None => {}
        }
    }

    /// Tells the engine the song's meter and where its bar lines fall (see [`Engine::set_bars`]).
    /// They must be set again whenever [`activate`](Self::activate) creates a new engine.
    #[inline]
    pub fn set_bars(&mut self, bars: Bars) {
        self.with_engine(|engine, _, _| engine.set_bars(bars));
    }

    /// Runs one block of audio and MIDI through the engine (see [`Engine::process`]) with the
    /// parameters' current values, and updates the editor. Passing `beats_per_bar` is a shorthand
    /// for calling [`set_bars`](Self::set_bars) with bars of that many quarter notes.
    #[inline]
    pub fn process(
        &mut self,
        transport: &Transport,
        beats_per_bar: Option<f64>,
        mut block: Block,
        midi_in: &[MidiEvent],
        midi_out: &mut dyn MidiOut,
    ) {
        if let Some(meter) = beats_per_bar.and_then(|beats| Meter::new(beats, 4.0)) {
            self.set_bars(meter.into());
        }
        self.catch_up();
        let frames = 0..block.frames();
        self.play(Some(transport), &mut block, frames, midi_in, midi_out);
        self.publish(&block);
    }

    /// Ends every note, whether the engine played it or passed it through, and resets pedals, pitch
    /// bend and pressure. Call this instead of processing a block when the audio is about to stop.
    pub fn end_notes(&mut self, midi_out: &mut dyn MidiOut) {
        let bypass = std::mem::replace(&mut self.settings.bypass, true);
        self.apply_settings();
        self.settings.bypass = bypass;
        // In a Rack, the engine's note-offs are discarded. They would miss the guest's notes, and
        // the engine's own notes may still be delayed by the guest's latency. Instead,
        // `self.sounding`, which records what the host was really sent, ends the notes below.
        let is_rack = self.rack.is_some();
        let has_ended = self.with_engine(|engine, _, _| {
            engine.reset();
            let silence = &mut [&mut [0.0][..]];
            let send = &mut |event: MidiEvent| is_rack || midi_out.send(event);
            engine.process(&Transport::default(), Block::new(silence), &[], send);
        });
        if has_ended && !is_rack {
            self.sounding = Sounding::default();
        }
        self.owes_release = !self.sounding.release(0, midi_out);
    }

    /// Sets whether the main output is connected to speakers. While it is connected, it carries
    /// audio even if the settings ask for CV, because the DC in CV could harm the speakers.
    pub fn set_feeds_speakers(&mut self, feeds_speakers: bool) {
        if std::mem::replace(&mut self.feeds_speakers, feeds_speakers) != feeds_speakers {
            self.apply_settings();
        }
    }

    /// Whether the settings, as of the last block, ask for CV on the main output.
    pub fn wants_cv_on_main(&self) -> bool {
        self.wants_cv_on_main
    }

    pub(crate) fn framework(&self) -> Arc<FrameworkParams> {
        self.framework.get_or_init(|| Arc::new(FrameworkParams::new(&self.parameters))).clone()
    }

    pub(crate) fn editor_by(&self, route: Route) -> Editor {
        Editor::new(&self.parameters, self.rack.clone(), &self.publisher, route)
    }

    /// Gives the engine the latest settings, and clears its stored audio and song position. Notes
    /// that are sounding end in the next block.
    pub(crate) fn reset(&mut self) {
        // The settings are applied first, so that a song does not begin with a glide from the
        // previous settings.
        self.catch_up();
        self.with_engine(|engine, _, _| engine.reset());
        self.rack_player.iter_mut().for_each(|rack| rack.reset());
    }

    /// Applies one point of the current block's automation.
    pub(crate) fn automate(&mut self, parameter: &Parameter, change: Change) {
        let values = &self.parameters.values;
        match change {
            Change::Modulate(offset) => values.modulate(parameter, offset),
            Change::Set(normalized) => {
                let plain = parameter.denormalize(normalized);
                if values.automate(parameter, plain) {
                    self.follower.take(values, parameter, plain);
                }
            }
        }
    }

    /// Gives the engine the latest settings, if they have changed.
    #[inline]
    pub(crate) fn catch_up(&mut self) {
        if let Some(settings) = self.follower.update(&self.parameters) {
            self.settings.assign(settings);
            self.wants_cv_on_main = settings.main_out == MainOut::Cv;
            if let Some(lane) = self.follower.solo {
                silence_others(&mut self.settings, lane);
            }
            self.apply_settings();
        }
    }

    /// Whether incoming MIDI is passed through to the output.
    pub(crate) fn passes_midi(&self) -> bool {
        self.settings.midi.thru || self.settings.bypass || self.has_failed
    }

    /// Runs the range `frames` of a block through the engine, and measures its levels if the editor
    /// is open. Without a working engine, the audio and MIDI pass through unchanged.
    /// [`Engine::process_part`] describes the arguments.
    #[inline]
    pub(crate) fn play(
        &mut self,
        mut transport: Option<&Transport>,
        block: &mut Block,
        frames: Range<usize>,
        mut midi_in: &[MidiEvent],
        midi_out: &mut dyn MidiOut,
    ) {
        let mut start = frames.start;
        self.send_endings(start, midi_out);
        loop {
            let end = frames.end.min(start + DRY_FRAMES);
            let now = midi::take_part(&mut midi_in, end, end == frames.end);
            self.play_or_pass(transport.take(), block, start..end, now, midi_out);
            if self.publisher.is_open() {
                self.measure(block, start..end);
            }
            if end == frames.end {
                return;
            }
            start = end;
        }
    }

    /// Sends the note-offs still due from a replaced or failed engine. Those that the host has no
    /// room for are kept for the next call.
    #[inline]
    pub(crate) fn send_endings(&mut self, timing: usize, midi_out: &mut dyn MidiOut) {
        if !self.pending.is_empty() || self.owes_release {
            self.send_due_endings(timing, midi_out);
        }
    }

    #[cold]
    fn send_due_endings(&mut self, timing: usize, midi_out: &mut dyn MidiOut) {
        self.pending.retain(|ending| !midi_out.send(MidiEvent { timing, ..*ending }));
        if self.owes_release {
            self.owes_release = !self.sounding.release(timing, midi_out);
        }
    }

    /// Stops using the engine until the next activation, and has the editor show why.
    pub(crate) fn fail(&mut self, cause: String) {
        (self.has_failed, self.owes_release) = (true, true);
        self.publisher.set_failure(Some(cause));
    }

    /// Sends the engine's state to the editor after a block, if the editor is open.
    #[inline]
    pub(crate) fn publish(&mut self, block: &Block) {
        if self.publisher.is_open() {
            let snapshot = self.snapshot();
            let has_cv_outputs = block.cv.iter().any(|cv| !cv.value.is_empty());
            let withholds_cv = self.feeds_speakers && self.wants_cv_on_main();
            self.publisher.publish(snapshot, block.frames(), has_cv_outputs, withholds_cv);
        }
    }

    #[inline(never)]
    fn measure(&mut self, block: &Block, frames: Range<usize>) {
        if let Some(snapshot) = self.snapshot() {
            let dry = self.dry.0.each_ref().map(|channel| &channel[..frames.len()]);
            self.publisher.meter.measure(dry, block, frames, &snapshot);
        }
    }

    fn snapshot(&mut self) -> Option<Snapshot> {
        let mut snapshot = None;
        self.with_engine(|engine, _, _| snapshot = Some(engine.snapshot()));
        snapshot
    }

    #[inline]
    fn play_or_pass(
        &mut self,
        transport: Option<&Transport>,
        block: &mut Block,
        frames: Range<usize>,
        midi_in: &[MidiEvent],
        midi_out: &mut dyn MidiOut,
    ) {
        for (dry, channel) in self.dry.0.iter_mut().zip(&*block.main) {
            dry[..frames.len()].copy_from_slice(&channel[frames.clone()]);
        }
        let (mut timing, seed) = (frames.start, self.settings.seed);
        let (mut rack, routing) = (self.rack_player.take(), self.follower.routing_serial);
        let has_played = self.with_engine(|engine, _, sounding| {
            let frames = frames.clone();
            let send = &mut |event: MidiEvent| {
                timing = event.timing;
                midi_out.send(event).then(|| sounding.record(event.bytes)).is_some()
            };
            match &mut rack {
                Some(rack) => {
                    rack.routing = routing;
                    rack.process_part(engine, transport, block, frames, midi_in, send);
                }
                None => engine.process_part(transport, block, frames, midi_in, send),
            }
            panics::provoke("engine", || seed);
        });
        self.rack_player = rack;
        if has_played {
            return;
        }

        for (dry, channel) in self.dry.0.iter().zip(&mut *block.main) {
            channel[frames.clone()].copy_from_slice(&dry[..frames.len()]);
        }
        self.send_endings(timing, midi_out);
        for event in midi_in {
            timing = event.timing.min(frames.end.saturating_sub(1)).max(timing);
            if midi_out.send(MidiEvent { timing, ..*event }) {
                self.sounding.record(event.bytes);
            }
        }
        block.pass_dry(frames);
    }

    #[inline(never)]
    fn apply_settings(&mut self) {
        let carries_cv = self.wants_cv_on_main && !self.feeds_speakers;
        self.settings.main_out = if carries_cv { MainOut::Cv } else { MainOut::Audio };
        self.with_engine(|engine, settings, _| engine.set(settings));
    }

    /// Runs `work` on the engine and catches any panic. Returns `false` if `work` panicked, or if
    /// there is no working engine.
    #[inline]
    fn with_engine(&mut self, work: impl FnOnce(&mut Engine, &Settings, &mut Sounding)) -> bool {
        if self.has_failed || self.engine.is_none() {
            return false;
        }
        let work = |this: &mut Self| {
            if let Some((engine, _)) = &mut this.engine {
                work(engine, &this.settings, &mut this.sounding);
            }
        };
        panics::contain_audio(self, work, Self::fail)
    }
}

/// Makes an engine on a thread of its own, since the caller's stack may be too small for that.
/// Ardour activates a plugin on its audio thread, which has 512 KiB, whenever the buses in use change.
fn make_engine(sample_rate: f64, settings: &Settings) -> Result<Engine, String> {
    let make = || panics::contain(|| Engine::new(sample_rate, settings));
    thread::scope(|scope| {
        let maker = thread::Builder::new().stack_size(MAKER_STACK_BYTES).spawn_scoped(scope, make);
        maker.ok().and_then(|maker| maker.join().ok()).unwrap_or_else(make)
    })
}
