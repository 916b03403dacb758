//! The peaks of the audio, measured for an open editor.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use fermata_dsp::{Block, Snapshot};
use fermata_editor::Level;

/// How many frames each measurement of the peaks covers. That is about 5 ms, which takes less than
/// one point of width on the editor's graph.
const FRAMES: usize = 256;
/// How many measurements can be queued for a window that is slow to draw: a few seconds' worth at
/// the usual sample rates.
const CAPACITY: usize = 512;

pub struct LevelMeter {
    /// The queue of measured peaks for the editor. The mutex is never locked, and is there only so
    /// that `Processor` is `Sync`.
    levels: Mutex<rtrb::Producer<Level>>,
    /// The peaks of the input, the output and the sidechain in the unfinished measurement. The
    /// field `frames` counts the frames that it has covered so far.
    peaks: [f32; 3],
    frames: usize,
    /// The highest peak of the input, the output and the sidechain since `Publisher::publish` last
    /// checked for sound and reset this to zero.
    pub loudest: f32,
}

impl LevelMeter {
    pub fn new() -> (Self, rtrb::Consumer<Level>) {
        let (levels, reader) = rtrb::RingBuffer::new(CAPACITY);
        (Self { levels: Mutex::new(levels), peaks: [0.0; 3], frames: 0, loudest: 0.0 }, reader)
    }

    /// Measures the peaks in the range `frames` of a processed block, and queues each finished
    /// measurement for the editor. `dry` is the unprocessed input for that range. `after` is the
    /// engine's state at the range's end, which gives each measurement its song position.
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
                // If the queue is full because the window has fallen behind, the level is dropped.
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
