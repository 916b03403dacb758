//! The buffers of one call to the engine.

use std::ops::Range;

use crate::LANES;
use crate::signal::clear_subnormals;
use crate::simd::vectorised;

/// One block of audio. Its length is that of the shortest main channel, and may be 0.
#[derive(Debug)]
pub struct Block<'a, 'b> {
    /// One or two channels, processed in place. Any more are left as they are.
    pub main: &'a mut [&'b mut [f32]],
    /// The left and right sidechain. A channel that is too short is treated as if padded with
    /// silence.
    pub sidechain: [&'a [f32]; 2],
    /// Each lane's control voltages.
    pub cv: [CvOut<'a>; LANES],
}

/// The buffers for one lane's control voltages. Leave a slice empty if that output is not wanted.
#[derive(Debug, Default)]
pub struct CvOut<'a> {
    /// The lane's exact value, converted to a unipolar, bipolar or pitch voltage as its `cv`
    /// setting says.
    pub value: &'a mut [f32],
    /// The lane's gate: 1 during the first part of each hold, and 0 for the remainder.
    pub gate: &'a mut [f32],
}

impl<'a, 'b> Block<'a, 'b> {
    /// A block with no sidechain and no control voltages.
    #[inline]
    pub fn new(main: &'a mut [&'b mut [f32]]) -> Self {
        Self { main, sidechain: [&[], &[]], cv: Default::default() }
    }

    /// The block's length in frames.
    #[inline]
    pub fn frames(&self) -> usize {
        match &*self.main {
            [] => 0,
            [mono] => mono.len(),
            [left, right, ..] => left.len().min(right.len()),
        }
    }

    /// Bypasses the range `frames` of this block, for a caller that has no engine to run. The
    /// control voltages are set to 0. The audio is left unchanged, except that subnormal samples
    /// become 0.
    pub fn pass_dry(&mut self, frames: Range<usize>) {
        for channel in self.main.iter_mut().take(2) {
            vectorised!(simd => clear_subnormals(simd, part_mut(channel, &frames)));
        }
        for cv in &mut self.cv {
            part_mut(cv.value, &frames).fill(0.0);
            part_mut(cv.gate, &frames).fill(0.0);
        }
    }
}

/// The `frames` of `buffer`, cut short if the buffer ends before them.
#[inline]
pub(super) fn part<'a>(buffer: &'a [f32], frames: &Range<usize>) -> &'a [f32] {
    buffer.get(frames.start..frames.end.min(buffer.len())).unwrap_or_default()
}

/// The range `frames` of `buffer`, for writing. It is cut short if the buffer ends first.
#[inline]
pub(super) fn part_mut<'a>(buffer: &'a mut [f32], frames: &Range<usize>) -> &'a mut [f32] {
    let end = frames.end.min(buffer.len());
    buffer.get_mut(frames.start..end).unwrap_or_default()
}
