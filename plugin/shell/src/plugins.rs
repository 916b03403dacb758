//! The two plugins, which differ only in their names and ports.

use std::iter;
use std::marker::PhantomData;
use std::sync::Arc;

use fermata_dsp::{Block, CvOut, LANES};
use fermata_patch::Patch;
use nice_plug::prelude::*;

use crate::midi::{self, Inbox};
use crate::transport::{Playhead, beats_per_bar};
use crate::{Processor, remote_controls, state};

pub type Fermata = Shell<Insert>;
pub type FermataCv = Shell<Modular>;

/// What tells one plugin from the other. Songs store the IDs and the order of ports.
pub trait Variant: Send + 'static {
    const NAME: &'static str;
    const DESCRIPTION: &'static str;
    const CLAP_ID: &'static str;
    const VST3_ID: [u8; 16];
    const LAYOUTS: &'static [AudioIOLayout];
    const FEATURES: &'static [ClapFeature];
}

const MONO: NonZeroU32 = new_nonzero_u32(1);
const STEREO: NonZeroU32 = new_nonzero_u32(2);

const fn through(channels: NonZeroU32) -> AudioIOLayout {
    AudioIOLayout {
        main_input_channels: Some(channels),
        main_output_channels: Some(channels),
        ..AudioIOLayout::const_default()
    }
}

/// No auxiliary ports: a host that switches them off would never get a block processed.
pub struct Insert;

impl Variant for Insert {
    const NAME: &'static str = "Fermata";
    const DESCRIPTION: &'static str = "Random modulation that belongs to the song position";
    const CLAP_ID: &'static str = "fermata.fermata";
    const VST3_ID: [u8; 16] = *b"FermataModulator";
    const LAYOUTS: &'static [AudioIOLayout] = &[through(STEREO), through(MONO)];
    const FEATURES: &'static [ClapFeature] = &[
        ClapFeature::AudioEffect,
        ClapFeature::Filter,
        ClapFeature::Tremolo,
        ClapFeature::Stereo,
        ClapFeature::Mono,
    ];
}

/// Every port is stereo, since the VST3 wrapper checks each port's width against its neighbour's.
pub struct Modular;

impl Variant for Modular {
    const NAME: &'static str = "Fermata CV";
    const DESCRIPTION: &'static str = "Fermata with a sidechain, and a value and a gate a lane";
    const CLAP_ID: &'static str = "fermata.fermata-cv";
    const VST3_ID: [u8; 16] = *b"FermataModularCV";
    const LAYOUTS: &'static [AudioIOLayout] = &[AudioIOLayout {
        aux_input_ports: &[STEREO],
        aux_output_ports: &[STEREO; LANES],
        names: PortNames {
            layout: Some("Stereo with sidechain and CV"),
            aux_inputs: &["Sidechain"],
            aux_outputs: &["Lane 1 CV", "Lane 2 CV", "Lane 3 CV", "Lane 4 CV"],
            ..PortNames::const_default()
        },
        ..through(STEREO)
    }];
    const FEATURES: &'static [ClapFeature] =
        &[ClapFeature::AudioEffect, ClapFeature::Utility, ClapFeature::Stereo];
}

pub struct Shell<V> {
    processor: Processor,
    playhead: Playhead,
    inbox: Inbox,
    variant: PhantomData<V>,
}

impl<V> Default for Shell<V> {
    fn default() -> Self {
        Self {
            processor: Processor::new(&Patch::default()),
            playhead: Playhead::default(),
            inbox: Inbox::new(),
            variant: PhantomData,
        }
    }
}

impl<V: Variant> Plugin for Shell<V> {
    const NAME: &'static str = V::NAME;
    const VENDOR: &'static str = "Fermata";
    const URL: &'static str = "";
    const EMAIL: &'static str = "";
    const VERSION: &'static str = env!("CARGO_PKG_VERSION");

    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] = V::LAYOUTS;
    // With anything less, a sustain pedal would not reach the instrument behind us.
    const MIDI_INPUT: MidiConfig = MidiConfig::MidiCCs;
    const MIDI_OUTPUT: MidiConfig = MidiConfig::MidiCCs;
    const SAMPLE_ACCURATE_AUTOMATION: bool = true;
    const INPUT_EVENT_CAPACITY: usize = midi::CAPACITY;

    type Editor = crate::Editor;
    type SysExMessage = ();
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        self.processor.params()
    }

    fn editor(&mut self, _: AsyncExecutor<Self>) -> Option<Self::Editor> {
        self.processor.editor()
    }

    fn filter_state(state: &mut PluginState) {
        state::repair(state);
    }

    fn activate(
        &mut self,
        _: &AudioIOLayout,
        config: &BufferConfig,
        context: &mut impl ActivateContext<Self>,
    ) -> bool {
        self.playhead = Playhead::new(context.plugin_api(), config.max_buffer_size as usize);
        self.processor.activate(config.sample_rate.into());
        true
    }

    fn reset(&mut self) {
        self.processor.reset();
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        aux: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        let main = buffer.as_slice();
        let transport = self.playhead.read(context.transport(), main[0]);
        let bar = beats_per_bar(context.transport());
        self.inbox.fill(main[0].len(), iter::from_fn(|| context.next_event()));

        let mut block = Block::new(main);
        if let Some([left, right]) = aux.inputs.first().map(Buffer::as_slice_immutable) {
            block.sidechain = [left, right];
        }
        for (cv, port) in block.cv.iter_mut().zip(aux.outputs.iter_mut()) {
            if let [value, gate] = port.as_slice() {
                *cv = CvOut { value, gate };
            }
        }

        let thru = !self.inbox.is_empty() && self.processor.passes_midi();
        let mut outbox = self.inbox.outbox(thru, |event| context.try_send_event(event).is_ok());
        self.processor.process(&transport, bar, block, self.inbox.messages(), &mut outbox);
        outbox.finish();

        // MIDI and CV go on through silence, in which a host would otherwise put us to sleep.
        ProcessStatus::KeepAlive
    }
}

impl<V: Variant> ClapPlugin for Shell<V> {
    const CLAP_ID: &'static str = V::CLAP_ID;
    const CLAP_DESCRIPTION: Option<&'static str> = Some(V::DESCRIPTION);
    const CLAP_MANUAL_URL: Option<&'static str> = None;
    const CLAP_SUPPORT_URL: Option<&'static str> = None;
    const CLAP_FEATURES: &'static [ClapFeature] = V::FEATURES;

    fn remote_controls(&self, context: &mut impl RemoteControlsContext) {
        remote_controls::describe(&self.processor.parameters, context);
    }
}

impl<V: Variant> Vst3Plugin for Shell<V> {
    const VST3_CLASS_ID: [u8; 16] = V::VST3_ID;
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] =
        &[Vst3SubCategory::Fx, Vst3SubCategory::Modulation];
}
