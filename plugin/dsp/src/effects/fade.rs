//! A straight ramp for what is switched: bypass, mix, the filter's mode and the main output.

use crate::signal::Signal;

/// Short enough to feel instant, and long enough not to thump on a bass note.
const FADE_SECONDS: f64 = 0.01;

/// A value that reaches each new target exactly, a fixed time later.
#[derive(Debug, Clone)]
pub(crate) struct Fade {
    target: f32,
    per_sample: f32,
    remaining: i32,
    length: i32,
    signal: Signal,
}

impl Fade {
    pub fn new(sample_rate: f64) -> Self {
        let length = (FADE_SECONDS * sample_rate) as i32;
        Self { target: 0.0, per_sample: 0.0, remaining: 0, length, signal: Signal::default() }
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

    /// Works out the next `frames` of [`signal`](Self::signal).
    #[inline]
    pub fn advance(&mut self, frames: usize) {
        if self.remaining == 0 {
            return self.signal.hold(self.target);
        }
        for (i, value) in self.signal.write(frames).iter_mut().enumerate() {
            *value = self.target - (self.remaining - 1 - i as i32).max(0) as f32 * self.per_sample;
        }
        self.remaining = (self.remaining - frames as i32).max(0);
    }

    #[inline]
    pub fn signal(&self) -> &Signal {
        &self.signal
    }
}

/// `part` of the way from `from` to `to`, and at either end exactly that one.
#[inline]
pub(crate) fn blend(from: f32, to: f32, part: f32) -> f32 {
    let between = from + (to - from) * part;
    let between = if part == 1.0 { to } else { between };
    if part == 0.0 { from } else { between }
}
