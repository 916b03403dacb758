//! The peaks of the audio, measured for an open editor.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use fermata_dsp::{Block, Snapshot};
use fermata_editor::Level;

/// The frames behind each level: about 5 ms, and less than a point of the graph.
const FRAMES: usize = 256;
/// Seconds of audio at the usual rates, for a window that is slow to draw.
const CAPACITY: usize = 512;

pub struct LevelMeter {
    /// The mutex is never locked. It only keeps the processor `Sync`.
    levels: Mutex<rtrb::Producer<Level>>,
    /// The peaks of the input, the output and the sidechain so far, over so many frames.
    peaks: [f32; 3],
    frames: usize,
    /// The loudest of any of them since this was last taken.
    pub loudest: f32,
}

impl LevelMeter {
    pub fn new() -> (Self, rtrb::Consumer<Level>) {
        let (levels, reader) = rtrb::RingBuffer::new(CAPACITY);
        (Self { levels: Mutex::new(levels), peaks: [0.0; 3], frames: 0, loudest: 0.0 }, reader)
    }

    /// Takes some `frames` of a block, which were `dry` before, and left the engine at `after`.
    pub fn measure(
        &mut self,
        dry: [&[f32]; 2],
        block: &Block,
        frames: Range<usize>,
        after: &Snapshot,
    ) {
        let mut start = frames.start;
        while start < frames.end {
            let end = frames.end.min(start + FRAMES - self.frames);
            let channels = block.main.len().min(2);
            let peaks = [
                peak(&dry[..channels], start - frames.start..end - frames.start),
                peak(&block.main[..channels], start..end),
                peak(&block.sidechain, start..end),
            ];
            self.peaks = std::array::from_fn(|place| self.peaks[place].max(peaks[place]));
            self.loudest = peaks.into_iter().fold(self.loudest, f32::max);
            (self.frames, start) = (self.frames + end - start, end);
            if self.frames == FRAMES {
                let ago_seconds = (frames.end - end + FRAMES / 2) as f64 / after.sample_rate;
                let beats = after.beats - ago_seconds * after.tempo / 60.0;
                let [input, output, sidechain] = std::mem::take(&mut self.peaks);
                // If the window has fallen behind, it can do without.
                let _ = self
                    .levels
                    .get_mut()
                    .unwrap_or_else(PoisonError::into_inner)
                    .push(Level::new(beats, input, output, sidechain));
                self.frames = 0;
            }
        }
    }
}

fn peak(channels: &[impl AsRef<[f32]>], frames: Range<usize>) -> f32 {
    let samples =
        channels.iter().filter_map(|channel| channel.as_ref().get(frames.clone())).flatten();
    samples.fold(0.0, |peak, sample| sample.abs().max(peak))
}
