//! A stereo ring buffer, for the effects that delay the sound by seconds.

use crate::simd::aligned::AlignedSlice;

/// A left and a right sample. A mono sound has the same sample on both sides.
pub(crate) type Frame = [f32; 2];

/// A ring buffer of frames. Frames that have not been written since the last clear read as silence,
/// so clearing does not have to touch the memory.
#[derive(Debug)]
pub(crate) struct Ring {
    frames: AlignedSlice<Frame>,
    /// The index at which the next frame is written.
    head: usize,
    /// How many of the frames in the ring were written since the last clear.
    written: usize,
}

impl Ring {
    pub fn new(length: usize) -> Self {
        // Filling with −0.0 makes the system map the memory during this call. Memory filled with
        // +0.0 is mapped only when first used, which would cause page faults on the audio thread.
        Self { frames: AlignedSlice::new([-0.0; 2], length), head: 0, written: 0 }
    }

    pub fn clear(&mut self) {
        self.written = 0;
    }

    /// Appends the samples of `left` and `right`, overwriting the oldest frames. The slices must be
    /// shorter than the ring.
    #[inline(always)]
    pub fn extend(&mut self, left: &[f32], right: &[f32]) {
        let (length, count) = (self.frames.len(), left.len());
        let before_wrap = count.min(length - self.head);
        for (first, part) in [(self.head, 0..before_wrap), (0, before_wrap..count)] {
            let pairs = left[part.clone()].iter().zip(&right[part]);
            for (frame, (&left, &right)) in self.frames[first..].iter_mut().zip(pairs) {
                // Adding 0 turns −0 into 0. Reading at a whole number of samples then gives the
                // same bits with or without interpolation.
                *frame = [left + 0.0, right + 0.0];
            }
        }
        self.head =
            if before_wrap == length - self.head { count - before_wrap } else { self.head + count };
        self.written = (self.written + count).min(length);
    }

    /// The frame that was written `age` frames before the latest, or silence if there is none.
    #[inline(always)]
    pub fn back(&self, age: usize) -> Frame {
        if age >= self.written {
            return [0.0; 2];
        }
        let wrap = if age < self.head { 0 } else { self.frames.len() };
        self.frames[self.head + wrap - 1 - age]
    }

    /// Borrows `count` frames in order of time, starting `age` frames before the latest. Returns
    /// `None` if they have not been written, or if they wrap around the end of the buffer.
    #[inline(always)]
    pub fn run(&self, age: usize, count: usize) -> Option<&[Frame]> {
        let end = self.head + if age < self.head { 0 } else { self.frames.len() };
        (age < self.written).then(|| self.frames.get(end - 1 - age..end - 1 - age + count))?
    }

    /// Fills `out` with frames in order of time, starting `age` frames before the latest. `out`
    /// must be short enough not to reach past the latest frame.
    #[inline(always)]
    pub fn read(&self, age: usize, out: &mut [Frame]) {
        match self.run(age, out.len()) {
            Some(frames) => out.copy_from_slice(frames),
            None => (0..).zip(out).for_each(|(index, frame)| *frame = self.back(age - index)),
        }
    }
}

/// Fades between two frames as `part` goes from 0 to 1, along an S-curve that is smooth at both
/// ends.
#[inline(always)]
pub(crate) fn crossfade(from: Frame, to: Frame, part: f32) -> Frame {
    let part = part * part * (3.0 - 2.0 * part);
    [from[0] + (to[0] - from[0]) * part, from[1] + (to[1] - from[1]) * part]
}
