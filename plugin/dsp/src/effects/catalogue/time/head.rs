//! The time effect's read head, which says how far in the past to read at each sample.

use crate::effects::parts::lagrange::lagrange;
use crate::effects::parts::ring::{Frame, Ring};
use crate::math::{floor_small, unit, whole_to_i64, within};

/// Delays are computed for this many samples at a time, so that the loops can be vectorised.
const BATCH: usize = 32;

/// A read head. At `t` samples after `origin`, it is `delay + lag · t + braking · t²` samples
/// behind the input.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Head {
    pub origin: i64,
    pub delay: f64,
    /// 1 minus the playback speed: 0 is normal speed, 0.5 is half speed and 2 is reverse.
    pub lag: f64,
    pub braking: f64,
    /// The earliest sample that the head may read. If a crossfade would take it further back, it
    /// stays on this sample.
    pub earliest: i64,
}

impl Head {
    pub const DRY: Self = Self { origin: 0, delay: 0.0, lag: 0.0, braking: 0.0, earliest: 0 };

    /// Whether the head reads the live input, with no delay.
    pub fn is_dry(&self) -> bool {
        (self.delay, self.lag, self.braking) == (0.0, 0.0, 0.0)
    }

    #[inline(always)]
    fn delay_at(&self, sample: i64) -> f64 {
        self.delay_after((sample - self.origin) as f64)
    }

    #[inline(always)]
    fn delay_after(&self, since: f64) -> f64 {
        self.delay + since * (self.lag + self.braking * since)
    }

    /// A head with the same position and speed as this one at `sample`, which then slows evenly to
    /// a stop at `end`.
    pub fn stopping(&self, sample: i64, end: i64) -> Self {
        let lag = unit(self.lag + 2.0 * self.braking * (sample - self.origin) as f64);
        let braking = (1.0 - lag) / (2.0 * (end - sample).max(1) as f64);
        Self { origin: sample, delay: self.delay_at(sample), lag, braking, ..*self }
    }

    /// Fills `out` with the delayed audio that this head plays from sample `first` on. `age` is how
    /// many frames before the latest frame in `ring` sample `first` was recorded.
    #[inline(always)]
    pub fn read_into(&self, ring: &Ring, first: i64, age: usize, out: &mut [Frame]) {
        if self.read_clear(ring, first, age, out).is_none() {
            for (index, frame) in out.iter_mut().enumerate() {
                *frame = self.read(ring, first + index as i64, age - index);
            }
        }
    }

    /// Fills `out` with the delayed audio that this head plays from sample `first` on, by a fast
    /// path. Returns `None` if the frames needed are not contiguous in `ring`, or if a delay is
    /// near its limits and may need clamping. The caller must then read one frame at a time.
    #[inline(always)]
    fn read_clear(&self, ring: &Ring, first: i64, age: usize, out: &mut [Frame]) -> Option<()> {
        let count = out.len();
        let (early, late) = (self.delay_at(first), self.delay_at(first + count as i64));
        // From sample `origin` on, a read head's delay never shrinks. So no frame of `out` has a
        // shorter delay than `early`, or a longer one than `late`.
        let reach = late as usize + 3;
        if first < self.origin || early < 2.0 || reach as i64 > first - self.earliest {
            return None;
        }
        let past = ring.run(age + reach, reach + count + 1 - early as usize)?;
        if self.braking == 0.0 && early == floor_small(early) && matches!(self.lag, 0.0 | 2.0) {
            let at = reach - early as usize;
            if self.lag == 0.0 {
                out.copy_from_slice(&past[at..at + count]);
            } else {
                out.iter_mut().zip(past[..=at].iter().rev()).for_each(|(out, frame)| *out = *frame);
            }
            return Some(());
        }
        let (mut places, mut parts, mut taps) =
            ([0; BATCH], [[0.0; 2]; BATCH], [[[0.0; 2]; BATCH]; 4]);
        for (start, out) in (0..).step_by(BATCH).zip(out.chunks_mut(BATCH)) {
            let since = (first - self.origin + start as i64) as f64;
            for (index, (place, part)) in places.iter_mut().zip(&mut parts).enumerate() {
                let delay = self.delay_after(since + f64::from(index as i32));
                let whole = floor_small(delay);
                *place = (reach + start + index - 2).wrapping_sub(whole_to_i64(whole) as usize);
                *part = [(delay - whole) as f32; 2];
            }
            for (index, &place) in places.iter().enumerate().take(out.len()) {
                [taps[0][index], taps[1][index], taps[2][index], taps[3][index]] =
                    *past.get(place..)?.first_chunk()?;
            }
            let out = out.as_flattened_mut();
            let [a, b, c, d, parts] = [&taps[0], &taps[1], &taps[2], &taps[3], &parts]
                .map(|frames| &frames.as_flattened()[..out.len()]);
            for i in 0..out.len() {
                out[i] = lagrange([a[i], b[i], c[i], d[i]], parts[i]);
            }
        }
        Some(())
    }

    /// The delayed frame that this head plays at time `sample`. `age` is how many frames before the
    /// latest frame in `ring` that sample was recorded. Nothing later than `sample` is read, so the
    /// effect adds no latency.
    #[inline(always)]
    fn read(&self, ring: &Ring, sample: i64, age: usize) -> Frame {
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
