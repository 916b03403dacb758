//! The plugin as nice-plug sees it: its ports, its activation, its window and its remote controls.

use std::cell::Cell;
use std::sync::{Arc, Mutex};

use nice_plug::prelude::*;

use super::notes::Event;
use super::remote_controls;
use crate::audio::Audio;
use crate::editor::{Contained, Route};
use crate::framework::FrameworkParams;
use crate::panics::contain;
use crate::plugins::{self, VARIANTS};
use crate::sync::lock;

/// The audio thread's state. It is shared because nice-plug activates it, through [`Described`],
/// while Fermata's own `process` callback plays the blocks.
pub type SharedAudio = Arc<Mutex<Audio<Event>>>;

thread_local! {
    /// The arguments for the plugin that is being created. nice-plug creates a plugin by calling
    /// [`Described::default`], which takes none, so `plugin::create` leaves them here first.
    pub static PREPARED: Cell<Option<(SharedAudio, Route)>> = const { Cell::new(None) };
}

/// One of Fermata's plugins, as nice-plug sees it. nice-plug uses this to describe and activate
/// the plugin and to open its window, but never to play a block. `PLACE` is the plugin's index in
/// [`VARIANTS`].
pub struct Described<const PLACE: usize> {
    audio: SharedAudio,
    params: Arc<FrameworkParams>,
    editor: Contained,
}

impl<const PLACE: usize> Default for Described<PLACE> {
    fn default() -> Self {
        let (audio, route) = PREPARED.take().expect("the guard has prepared an instance");
        let processor = &lock(&audio).player.processor;
        let (params, editor) =
            (processor.framework(), Contained { editor: processor.editor_by(route) });
        Self { audio: audio.clone(), params, editor }
    }
}

impl<const PLACE: usize> Plugin for Described<PLACE> {
    const NAME: &'static str = VARIANTS[PLACE].name;
    const VENDOR: &'static str = plugins::VENDOR;
    const URL: &'static str = "";
    const EMAIL: &'static str = "";
    const VERSION: &'static str = plugins::VERSION;

    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] = VARIANTS[PLACE].layouts;
    // MIDI controllers are enabled so that a sustain pedal can pass through Fermata to an
    // instrument that comes after it.
    const MIDI_INPUT: MidiConfig = MidiConfig::MidiCCs;
    const MIDI_OUTPUT: MidiConfig = MidiConfig::MidiCCs;
    const INPUT_EVENT_CAPACITY: usize = 0;

    type Editor = Contained;
    type SysExMessage = ();
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        self.params.clone()
    }

    fn editor(&mut self, _: AsyncExecutor<Self>) -> Option<Self::Editor> {
        Some(self.editor.clone())
    }

    fn activate(
        &mut self,
        layout: &AudioIOLayout,
        config: &BufferConfig,
        _: &mut impl ActivateContext<Self>,
    ) -> bool {
        let (sample_rate, frames) = (config.sample_rate.into(), config.max_buffer_size as usize);
        contain(|| lock(&self.audio).activate(layout, sample_rate, frames)).is_ok()
    }

    fn process(
        &mut self,
        _: &mut Buffer,
        _: &mut AuxiliaryBuffers,
        _: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        ProcessStatus::Error("the guard plays every block itself")
    }
}

impl<const PLACE: usize> ClapPlugin for Described<PLACE> {
    const CLAP_ID: &'static str = VARIANTS[PLACE].clap_id;
    const CLAP_DESCRIPTION: Option<&'static str> = Some(VARIANTS[PLACE].description);
    const CLAP_MANUAL_URL: Option<&'static str> = None;
    const CLAP_SUPPORT_URL: Option<&'static str> = None;
    const CLAP_FEATURES: &'static [ClapFeature] = VARIANTS[PLACE].features;

    fn remote_controls(&self, context: &mut impl RemoteControlsContext) {
        remote_controls::describe(&self.params, context);
    }
}
