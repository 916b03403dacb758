//! Plays a built CLAP plugin in the tests' host. The times include the host's own work.

use clack_host::prelude::{EventBuffer, PluginEntry};
use fermata_patch::Patch;
use fermata_tests::clap::{Audio, Block, Instance, Layout, Song};

use crate::measure::{PASSAGE, Work};
use crate::{BLOCK, RATE, TEMPO, noise};

/// An active plugin.
pub struct Hosted {
    audio: Option<Audio>,
    pub instance: Instance,
    pub song: Song,
}

impl Hosted {
    /// Creates and activates the plugin. Without a `patch`, the plugin keeps its default settings.
    pub fn new(entry: &PluginEntry, patch: Option<&Patch>) -> Self {
        let mut instance = Instance::from_entry(entry, Layout::Stereo);
        patch.inspect(|patch| instance.apply(patch));
        Self::of(instance)
    }

    /// Activates a plugin, which need not be Fermata.
    pub fn of(mut instance: Instance) -> Self {
        let mut audio = instance.activate(RATE, BLOCK);
        // Frees the host's event buffer, which would otherwise count as the plugin's memory.
        audio.events = EventBuffer::new();
        audio.inputs.iter_mut().for_each(|input| input.copy_from_slice(&noise()));
        Self { audio: Some(audio), instance, song: Song::new(RATE, TEMPO) }
    }

    pub fn play(&mut self, frames: usize, events: Option<&EventBuffer>) {
        if let Some(audio) = &mut self.audio {
            audio.process(&Block { events, ..Block::new(frames, self.song.advance(frames)) });
        }
    }

    /// The plugin's buffers. Its inputs begin as a block of noise.
    pub fn audio(&mut self) -> &mut Audio {
        self.audio.as_mut().expect("the plugin is active until it is dropped")
    }

    /// Plays the next block of the passage, and goes back to the start when the passage is over.
    pub fn play_passage(&mut self, frames: usize, events: Option<&EventBuffer>) {
        self.song.sample %= PASSAGE as i64;
        self.play(frames, events);
    }

    pub fn in_blocks(mut self, frames: usize) -> Work<'static> {
        Work::new(frames, move || self.play_passage(frames, None))
    }
}

impl Drop for Hosted {
    fn drop(&mut self) {
        if let Some(audio) = self.audio.take() {
            self.instance.deactivate(audio);
        }
    }
}
