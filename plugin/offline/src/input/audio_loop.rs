//! An audio file that repeats for as long as the render lasts.
//!
//! A bar is seldom a whole number of samples, so a file of whole bars is a fraction of a sample too
//! long or too short. Repeated end to end, it would drift away from the lanes. So each pass starts
//! on the sample where its beat falls, and a crossfade at the end of the pass takes up the
//! difference, because simply dropping or doubling a sample would click.

use std::collections::VecDeque;

use super::audio::AudioFile;
use crate::error::Result;
use crate::span::first_sample_at;

/// A file's repeats are kept on the beat if its length is this close to a whole number of sixteenth
/// notes.
const TOLERANCE_SECONDS: f64 = 0.001;
/// The length of the crossfade at the end of a pass. Together with `TOLERANCE_SECONDS`, it is still
/// shorter than a sixteenth note at the fastest tempo.
pub(super) const CROSSFADE_SECONDS: f64 = 0.01;

/// A file of up to this many frames is decoded once. A longer file is decoded again for each pass,
/// so that memory stays bounded.
const CACHE_FRAMES: usize = 1 << 19;
const BATCH_FRAMES: i64 = 4096;

/// The exact length of one pass of a file that lasts `seconds`, or `None` if the file is not a whole
/// number of sixteenth notes at this tempo.
pub(super) fn pass_seconds(seconds: f64, bpm: f64) -> Option<f64> {
    let sixteenth = 15.0 / bpm;
    let nearest = (seconds / sixteenth).round().max(1.0) * sixteenth;
    ((seconds - nearest).abs() <= TOLERANCE_SECONDS).then_some(nearest)
}

pub(crate) struct AudioLoop {
    frames: Frames,
    /// The song's time at the start of the first pass.
    start_seconds: f64,
    /// The exact length of a pass, or `None` if the file is not a whole number of sixteenth notes.
    pass_seconds: Option<f64>,
    /// How many passes have begun.
    passes: u64,
    /// The length of the current pass in frames. `position` is the next frame within that pass.
    length: i64,
    position: i64,
}

impl AudioLoop {
    /// Repeats `file` from `start_seconds` in a song whose tempo is `bpm`.
    pub fn new(file: AudioFile, start_seconds: f64, bpm: f64) -> Self {
        Self {
            pass_seconds: pass_seconds(file.seconds(), bpm),
            frames: Frames { file, cache: VecDeque::new(), cached_from: 0 },
            start_seconds,
            passes: 0,
            length: 0,
            position: 0,
        }
    }

    pub fn is_on_the_beat(&self) -> bool {
        self.pass_seconds.is_some()
    }

    /// Fills one or two buffers with the next frames. A mono file fills both.
    pub fn read(&mut self, buffers: &mut [Vec<f32>]) -> Result<()> {
        for index in 0..buffers[0].len() {
            if self.position == self.length {
                self.begin_pass();
            }
            let frame = self.frame()?;
            buffers.iter_mut().zip(frame).for_each(|(buffer, sample)| buffer[index] = sample);
            self.position += 1;
        }
        Ok(())
    }

    fn begin_pass(&mut self) {
        let file = &self.frames.file;
        self.length = self.pass_seconds.map_or(file.frames as i64, |seconds| {
            let start = |pass: u64| {
                first_sample_at(self.start_seconds + pass as f64 * seconds, file.sample_rate)
            };
            start(self.passes + 1) - start(self.passes)
        });
        (self.passes, self.position) = (self.passes + 1, 0);
    }

    /// The frame at `position`. Most of a pass plays the file lined up with the pass's start. Near
    /// its end, it crossfades to a copy of the file that is lined up with the pass's end. So every
    /// pass ends on the file's last frame, which leads smoothly into the first.
    fn frame(&mut self) -> Result<[f32; 2]> {
        let file = &self.frames.file;
        let fade = (CROSSFADE_SECONDS * f64::from(file.sample_rate)) as i64;
        let excess = file.frames as i64 - self.length;
        let left = self.length.min(file.frames as i64) - self.position;
        if excess == 0 || left >= fade {
            return self.frames.at(self.position);
        }
        let to = self.frames.at(self.position + excess)?;
        if left <= 0 {
            return Ok(to);
        }
        let (from, share) = (self.frames.at(self.position)?, left as f32 / fade as f32);
        Ok([0, 1].map(|side| to[side] + (from[side] - to[side]) * share))
    }
}

/// A file's frames by their index, with a cache of those that were decoded last.
struct Frames {
    file: AudioFile,
    cache: VecDeque<[f32; 2]>,
    /// The index of the first frame in the cache.
    cached_from: i64,
}

impl Frames {
    /// The frame at `index`, which must be within the file.
    fn at(&mut self, index: i64) -> Result<[f32; 2]> {
        if index < self.cached_from {
            self.file.rewind()?;
            self.cache.clear();
            self.cached_from = 0;
        }
        while index >= self.cached_to() {
            let count = BATCH_FRAMES.min(self.file.frames as i64 - self.cached_to()) as usize;
            let mut batch = [vec![0.0; count], vec![0.0; count]];
            self.file.read(&mut batch)?;
            let dropped = (self.cache.len() + count).saturating_sub(CACHE_FRAMES);
            self.cache.drain(..dropped);
            self.cached_from += dropped as i64;
            self.cache.extend((0..count).map(|frame| [batch[0][frame], batch[1][frame]]));
        }
        Ok(self.cache[(index - self.cached_from) as usize])
    }

    fn cached_to(&self) -> i64 {
        self.cached_from + self.cache.len() as i64
    }
}
