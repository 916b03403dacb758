//! Compensates for a guest's latency in a render.
//!
//! The audio and the MIDI leave the guest late, but the CV leaves the engine on time. So each chunk
//! waits here with its CV, until the audio and the MIDI that belong to it have been played.

use std::collections::VecDeque;

use fermata_dsp::MidiEvent;

use crate::output::Chunk;
use crate::span::Span;

pub(super) struct Lineup {
    latency: usize,
    /// The song sample at which the render ends. Later chunks are played only to collect the
    /// guest's delayed output.
    end: i64,
    /// How many frames are still to be dropped from the start of the audio, to remove the latency.
    frames_to_drop: usize,
    audio: [VecDeque<f32>; 2],
    /// Each message with the song sample that it belongs to.
    midi: VecDeque<(i64, [u8; 3])>,
    waiting: VecDeque<Chunk>,
}

impl Lineup {
    pub fn new(latency: usize, span: &Span) -> Self {
        Self {
            latency,
            end: span.end(),
            frames_to_drop: latency,
            audio: Default::default(),
            midi: VecDeque::new(),
            waiting: VecDeque::new(),
        }
    }

    /// Takes a chunk as it was played. The chunk must lie wholly before the render's end or wholly
    /// after it.
    pub fn push(&mut self, mut chunk: Chunk) {
        if self.latency > 0 {
            let dropped = self.frames_to_drop.min(chunk.frames());
            self.frames_to_drop -= dropped;
            for (queue, channel) in self.audio.iter_mut().zip(&chunk.audio) {
                queue.extend(&channel[dropped..]);
            }
            let start = chunk.start - self.latency as i64;
            let timed =
                chunk.midi.drain(..).map(|event| (start + event.timing as i64, event.bytes));
            self.midi.extend(timed);
        }
        if chunk.start < self.end {
            self.waiting.push_back(chunk);
        }
    }

    /// The next chunk, if all that belongs to it has been played.
    pub fn pop(&mut self) -> Option<Chunk> {
        if self.latency == 0 {
            return self.waiting.pop_front();
        }
        let mut chunk = self.waiting.pop_front_if(|chunk| chunk.frames() <= self.audio[0].len())?;
        let (frames, end) = (chunk.frames(), chunk.end());
        for (queue, channel) in self.audio.iter_mut().zip(&mut chunk.audio) {
            channel.clear();
            channel.extend(queue.drain(..frames));
        }
        while let Some((sample, bytes)) = self.midi.pop_front_if(|(sample, _)| *sample < end) {
            // What the guest sends before its latency has passed goes on the first sample.
            chunk.midi.push(MidiEvent { timing: (sample - chunk.start).max(0) as usize, bytes });
        }
        Some(chunk)
    }
}
