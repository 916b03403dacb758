//! Bit masks of the steps at which a value jumps. They take far less room than the values, so a
//! search for the ends of a hold can cross steps whose values are not cached.

use super::runs::Run;
use crate::budget::Found;
use crate::lane::stages::{MAX_LOOP_STEPS, Place, StepLoop};

/// Returns a mask in which bit `n` is set if `values[n + 1]` differs from `values[n]`, for `n`
/// below 64.
#[inline(always)]
fn jumps(values: &[f64]) -> u64 {
    values
        .iter()
        .zip(&values[1..])
        .take(64)
        .enumerate()
        .fold(0, |bits, (place, (before, value))| bits | u64::from(before != value) << place)
}

/// The jumps within one chunk of 128 steps, and the chunk's first and last values.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct ChunkJumps {
    /// The chunk's first step, or `None` if this entry is empty.
    pub first: Option<i64>,
    /// Bit `n` is set if the value changes between steps `n` and `n + 1` of the chunk.
    jumps: [u64; 2],
    first_value: f64,
    last_value: f64,
}

impl ChunkJumps {
    pub fn new(first: i64, values: &[f64]) -> Self {
        let (first_value, last_value) = (values[0], values[values.len() - 1]);
        Self {
            first: Some(first),
            jumps: [jumps(values), jumps(&values[64..])],
            first_value,
            last_value,
        }
    }

    /// The run of equal values that contains step `place`. Both `place` and the run's ends count
    /// from the chunk's start. `value` is called only if the run touches neither end of the chunk,
    /// since the values at the ends are stored.
    #[inline]
    pub fn run(&self, place: u32, value: impl FnOnce() -> Found<f64>) -> Found<Run> {
        let jumps = u128::from(self.jumps[0]) | u128::from(self.jumps[1]) << 64;
        let start = 128 - (jumps & ((1 << place) - 1)).leading_zeros();
        let end = (place + 1 + (jumps >> place).trailing_zeros()).min(128);
        let value = match (start, end) {
            (0, _) => self.first_value,
            (_, 128) => self.last_value,
            _ => value()?,
        };
        Ok(Run { start: start.into(), end: end.into(), value })
    }
}

/// A bit mask of the steps in the loop at which the source's value changes. Those steps are the
/// same in every pass. Each `u64` covers 64 steps, and is `None` until it is first needed.
#[derive(Debug, Clone, Default)]
pub(super) struct LoopJumps([Option<u64>; MAX_LOOP_STEPS as usize / 64]);

impl LoopJumps {
    /// The first step of the source's hold at `place`, or the loop's start if that is later.
    /// `read(first, out)` fills `out` with the source's values from step `first` on.
    pub fn hold_start(
        &mut self,
        step_loop: &StepLoop,
        place: Place,
        mut read: impl FnMut(i64, &mut [f64]) -> Found<()>,
    ) -> Found<i64> {
        let last = place.step - step_loop.start;
        for word in (0..=(last - 1).div_euclid(64)).rev() {
            let jumps = self.before(step_loop, word, last, &mut read)?;
            if jumps != 0 {
                return Ok(step_loop.start + 64 * word + 64 - i64::from(jumps.leading_zeros()));
            }
        }
        Ok(step_loop.start)
    }

    /// How many of the source's holds lie in the loop before the hold at `place`.
    pub fn holds_before(
        &mut self,
        step_loop: &StepLoop,
        place: Place,
        mut read: impl FnMut(i64, &mut [f64]) -> Found<()>,
    ) -> Found<i64> {
        let last = place.step - step_loop.start;
        let words = 0..=(last - 1).div_euclid(64);
        words
            .map(|word| Ok(i64::from(self.before(step_loop, word, last, &mut read)?.count_ones())))
            .sum()
    }

    /// Returns 64 bits of the loop's mask of jumps, computing them if they are not cached. Bit `n`
    /// is set if the source jumps at the start of step `64 * word + n + 1`. The bits for steps
    /// after `last` are cleared. Steps count from the loop's start.
    fn before(
        &mut self,
        step_loop: &StepLoop,
        word: i64,
        last: i64,
        read: &mut impl FnMut(i64, &mut [f64]) -> Found<()>,
    ) -> Found<u64> {
        let all = match &mut self.0[word as usize] {
            Some(all) => *all,
            missing => {
                let mut values = [0.0; 65];
                read(step_loop.start + 64 * word, &mut values)?;
                *missing.insert(jumps(&values))
            }
        };
        Ok(all & u64::MAX >> (64 - (last - 64 * word).min(64)))
    }
}
