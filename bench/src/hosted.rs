//! A built CLAP, playing in a host whose own work is timed with it.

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
    /// With no `patch`, it is as it was created.
    pub fn new(entry: &PluginEntry, patch: Option<&Patch>) -> Self {
        let mut instance = Instance::from_entry(entry, Layout::Stereo);
        patch.inspect(|patch| instance.apply(patch));
        let mut audio = instance.activate(RATE, BLOCK);
        // The host's own room for events would otherwise count as the plugin's memory.
        audio.events = EventBuffer::new();
        audio.inputs.iter_mut().for_each(|input| input.copy_from_slice(&noise()));
        Self { audio: Some(audio), instance, song: Song::new(RATE, TEMPO) }
    }

    pub fn play(&mut self, frames: usize, events: Option<&EventBuffer>) {
        if let Some(audio) = &mut self.audio {
            audio.process(&Block { events, ..Block::new(frames, self.song.advance(frames)) });
        }
    }

    /// Plays on, from the start again once the passage is over.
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
