//! The engine behind a host's parameters.

use std::sync::Arc;

use fermata_dsp::{Block, Engine, MidiEvent, MidiOut, Transport};
use fermata_patch::Patch;
use nice_plug::prelude::Params;

use crate::editor::{Editor, Link};
use crate::parameters::{Follower, Parameters};

/// Everything that the plugins and the standalone have in common.
pub struct Processor {
    pub(crate) parameters: Arc<Parameters>,
    follower: Follower,
    /// The engine and the rate it was made for, once activated.
    engine: Option<(Engine, f64)>,
    link: Link,
    /// The last messages of an engine that has been replaced, until the host has taken them.
    owed: Vec<MidiEvent>,
}

impl Processor {
    /// A processor whose parameters start at a patch.
    pub fn new(patch: &Patch) -> Self {
        let (parameters, follower) = Parameters::new(patch);
        Self { parameters, follower, engine: None, link: Link::default(), owed: Vec::new() }
    }

    /// The parameters, for the framework.
    pub fn params(&self) -> Arc<dyn Params> {
        self.parameters.clone()
    }

    /// The editor, for the framework.
    pub fn editor(&self) -> Option<Editor> {
        self.link.editor(&self.parameters)
    }

    /// Makes the engine. This allocates, and nothing after it does.
    pub fn activate(&mut self, sample_rate: f64) {
        if matches!(self.engine, Some((_, rate)) if rate == sample_rate) {
            return;
        }
        let mut endings = Vec::new();
        self.end_notes(&mut |ending| {
            endings.push(ending);
            true
        });
        self.owed.append(&mut endings);

        self.follower.update(&self.parameters);
        self.engine = Some((Engine::new(sample_rate, self.follower.settings()), sample_rate));
    }

    /// Processes a block as [`Engine::process`] does, with the parameters as they now stand. The
    /// length of a bar, in quarter notes, is for the editor's grid.
    #[inline]
    pub fn process(
        &mut self,
        transport: &Transport,
        beats_per_bar: Option<f64>,
        block: Block,
        midi_in: &[MidiEvent],
        midi_out: &mut dyn MidiOut,
    ) {
        self.catch_up();
        self.owed.retain(|ending| !midi_out.send(*ending));
        if let Some((engine, _)) = &mut self.engine {
            let writes_cv = !block.cv[0].value.is_empty();
            engine.process(transport, block, midi_in, midi_out);
            self.link.publish(engine, beats_per_bar, writes_cv);
        }
    }

    /// Ends every note, played or passed through, and puts pedal, bend and pressure to rest, in
    /// place of the engine's last block.
    pub fn end_notes(&mut self, midi_out: &mut dyn MidiOut) {
        if let Some((engine, _)) = &mut self.engine {
            let mut bypassed = *self.follower.settings();
            bypassed.bypass = true;
            engine.set(&bypassed);
            engine.reset();
            let silence = &mut [&mut [0.0][..]];
            engine.process(&Transport::default(), Block::new(silence), &[], midi_out);
        }
    }

    /// Forgets the audio heard so far. Sounding notes end in the next block.
    pub(crate) fn reset(&mut self) {
        // Settings first, so that a song does not open with a glide from the last ones.
        self.catch_up();
        if let Some((engine, _)) = &mut self.engine {
            engine.reset();
        }
    }

    /// Whether incoming MIDI goes out again.
    pub(crate) fn passes_midi(&mut self) -> bool {
        self.catch_up();
        let settings = self.follower.settings();
        settings.midi.thru || settings.bypass
    }

    #[inline]
    fn catch_up(&mut self) {
        if let Some((engine, _)) = &mut self.engine
            && self.follower.update(&self.parameters)
        {
            engine.set(self.follower.settings());
        }
    }
}
