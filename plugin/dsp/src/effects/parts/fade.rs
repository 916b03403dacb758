//! A straight ramp for what is switched: bypass, mix, the filter's mode and the main output.

use fearless_simd::Simd;

use super::tile::{Span, Tiles};
use crate::signal::{MAX_FRAMES, Signal};

/// Short enough to feel instant, and long enough not to thump on a bass note.
const FADE_SECONDS: f64 = 0.01;

/// A value that reaches each new target exactly, a fixed time later. It is read as a [`Signal`], or
/// by a filter as [`Tiles`].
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

    /// Heads for `target` from wherever it is, or goes there `at_once`.
    pub fn aim(&mut self, target: f32, at_once: bool) {
        if at_once {
            (self.target, self.remaining) = (target, 0);
        } else if target != self.target {
            let value = self.target - self.remaining as f32 * self.per_sample;
            self.per_sample = (target - value) / self.length as f32;
            (self.target, self.remaining) = (target, self.length);
        }
    }

    /// Whether it has come to rest at `value`.
    #[inline]
    pub fn is_at(&self, value: f32) -> bool {
        self.remaining == 0 && self.target == value
    }

    /// How many frames it has yet to move for.
    #[inline]
    pub fn remaining(&self) -> usize {
        self.remaining as usize
    }

    #[inline]
    pub fn values(&self) -> &Buffer {
        &self.values
    }

    /// Moves on by some `frames`, and returns the value at each.
    #[inline]
    fn pass(&mut self, frames: usize) -> impl Fn(usize) -> f32 + use<Buffer> {
        let Self { target, per_sample, remaining, .. } = *self;
        self.remaining = (remaining - frames as i32).max(0);
        move |frame| target - (remaining - 1 - frame as i32).max(0) as f32 * per_sample
    }
}

impl Fade<Signal> {
    /// Works out the next `frames` of its values.
    #[inline]
    pub fn advance(&mut self, frames: usize) {
        if self.remaining == 0 {
            return self.values.hold(self.target);
        }
        let at = self.pass(frames);
        self.values.write(frames).iter_mut().enumerate().for_each(|(i, value)| *value = at(i));
    }
}

impl Fade<Tiles> {
    /// Works out its values over `span`.
    #[inline(always)]
    pub fn advance<S: Simd>(&mut self, simd: S, span: Span) {
        if self.remaining == 0 {
            return self.values.hold(simd, span, self.target);
        }
        let samples: [f32; MAX_FRAMES] = std::array::from_fn(self.pass(span.frames));
        self.values.sweep(simd, span, &samples[..span.frames]);
    }

    pub fn clear(&mut self) {
        self.values.clear();
    }
}

/// `part` of the way from `from` to `to`, and at either end exactly that one.
#[inline]
pub(crate) fn blend(from: f32, to: f32, part: f32) -> f32 {
    let between = from + (to - from) * part;
    let between = if part == 1.0 { to } else { between };
    if part == 0.0 { from } else { between }
}
