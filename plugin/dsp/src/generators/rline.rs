//! R-Line: random points joined by straight lines.

use crate::math::{floor, lerp};

/// A skip of some number of states in R-Line's random number generator, which is linear
/// congruential. A skip of any length takes one multiplication and one addition.
#[derive(Clone, Copy)]
struct Advance {
    times: u32,
    plus: u32,
}

impl Advance {
    const NONE: Self = Self { times: 1, plus: 0 };
    const ONE: Self = Self { times: 0x0003_43FD, plus: 0x0026_9EC3 };

    const fn land(self, state: u32) -> u32 {
        state.wrapping_mul(self.times).wrapping_add(self.plus)
    }

    const fn then(self, next: Self) -> Self {
        Self { times: self.times.wrapping_mul(next.times), plus: next.land(self.plus) }
    }
}

/// `ADVANCES[b][n]` skips `n · 256^b` states of the random generator. To skip any 32-bit number of
/// states, apply one entry for each of that number's four bytes.
static ADVANCES: [[Advance; 256]; 4] = {
    let mut advances = [[Advance::NONE; 256]; 4];
    let (mut byte, mut stride) = (0, Advance::ONE);
    while byte < 4 {
        let mut n = 1;
        while n < 256 {
            advances[byte][n] = advances[byte][n - 1].then(stride);
            n += 1;
        }
        stride = advances[byte][255].then(stride);
        byte += 1;
    }
    advances
};

fn level(state: u32) -> f32 {
    (state >> 1) as f32 * (1.0 / 2_147_483_647.0_f64) as f32
}

/// R-Line, a line through random points, in a form that can be read at any position. Each point is
/// computed directly, in constant time, without the points before it.
///
/// ```
/// use fermata_dsp::generators::RLine;
///
/// let line = RLine { seed: 1 };
/// let (a, b) = (f64::from(line.point(-3)), f64::from(line.point(-2)));
/// assert!((line.value_at(-2.5) - (a + b) / 2.0).abs() < 1e-12);
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct RLine {
    /// The random generator's state before point 0. With a small seed, the first point is always
    /// near 0.
    pub seed: u32,
}

impl RLine {
    /// The random level of point number `index`, in 0..=1. The sequence repeats after 2^32 points.
    #[inline]
    pub fn point(self, index: i64) -> f32 {
        let count = (index as u32).wrapping_add(1).to_le_bytes();
        level(
            (0..4).fold(self.seed, |state, byte| {
                ADVANCES[byte][usize::from(count[byte])].land(state)
            }),
        )
    }

    /// The line at `position`, with point `n` at position `n`.
    pub fn value_at(self, position: f64) -> f64 {
        let index = floor(position);
        lerp(
            self.point(index).into(),
            self.point(index.wrapping_add(1)).into(),
            position - index as f64,
        )
    }
}

/// R-Line computed one sample at a time. Its output matches sndkit's, sample for sample.
///
/// Its phase advances in whole units of 2^-24, rounded down, so it runs slow. At 48 kHz it is
/// 0.15 % slow at 1 Hz and 14 % slow at 0.01 Hz, and at 0.002 Hz it stands still. [`RLine`] has the
/// same points, and has no clock that could drift.
///
/// ```
/// use fermata_dsp::generators::{RLine, RLineStream};
///
/// let mut stream = RLineStream::new(48_000.0, 7);
/// assert_eq!(stream.tick(0.0, 1.0, 5.0), RLine { seed: 7 }.point(0));
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct RLineStream {
    state: u32,
    phase: u32,
    phase_per_hz: f32,
    from: f32,
    to: f32,
}

impl RLineStream {
    const SEGMENT: u32 = 1 << 24;

    /// A stream that starts at the first point of the random line that `seed` picks.
    pub fn new(sample_rate: f64, seed: u32) -> Self {
        let first = Advance::ONE.land(seed);
        let state = Advance::ONE.land(first);
        let phase_per_hz = (f64::from(Self::SEGMENT) / sample_rate) as f32;
        Self { state, phase: 0, phase_per_hz, from: level(first), to: level(state) }
    }

    /// Returns the next sample, between `min` and `max`, moving at `rate_hz` points a second. All
    /// three arguments may change at every sample. At a negative rate the line stands still.
    #[inline]
    pub fn tick(&mut self, min: f32, max: f32, rate_hz: f32) -> f32 {
        let slope = (self.to - self.from) / Self::SEGMENT as f32;
        let out = (self.from + self.phase as f32 * slope) * (max - min) + min;
        let phase = u64::from(self.phase) + u64::from((rate_hz * self.phase_per_hz) as u32);
        self.phase = phase as u32 % Self::SEGMENT;
        if phase >= Self::SEGMENT.into() {
            self.state = Advance::ONE.land(self.state);
            (self.from, self.to) = (self.to, level(self.state));
        }
        out
    }
}
