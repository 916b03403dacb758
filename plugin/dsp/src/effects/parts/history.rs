//! The recent past of a channel, in one piece.

use crate::signal::MAX_FRAMES;

/// Samples are appended until there is no room, and only then moved back. So a reader never meets
/// the seam of a ring.
#[derive(Debug, Clone)]
pub(crate) struct History {
    samples: Box<[f32]>,
    end: usize,
    past: usize,
}

impl History {
    /// A silent history that keeps `past` samples.
    pub fn new(past: usize) -> Self {
        Self { samples: vec![0.0; 2 * past + 4 * MAX_FRAMES].into(), end: past, past }
    }

    pub fn clear(&mut self) {
        self.end = self.past;
        self.samples[..self.past].fill(0.0);
    }

    /// Appends `input`, and returns it with the kept past before it.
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

/// Extends a history with each of one or two channels, and returns what each then holds.
#[inline]
pub(crate) fn extend_each<'a>(
    [left, right]: &'a mut [History; 2],
    channels: &[&mut [f32]],
) -> [&'a [f32]; 2] {
    [left.extend(channels[0]), channels.get(1).map_or(&[][..], |channel| right.extend(channel))]
}
