//! The plugin that the standalone runs in nice-plug's standalone host.

use std::iter;
use std::sync::{Arc, Mutex};

use fermata_dsp::{Block, MidiEvent};
use fermata_plugin::Processor;
use nice_plug::midi::MidiResult;
use nice_plug::prelude::*;

use super::own_transport::OwnTransport;
use super::sound_player::SoundPlayer;
use super::window::Windowed;
use super::{log, midi, stop};

/// nice-plug creates its plugin without arguments, so [`Standalone::run`] leaves ours here for
/// `default` to take.
static PREPARED: Mutex<Option<Standalone>> = Mutex::new(None);

pub struct Standalone {
    /// This is `None` under JACK, where our own JACK client plays the audio.
    audio: Option<Audio>,
    editor: Option<fermata_plugin::Editor>,
    messages: Vec<MidiEvent>,
}

/// What plays the audio when there is no JACK server.
pub struct Audio {
    pub processor: Processor,
    pub transport: OwnTransport,
    pub sounds: SoundPlayer,
}

impl Standalone {
    pub fn new(audio: Option<Audio>, editor: Option<fermata_plugin::Editor>) -> Self {
        Self { audio, editor, messages: Vec::with_capacity(midi::CAPACITY) }
    }

    /// Runs this plugin in nice-plug's standalone host. Returns `false` if that host cannot open
    /// the audio device.
    pub fn run(self, arguments: Vec<String>) -> bool {
        *PREPARED.lock().unwrap() = Some(self);
        nice_export_standalone_with_args::<Self, _>(arguments)
    }
}

impl Default for Standalone {
    fn default() -> Self {
        PREPARED.lock().unwrap().take().expect("`run` has prepared a plugin")
    }
}

impl Plugin for Standalone {
    const NAME: &'static str = "Fermata";
    const VENDOR: &'static str = "Fermata";
    const URL: &'static str = "";
    const EMAIL: &'static str = "";
    const VERSION: &'static str = env!("CARGO_PKG_VERSION");

    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] = &[AudioIOLayout {
        main_input_channels: NonZeroU32::new(2),
        main_output_channels: NonZeroU32::new(2),
        ..AudioIOLayout::const_default()
    }];
    const MIDI_INPUT: MidiConfig = MidiConfig::MidiCCs;
    const MIDI_OUTPUT: MidiConfig = MidiConfig::MidiCCs;

    type Editor = Windowed<fermata_plugin::Editor>;
    type SysExMessage = Verbatim;
    type BackgroundTask = ();

    fn setup_logger() -> Option<bool> {
        Some(log::install())
    }

    fn params(&self) -> Arc<dyn Params> {
        Arc::new(NoParams {})
    }

    fn editor(&mut self, _: AsyncExecutor<Self>) -> Option<Self::Editor> {
        self.editor.take().map(Windowed)
    }

    fn activate(
        &mut self,
        _: &AudioIOLayout,
        config: &BufferConfig,
        _: &mut impl ActivateContext<Self>,
    ) -> bool {
        if let Some(audio) = &mut self.audio {
            audio.processor.activate(config.sample_rate.into());
        }
        true
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        _: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        let Some(Audio { processor, transport, sounds }) = &mut self.audio else {
            return ProcessStatus::KeepAlive;
        };
        let sample_rate = context.transport().sample_rate.into();
        let transport = transport.advance(buffer.samples(), sample_rate);

        let incoming = iter::from_fn(|| context.next_event()).filter_map(|event| {
            let (MidiResult::Basic(bytes) | MidiResult::SysEx(bytes, _)) = event.as_midi()?;
            Some(MidiEvent { timing: event.timing() as usize, bytes })
        });
        self.messages.clear();
        self.messages.extend(incoming.take(midi::CAPACITY));

        let mut send = |MidiEvent { timing, bytes }| {
            let event = NoteEvent::MidiSysEx { timing: timing as u32, message: Verbatim(bytes) };
            context.try_send_event(event).is_ok()
        };
        if stop::may_play(|| processor.end_notes(&mut send)) {
            processor.begin_block(buffer.samples(), false);
            sounds.play(&transport, sample_rate, buffer.as_slice());
            let block = Block::new(buffer.as_slice());
            processor.process(&transport, None, block, &self.messages, &mut send);
        }
        ProcessStatus::KeepAlive
    }
}

/// The editor changes the processor's values directly, so nice-plug is told of no parameters.
#[derive(Params)]
struct NoParams {}

/// A short MIDI message, disguised as system exclusive. nice-plug pads the messages that it knows
/// to three bytes, but sends system exclusive unchanged. The disguise lets a message of one or two
/// bytes go out at its true length.
#[derive(Clone, Debug, PartialEq)]
pub struct Verbatim([u8; 3]);

impl SysExMessage for Verbatim {
    type Buffer = [u8; 3];

    fn from_buffer(buffer: &[u8]) -> Option<Self> {
        midi::padded(buffer).map(Self)
    }

    fn as_buffer(&self) -> ([u8; 3], usize) {
        (self.0, midi::unpadded(&self.0).len())
    }
}
