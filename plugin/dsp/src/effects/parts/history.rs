//! A short delay line whose contents can always be read as one slice.

use crate::signal::MAX_FRAMES;
use crate::simd::aligned::AlignedSlice;

/// The latest samples of one channel. New samples are appended until the buffer is full, and then
/// the ones still needed are moved to its start. Unlike a ring buffer, it never wraps around.
#[derive(Debug)]
pub(crate) struct History {
    samples: AlignedSlice<f32>,
    end: usize,
    past: usize,
}

impl History {
    /// A history that starts silent, and keeps the latest `past` samples.
    pub fn new(past: usize) -> Self {
        Self { samples: AlignedSlice::new(0.0, 2 * past + 4 * MAX_FRAMES), end: past, past }
    }

    pub fn clear(&mut self) {
        self.end = self.past;
        self.samples[..self.past].fill(0.0);
    }

    /// Appends `input`. Returns the `past` samples that came before it, followed by `input` itself.
    #[inline]
    fn extend(&mut self, input: &[f32]) -> &[f32] {
        if self.end + input.len() > self.samples.len() {
            self.samples.copy_within(self.end - self.past..self.end, 0);
            self.end = self.past;
        }
        let start = self.end;
        self.end += input.len();
        self.samples[start..self.end].copy_from_slice(input);
        &self.samples[start - self.past..self.end]
    }
}

/// Appends each of one or two channels to its history. For each channel, returns one slice: the
/// past samples that the history keeps, followed by the new ones. For a mono sound the second slice
/// is empty.
#[inline]
pub(crate) fn extend_each<'a>(
    [left, right]: &'a mut [History; 2],
    channels: &[&mut [f32]],
) -> [&'a [f32]; 2] {
    [left.extend(channels[0]), channels.get(1).map_or(&[][..], |channel| right.extend(channel))]
}
