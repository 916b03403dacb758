//! The CLAP, as nice-plug sees it: ports, buffers, notes, the window and remote controls.
//!
//! The host talks to `guard`, which keeps values, state and the transport for itself.

#[allow(unsafe_code)]
mod events;
#[allow(unsafe_code)]
mod guard;
mod remote_controls;

pub use guard::clap_entry;

use std::cell::Cell;
use std::sync::{Arc, Mutex};

use fermata_dsp::{Block, CvOut};
use nice_plug::midi::{Channel, Key, MidiResult};
use nice_plug::prelude::*;

use crate::editor::{Contained, Route};
use crate::framework::FrameworkParams;
use crate::midi::{self, Inbox, Outgoing};
use crate::player::Player;
use crate::plugins::{self, VARIANTS};
use crate::sync::{lock, try_lock};

type Event = NoteEvent<()>;
/// The guard fills it in for each block, and [`Shell`] then plays it.
type SharedPlayer = Arc<Mutex<Player<Event>>>;

thread_local! {
    /// The framework creates its plugin without arguments, so the guard leaves them here.
    static PREPARED: Cell<Option<(SharedPlayer, Route)>> = const { Cell::new(None) };
}

/// The plugin at a place of [`VARIANTS`].
struct Shell<const PLACE: usize> {
    player: SharedPlayer,
    params: Arc<FrameworkParams>,
    editor: Contained,
    widens: bool,
}

impl<const PLACE: usize> Default for Shell<PLACE> {
    fn default() -> Self {
        let (player, route) = PREPARED.take().expect("the guard has prepared a player");
        let processor = &lock(&player).processor;
        let (params, editor) = (processor.framework(), Contained(processor.editor_by(route)));
        Self { player: player.clone(), params, editor, widens: false }
    }
}

impl<const PLACE: usize> Plugin for Shell<PLACE> {
    const NAME: &'static str = VARIANTS[PLACE].name;
    const VENDOR: &'static str = plugins::VENDOR;
    const URL: &'static str = "";
    const EMAIL: &'static str = "";
    const VERSION: &'static str = plugins::VERSION;

    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] = VARIANTS[PLACE].layouts;
    // With anything less, a sustain pedal would not reach the instrument behind us.
    const MIDI_INPUT: MidiConfig = MidiConfig::MidiCCs;
    const MIDI_OUTPUT: MidiConfig = MidiConfig::MidiCCs;
    const INPUT_EVENT_CAPACITY: usize = midi::CAPACITY;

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
        self.widens = plugins::widens(layout);
        lock(&self.player).activate(config.sample_rate.into());
        true
    }

    fn reset(&mut self) {
        if let Some(mut player) = try_lock(&self.player) {
            player.reset();
        }
    }

    /// The framework has been shown nothing to cut a block at, so this is a whole one.
    fn process(
        &mut self,
        buffer: &mut Buffer,
        aux: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        let Some(mut player) = try_lock(&self.player) else {
            return ProcessStatus::Error("the plugin is being activated");
        };
        while let Some(event) = context.next_event() {
            receive(&mut player.inbox, event);
        }

        let main = buffer.as_slice();
        if let (true, [left, right]) = (self.widens, &mut *main) {
            right.copy_from_slice(left);
        }
        let mut block = Block::new(main);
        if let Some([left, right]) = aux.inputs.first().map(Buffer::as_slice_immutable) {
            block.sidechain = [left, right];
        }
        for (cv, port) in block.cv.iter_mut().zip(aux.outputs.iter_mut()) {
            if let [value, gate] = port.as_slice() {
                *cv = CvOut { value, gate };
            }
        }
        player.play(block, |outgoing| {
            let event = match outgoing {
                Outgoing::Original(event) => Ok(event),
                Outgoing::Midi(message) => Event::from_midi(message.timing as u32, &message.bytes),
            };
            event.ok().is_none_or(|event| context.try_send_event(event).is_ok())
        });

        // MIDI and CV go on through silence, in which a host would otherwise put us to sleep.
        ProcessStatus::KeepAlive
    }
}

impl<const PLACE: usize> ClapPlugin for Shell<PLACE> {
    const CLAP_ID: &'static str = VARIANTS[PLACE].clap_id;
    const CLAP_DESCRIPTION: Option<&'static str> = Some(VARIANTS[PLACE].description);
    const CLAP_MANUAL_URL: Option<&'static str> = None;
    const CLAP_SUPPORT_URL: Option<&'static str> = None;
    const CLAP_FEATURES: &'static [ClapFeature] = VARIANTS[PLACE].features;

    fn remote_controls(&self, context: &mut impl RemoteControlsContext) {
        remote_controls::describe(&self.params, context);
    }
}

fn receive(inbox: &mut Inbox<Event>, event: Event) {
    let timing = event.timing() as usize;
    match (event, event.as_midi()) {
        (Event::NoteOff { channel: channel @ Channel::Wildcard, key, .. }, _)
        | (Event::NoteOff { channel, key: key @ Key::Wildcard, .. }, _)
        | (Event::Choke { channel, key, .. }, _) => {
            inbox.release(timing, channel.number(), key.number());
        }
        (_, Some(MidiResult::Basic(bytes))) => inbox.add(timing, Some(bytes), event),
        _ => inbox.add(timing, None, event),
    }
}
