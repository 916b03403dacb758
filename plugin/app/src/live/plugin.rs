//! Fermata CV as the standalone presents it.

use std::sync::Arc;

use fermata_dsp::{Block, CvOut, LANES, Transport};
use fermata_plugin::Processor;
use nice_plug::prelude::*;

use super::bars::Bars;
use super::stop::{self, Cue};
use super::window::Windowed;
use super::{SESSION, Session, log};

/// The framework's numbers for the layouts below.
pub const JACK_LAYOUT: usize = 1;
pub const DEVICE_LAYOUT: usize = 2;

const STEREO: NonZeroU32 = new_nonzero_u32(2);
const EACH_LANE: NonZeroU32 = new_nonzero_u32(LANES as u32);

pub struct Standalone {
    session: &'static Session,
    processor: Processor<ShortMessage>,
    bars: Bars,
    /// The position without JACK. The framework's own count runs ahead after a short block.
    samples_played: i64,
}

impl Default for Standalone {
    fn default() -> Self {
        let session = SESSION.get().expect("the session comes first");
        Self {
            session,
            processor: Processor::new(&session.patch),
            bars: Bars::default(),
            samples_played: 0,
        }
    }
}

impl Plugin for Standalone {
    const NAME: &'static str = "Fermata";
    const VENDOR: &'static str = "Fermata";
    const URL: &'static str = "";
    const EMAIL: &'static str = "";
    const VERSION: &'static str = env!("CARGO_PKG_VERSION");

    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] = &[
        // The framework connects a main output to the speakers even when it carries CV, so under
        // JACK there is none. It numbers each port's channels, which makes `cv_3` lane 3.
        AudioIOLayout {
            aux_input_ports: &[STEREO, STEREO],
            aux_output_ports: &[STEREO, EACH_LANE, EACH_LANE],
            names: PortNames {
                aux_inputs: &["Input", "Sidechain"],
                aux_outputs: &["Output", "CV", "Gate"],
                ..PortNames::const_default()
            },
            ..AudioIOLayout::const_default()
        },
        AudioIOLayout {
            main_input_channels: Some(STEREO),
            main_output_channels: Some(STEREO),
            ..AudioIOLayout::const_default()
        },
    ];
    const MIDI_INPUT: MidiConfig = MidiConfig::MidiCCs;
    const MIDI_OUTPUT: MidiConfig = MidiConfig::MidiCCs;

    type Editor = Windowed<fermata_plugin::Editor>;
    type SysExMessage = ShortMessage;
    type BackgroundTask = ();

    fn setup_logger() -> Option<bool> {
        Some(log::install())
    }

    fn params(&self) -> Arc<dyn Params> {
        self.processor.params()
    }

    fn editor(&mut self, _: AsyncExecutor<Self>) -> Option<Self::Editor> {
        let editor = self.session.has_window.then(|| self.processor.editor());
        editor.flatten().map(Windowed)
    }

    fn activate(
        &mut self,
        _: &AudioIOLayout,
        config: &BufferConfig,
        _: &mut impl ActivateContext<Self>,
    ) -> bool {
        self.processor.activate(config.sample_rate.into());
        true
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        aux: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        match stop::next_cue() {
            Cue::Play => {
                let transport = self.transport(buffer.samples(), context.transport().sample_rate);
                match jack_block(aux) {
                    Some(block) => self.processor.process(&transport, block, context),
                    None => {
                        self.processor.process(&transport, Block::new(buffer.as_slice()), context);
                    }
                }
            }
            Cue::EndNotes => self.processor.end_notes(context),
            Cue::Rest => {}
            // An error is the only way for a plugin to stop this host.
            Cue::Leave => return ProcessStatus::Error("ending"),
        }
        ProcessStatus::KeepAlive
    }
}

impl Standalone {
    fn transport(&mut self, frames: usize, sample_rate: f32) -> Transport {
        let (sample_rate, tempo) = (f64::from(sample_rate), self.session.tempo);
        if let Some(server) = &self.session.server {
            let report = server.report();
            return report.map_or_else(Transport::default, |report| {
                self.bars.follow(&report, frames, sample_rate, tempo)
            });
        }
        let transport = Transport::rolling(self.samples_played, sample_rate, tempo);
        self.samples_played += frames as i64;
        transport
    }
}

/// The block in JACK's layout, with the input copied to the output.
fn jack_block<'a, 'b>(aux: &'a mut AuxiliaryBuffers<'b>) -> Option<Block<'a, 'b>> {
    let ([input, sidechain], [output, values, gates]) = (&*aux.inputs, &mut *aux.outputs) else {
        return None;
    };
    for (to, from) in output.as_slice().iter_mut().zip(input.as_slice_immutable()) {
        to.copy_from_slice(from);
    }

    let mut block = Block::new(output.as_slice());
    if let [left, right] = sidechain.as_slice_immutable() {
        block.sidechain = [left, right];
    }
    let lanes = values.as_slice().iter_mut().zip(gates.as_slice());
    for (cv, (value, gate)) in block.cv.iter_mut().zip(lanes) {
        *cv = CvOut { value, gate };
    }
    Some(block)
}

/// Up to three bytes of MIDI that go out exactly as they are: a clock tick, a song position, or a
/// two-byte message.
#[derive(Clone, Debug, PartialEq)]
pub struct ShortMessage {
    bytes: [u8; 3],
    len: usize,
}

impl SysExMessage for ShortMessage {
    type Buffer = [u8; 3];

    fn from_buffer(buffer: &[u8]) -> Option<Self> {
        let (mut bytes, len) = ([0; 3], buffer.len());
        bytes.get_mut(..len)?.copy_from_slice(buffer);
        (len > 0).then_some(Self { bytes, len })
    }

    fn as_buffer(&self) -> ([u8; 3], usize) {
        (self.bytes, self.len)
    }
}
