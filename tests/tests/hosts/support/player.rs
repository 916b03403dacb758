//! A track in a DAW: a plugin, a playhead, a sound going in and a recording coming out.

use std::mem;

use clack_host::events::UnknownEvent;
use clack_host::prelude::EventBuffer;
use fermata_tests::clap::{Audio, Block, Instance, Layout, Song};

use super::{RATE, TEMPO, Take, patch, saws};

pub const MAX_FRAMES: usize = 4096;

/// The ways in which hosts tell a plugin that the loop wraps inside a block.
#[derive(Clone, Copy, Debug)]
pub enum Wrap {
    /// They end the block there.
    Split,
    /// They send a transport event.
    Event,
    /// They say nothing, having given the loop's range.
    Silent,
}

pub struct Player {
    // Before the instance, which must outlive it.
    pub audio: Audio,
    pub plugin: Instance,
    pub song: Song,
    pub take: Take,
    /// The input, by channel and by frames played so far.
    pub input: fn(usize, usize) -> f32,
    played: usize,
}

impl Player {
    /// Fermata CV with some `KEY=VALUE` words applied.
    pub fn cv(assignments: &str) -> Self {
        Self::new(Layout::Cv, assignments)
    }

    pub fn new(layout: Layout, assignments: &str) -> Self {
        let mut plugin = Instance::new(layout);
        plugin.apply(&patch(assignments));
        Self::of(plugin, RATE, TEMPO)
    }

    pub fn of(mut plugin: Instance, sample_rate: f64, tempo: f64) -> Self {
        Self {
            audio: plugin.activate(sample_rate, MAX_FRAMES),
            plugin,
            song: Song::new(sample_rate, tempo),
            take: Take::default(),
            input: saws,
            played: 0,
        }
    }

    /// Deactivates the plugin and activates it again.
    pub fn restart(mut self, sample_rate: f64) -> Self {
        self.plugin.deactivate(self.audio);
        self.audio = self.plugin.activate(sample_rate, MAX_FRAMES);
        self
    }

    /// Plays in blocks of 512, and returns all that was recorded since the last such call.
    pub fn record(&mut self, frames: usize) -> Take {
        self.play(frames);
        mem::take(&mut self.take)
    }

    pub fn play(&mut self, frames: usize) {
        self.play_in(frames, || 512);
    }

    pub fn play_in(&mut self, mut frames: usize, mut size: impl FnMut() -> usize) {
        while frames > 0 {
            let block = size().min(frames);
            let transport = self.song.advance(block);
            self.process(&Block::new(block, transport));
            frames -= block;
        }
    }

    /// Plays one block with events.
    pub fn play_with(&mut self, frames: usize, events: &EventBuffer) {
        let transport = self.song.advance(frames);
        self.process(&Block::new(frames, transport).with(events));
    }

    /// Plays one block of 512 that starts with a change of setting.
    pub fn change(&mut self, key: &str, typed: &str) {
        let automation = self.plugin.automation(0, key, typed);
        self.play_with(512, &events(&[&automation]));
    }

    /// Hands the plugin any block, and records what comes back.
    pub fn process(&mut self, block: &Block) {
        for (channel, input) in self.audio.inputs.iter_mut().enumerate() {
            for (frame, sample) in input[..block.frames].iter_mut().enumerate() {
                *sample = (self.input)(channel, self.played + frame);
            }
        }
        self.audio.process(block);
        self.plugin.idle();
        self.played += block.frames;

        let mut earliest = 0;
        for event in &self.audio.events {
            let frame = event.header().time() as usize;
            assert!(
                (earliest..block.frames).contains(&frame),
                "an event at {frame} follows one at {earliest}, in a block of {}",
                block.frames
            );
            earliest = frame;
        }
        self.take.add(&self.audio.outputs, block.frames, self.audio.midi());
    }
}

/// A block's events, which must be given in time order.
pub fn events(list: &[&dyn AsRef<UnknownEvent>]) -> EventBuffer {
    let mut buffer = EventBuffer::new();
    list.iter().for_each(|event| buffer.push(event.as_ref()));
    buffer
}
