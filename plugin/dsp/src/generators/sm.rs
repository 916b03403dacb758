//! Stacked Modulo (SM), one of FPS-R's four algorithms.

use super::edition::Edition;
use super::fpsr::Fpsr;
use super::hold::{Generator, fill_by_steps};
use super::rand::Rand;
use crate::math::{SINES, floor_small, from_i32, whole_to_i64, within};

/// Stacked Modulo: holds of uneven length, like someone who glances, waits and glances again.
///
/// A new random hold length is picked every `reseed` steps. That usually forces a jump, so a hold
/// can be shorter than `min_hold`.
///
/// ```
/// use fermata_dsp::generators::{Fpsr, Generator, Sm};
///
/// let even = Fpsr::new(Sm { min_hold: 4, max_hold: 4, ..Sm::default() });
/// let jumps: Vec<i64> = (0..12).filter(|&step| even.changed(step)).collect();
/// assert_eq!(jumps, [0, 4, 8]);
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Sm {
    /// The shortest hold length that is picked, in steps.
    pub min_hold: i32,
    /// The upper limit of the hold lengths, in steps. The lengths that are picked stay below this
    /// limit, unless `min_hold` is equal or higher.
    pub max_hold: i32,
    /// A new hold length is picked each time this many steps have passed.
    pub reseed: i32,
    /// Added to the step number that is hashed to pick each hold length. Changing this offset
    /// therefore gives other lengths.
    pub inner: i32,
    /// Plays the holds and their values this many steps early. The steps at which new hold lengths
    /// are picked do not move.
    pub outer: i32,
    /// Whether to use the one-line variant of FPS-R's formula for SM. In that variant, `inner` also
    /// shifts the steps at which new hold lengths are picked.
    pub one_line: bool,
}

impl Default for Sm {
    fn default() -> Self {
        // `reseed` is prime, so that no hold length divides it. Otherwise many holds would start on
        // the very step at which their length was picked. With the seeds at 0, such a hold takes
        // its length and its value from the same random number, so long holds would tend to have
        // high values.
        Self { min_hold: 2, max_hold: 7, reseed: 11, inner: 0, outer: 0, one_line: false }
    }
}

impl<R: Rand> Fpsr<Sm, R> {
    /// The step number that is hashed to give the value at `step`. It is `step + outer`, rounded to
    /// a multiple of the hold length in force, so it stays the same throughout a hold.
    pub fn state(&self, step: i64) -> i64 {
        let (sm, edition) = (&self.algorithm, self.edition);
        let anchor = if sm.one_line {
            edition.down(edition.add(step, sm.inner), sm.reseed)
        } else {
            edition.add(edition.down(step, sm.reseed), sm.inner)
        };
        edition.down(edition.add(step, sm.outer), self.length(anchor))
    }

    #[inline(always)]
    fn length(&self, anchor: i64) -> i32 {
        self.length_for(self.rand.when(self.edition, anchor))
    }

    #[inline(always)]
    fn length_for(&self, draw: f64) -> i32 {
        let (sm, edition) = (&self.algorithm, self.edition);
        let range = edition.add(sm.max_hold.into(), sm.min_hold.wrapping_neg());
        let drawn = edition.round(draw * range as f64);
        whole_to_i64(floor_small(within(
            edition.round(f64::from(sm.min_hold) + drawn),
            1.0,
            i32::MAX.into(),
        ))) as i32
    }

    /// Fills `out` for the steps from `first` on. Each element is `result(state)`, where
    /// [`state`](Self::state) is the number that identifies the step's hold.
    ///
    /// The hold length changes every `reseed` steps, so the work is done one such period at a time,
    /// and one hold at a time within that. The `length` callback returns a period's hold length,
    /// given the number to hash for it. It is called once for each period, in order.
    fn fill_by_runs(
        &self,
        first: i64,
        out: &mut [f64],
        mut length: impl FnMut(i64) -> i32,
        result: impl Fn(i64) -> f64,
    ) {
        let sm = &self.algorithm;
        let (before, after) = if sm.one_line { (sm.inner, 0) } else { (0, sm.inner) };
        if !self.runs_are_even(first, out.len(), &[before, sm.outer]) {
            return fill_by_steps(first, out, |step| result(self.state(step)));
        }
        let reseed = i64::from(sm.reseed.max(1));
        let mut window = self.edition.down(first + i64::from(before), sm.reseed);
        let mut done = 0;
        while done < out.len() {
            let step = first + done as i64;
            let count = (window + reseed - step - i64::from(before)) as usize;
            let length = length(self.edition.add(window, after));
            self.fill_holds(step + i64::from(sm.outer), length, count, &mut out[done..], &result);
            (done, window) = (done + count, window + reseed);
        }
    }
}

impl Fpsr<Sm> {
    /// Fills `out` for the steps from `first` on. Each element is `result(state)`, where
    /// [`state`](Self::state) is the number that identifies the step's hold. In the classic
    /// editions the hold lengths are hashed in batches, which is faster.
    pub(crate) fn fill_from_states(
        &self,
        first: i64,
        out: &mut [f64],
        result: impl Fn(i64) -> f64,
    ) {
        if self.edition == Edition::Current {
            return self.fill_by_runs(first, out, |anchor| self.length(anchor), result);
        }
        let reseed = self.algorithm.reseed.max(1);
        let (mut draws, mut drawn) = ([0.0; SINES], 0..0);
        let batch = (out.len() / reseed as usize + 2).min(SINES);
        let length = |anchor: i64| {
            let place = drawn.next().unwrap_or_else(|| {
                let ahead = |count: i64| from_i32((anchor + count * i64::from(reseed)) as i32);
                fill_by_steps(0, &mut draws[..batch], ahead);
                self.rand.classic_whens(&mut draws[..batch]);
                drawn = 1..batch;
                0
            });
            self.length_for(draws[place])
        };
        self.fill_by_runs(first, out, length, result);
    }
}

impl<R: Rand> Generator for Fpsr<Sm, R> {
    fn value(&self, step: i64) -> f64 {
        self.result(self.state(step))
    }

    fn fill(&self, first: i64, out: &mut [f64]) {
        self.fill_by_runs(first, out, |anchor| self.length(anchor), |state| self.result(state));
    }
}
