//! Where in the past the time effect reads.

use crate::effects::drift::lagrange;
use crate::effects::ring::{Frame, Ring};
use crate::math::{unit, within};

/// A read head. `t` samples after its origin it is `delay + lag · t + braking · t²` samples behind
/// the input.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Head {
    pub origin: i64,
    pub delay: f64,
    /// 1 less its speed.
    pub lag: f64,
    pub braking: f64,
    /// The first sample that it may read. A crossfade that reaches further back stands there.
    pub earliest: i64,
}

impl Head {
    pub const DRY: Self = Self { origin: 0, delay: 0.0, lag: 0.0, braking: 0.0, earliest: 0 };

    /// Whether it reads the input as it comes.
    pub fn is_dry(&self) -> bool {
        (self.delay, self.lag, self.braking) == (0.0, 0.0, 0.0)
    }

    #[inline(always)]
    fn delay_at(&self, sample: i64) -> f64 {
        let since = (sample - self.origin) as f64;
        self.delay + since * (self.lag + self.braking * since)
    }

    /// The same place and speed at `sample`, braking evenly from there to stand still at `end`.
    pub fn stopping(&self, sample: i64, end: i64) -> Self {
        let lag = unit(self.lag + 2.0 * self.braking * (sample - self.origin) as f64);
        let braking = (1.0 - lag) / (2.0 * (end - sample).max(1) as f64);
        Self { origin: sample, delay: self.delay_at(sample), lag, braking, ..*self }
    }

    /// What it reads at `sample`, which is `age` frames before the latest in `ring`. Nothing later
    /// than `sample` is read, so there is no latency.
    #[inline(always)]
    pub fn read(&self, ring: &Ring, sample: i64, age: usize) -> Frame {
        let delay = within(self.delay_at(sample), 0.0, (sample - self.earliest) as f64);
        let whole = delay as usize;
        if whole as f64 == delay {
            return ring.back(age + whole);
        }
        let whole = whole.max(1);
        let (part, oldest) = ((delay - whole as f64) as f32, (sample - self.earliest) as usize);
        let tap = |delay: usize| ring.back(age + delay.min(oldest));
        let [a, b, c, d] = [tap(whole + 2), tap(whole + 1), tap(whole), tap(whole - 1)];
        [lagrange([a[0], b[0], c[0], d[0]], part), lagrange([a[1], b[1], c[1], d[1]], part)]
    }
}
