//! A short linear ramp for settings that would otherwise click when they change, such as bypass,
//! mix, the filter's mode and the main output.

use std::ops::Range;

use super::tile::{ControlTiles, Span};
use crate::signal::{MAX_FRAMES, Signal};
use crate::simd::vectorised;

/// The length of a fade: short enough to feel instant, and long enough not to thump on a bass note.
const FADE_SECONDS: f64 = 0.01;

/// A value that ramps to each new target, and reaches it exactly after a fixed time. Its samples
/// are kept in a [`Signal`], or in [`ControlTiles`] if a filter reads them.
#[derive(Debug, Clone)]
pub(crate) struct Fade<Buffer = Signal> {
    target: f32,
    per_sample: f32,
    remaining: i32,
    length: i32,
    values: Buffer,
}

impl<Buffer: Default> Fade<Buffer> {
    pub fn new(sample_rate: f64) -> Self {
        let length = (FADE_SECONDS * sample_rate) as i32;
        Self { target: 0.0, per_sample: 0.0, remaining: 0, length, values: Buffer::default() }
    }

    /// Starts a ramp from the current value to `target`, or jumps there if `at_once`.
    pub fn aim(&mut self, target: f32, at_once: bool) {
        if at_once {
            (self.target, self.remaining) = (target, 0);
        } else if target != self.target {
            let value = self.target - self.remaining as f32 * self.per_sample;
            self.per_sample = (target - value) / self.length as f32;
            (self.target, self.remaining) = (target, self.length);
        }
    }

    /// Whether the ramp has finished, and its final value is `value`.
    #[inline]
    pub fn is_at(&self, value: f32) -> bool {
        self.remaining == 0 && self.target == value
    }

    /// How many frames are left of the ramp.
    #[inline]
    pub fn remaining(&self) -> usize {
        self.remaining as usize
    }

    #[inline]
    pub fn values(&self) -> &Buffer {
        &self.values
    }

    /// Advances the ramp by `frames`, and returns a function that gives its value at each of those
    /// frames.
    #[inline]
    fn pass(&mut self, frames: usize) -> impl Fn(usize) -> f32 + use<Buffer> {
        let Self { target, per_sample, remaining, .. } = *self;
        self.remaining = (remaining - frames as i32).max(0);
        move |frame| target - (remaining - 1 - frame as i32).max(0) as f32 * per_sample
    }
}

impl Fade<Signal> {
    /// Advances the ramp by `frames` frames, and stores its value at each of them.
    #[inline]
    pub fn advance(&mut self, frames: usize) {
        if self.remaining == 0 {
            return self.values.hold(self.target);
        }
        let at = self.pass(frames);
        self.values.write(frames).iter_mut().enumerate().for_each(|(i, value)| *value = at(i));
    }

    /// Like [`advance`](Self::advance), but aims at a new target at the start of each of the `steps`,
    /// which must together cover a segment.
    pub fn follow(&mut self, steps: &[Range<usize>], targets: &[f64]) {
        vectorised!(for (step, &target) in steps.iter().zip(targets) {
            self.aim(target as f32, false);
            let at = self.pass(step.len());
            let values = &mut self.values.write(step.end)[step.start..];
            values.iter_mut().enumerate().for_each(|(i, value)| *value = at(i));
        });
    }
}

impl Fade<ControlTiles> {
    /// Advances the ramp over the frames of `span`, and stores its value at each of them.
    #[inline(always)]
    pub fn advance(&mut self, span: Span) {
        if self.remaining == 0 { self.values.hold(span, self.target) } else { self.ramp(span) }
    }

    #[inline(never)]
    fn ramp(&mut self, span: Span) {
        let samples: [f32; MAX_FRAMES] = std::array::from_fn(self.pass(span.frames));
        self.values.sweep(span, &samples[..span.frames]);
    }

    pub fn clear(&mut self) {
        self.values.clear();
    }
}

/// Interpolates linearly. It returns exactly `from` when `part` is 0, and exactly `to` when `part`
/// is 1.
#[inline]
pub(crate) fn blend(from: f32, to: f32, part: f32) -> f32 {
    let between = from + (to - from) * part;
    let between = if part == 1.0 { to } else { between };
    if part == 0.0 { from } else { between }
}
