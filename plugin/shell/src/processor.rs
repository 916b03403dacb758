//! The engine behind a host's parameters and events.

use std::iter;
use std::sync::Arc;

use fermata_dsp::{Block, Engine, MidiEvent, Transport};
use fermata_patch::Patch;
use nice_plug::prelude::{NoteEvent, Params, Plugin, ProcessContext, SysExMessage};

use crate::editor::{Editor, Link};
use crate::midi::Inbox;
use crate::parameters::{Follower, Parameters};

/// Everything that the plugins and the standalone have in common.
///
/// `S` is the plugin's type for system messages, which pass through with the rest of MIDI.
pub struct Processor<S = ()> {
    pub(crate) parameters: Arc<Parameters>,
    follower: Follower,
    /// The engine and the rate it was made for, once activated.
    engine: Option<(Engine, f64)>,
    inbox: Inbox<S>,
    link: Link,
    /// Note-offs from an engine that has been replaced, until the host has taken them.
    owed: Vec<NoteEvent<S>>,
}

impl<S: SysExMessage> Processor<S> {
    /// A processor whose parameters start at a patch.
    pub fn new(patch: &Patch) -> Self {
        let (parameters, follower) = Parameters::new(patch);
        Self {
            parameters,
            follower,
            engine: None,
            inbox: Inbox::new(),
            link: Link::default(),
            owed: Vec::new(),
        }
    }

    /// The parameters, for the framework.
    pub fn params(&self) -> Arc<dyn Params> {
        self.parameters.clone()
    }

    /// The editor, for the framework.
    pub fn editor(&mut self) -> Option<Editor> {
        self.link.editor(&self.parameters)
    }

    /// Makes the engine. This allocates, and nothing after it does.
    pub fn activate(&mut self, sample_rate: f64) {
        if let Some((engine, rate)) = &mut self.engine {
            if *rate == sample_rate {
                return;
            }
            release(engine, |note_off| self.owed.push(note_off));
        }
        self.follower.update(&self.parameters);
        let engine = Engine::new(sample_rate, self.follower.settings());
        self.engine = Some((engine, sample_rate));
    }

    /// Forgets the audio heard so far. Sounding notes end in the next block.
    pub fn reset(&mut self) {
        if let Some((engine, _)) = &mut self.engine {
            // Settings first, so that a song does not open with a glide from the last ones.
            if self.follower.update(&self.parameters) {
                engine.set(self.follower.settings());
            }
            engine.reset();
        }
    }

    /// Processes a block, taking events from the host's context and sending events to it.
    pub fn process<P: Plugin<SysExMessage = S>>(
        &mut self,
        transport: &Transport,
        block: Block,
        context: &mut impl ProcessContext<P>,
    ) {
        let Some((engine, _)) = &mut self.engine else {
            return;
        };
        if self.follower.update(&self.parameters) {
            engine.set(self.follower.settings());
        }

        self.owed.retain(|note_off| context.try_send_event(note_off.clone()).is_err());

        let frames = block.main.first().map_or(0, |channel| channel.len());
        self.inbox.fill(frames, iter::from_fn(|| context.next_event()));
        let writes_cv = !block.cv[0].value.is_empty();
        let thru = self.follower.settings().midi.thru || self.follower.settings().bypass;
        let send = |event| context.try_send_event(event).is_ok();
        let mut outbox = self.inbox.outbox(thru, send);
        engine.process(transport, block, self.inbox.messages(), &mut outbox);
        outbox.finish();

        self.link.publish(engine, context.transport(), writes_cv);
    }

    /// Ends every note, played or passed through, in place of a last block.
    pub fn end_notes<P: Plugin<SysExMessage = S>>(&mut self, context: &mut impl ProcessContext<P>) {
        if let Some((engine, _)) = &mut self.engine {
            release(engine, |note_off| {
                _ = context.try_send_event(note_off);
            });
        }
    }
}

/// Stops an engine, and hands over the note-offs that this draws from it.
fn release<S: SysExMessage>(engine: &mut Engine, mut send: impl FnMut(NoteEvent<S>)) {
    engine.reset();
    let mut out = |message: MidiEvent| {
        if let Ok(event @ NoteEvent::NoteOff { .. }) = NoteEvent::from_midi(0, &message.bytes) {
            send(event);
        }
        true
    };
    let silence = &mut [&mut [0.0][..]];
    engine.process(&Transport::default(), Block::new(silence), &[], &mut out);
}
