//! Toggled Modulo (TM), one of FPS-R's four algorithms.

use super::fpsr::Fpsr;
use super::hold::{Generator, fill_by_steps};
use super::rand::Rand;

/// Toggled Modulo: two hold lengths that take turns, like a machine with two gears.
///
/// ```
/// use fermata_dsp::generators::{Fpsr, Generator, Tm};
///
/// let tm = Fpsr::new(Tm { period_a: 4, period_b: 2, switch: 16, ..Tm::default() });
/// let jumps: Vec<i64> = (0..16).filter(|&step| tm.changed(step)).collect();
/// assert_eq!(jumps, [0, 4, 8, 10, 12, 14]);
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Tm {
    /// The hold length in the first half of each cycle, in steps.
    pub period_a: i32,
    /// The hold length in the second half of each cycle, in steps.
    pub period_b: i32,
    /// The length of one cycle, in steps. Holds are `period_a` steps long in its first half, and
    /// `period_b` steps long in its second.
    pub switch: i32,
    /// Makes the switches between the two hold lengths come this many steps early.
    pub inner: i32,
    /// Plays the holds and their values this many steps early. The switches between the two hold
    /// lengths do not move.
    pub outer: i32,
}

impl Default for Tm {
    fn default() -> Self {
        Self { period_a: 4, period_b: 3, switch: 24, inner: 0, outer: 0 }
    }
}

impl<R: Rand> Fpsr<Tm, R> {
    /// The step number that is hashed to give the value at `step`. It is `step + outer`, rounded to
    /// a multiple of the hold length in force, so it stays the same throughout a hold.
    pub fn state(&self, step: i64) -> i64 {
        let (tm, edition) = (&self.algorithm, self.edition);
        let place = edition.modulo(edition.add(step, tm.inner), tm.switch);
        let length = if 2 * place < tm.switch.max(1).into() { tm.period_a } else { tm.period_b };
        edition.down(edition.add(step, tm.outer), length)
    }

    /// Fills `out` for the steps from `first` on. Each element is `result(state)`, where
    /// [`state`](Self::state) is the number that identifies the step's hold. The hold length
    /// changes every half cycle, so the work is done half a cycle at a time, and one hold at a time
    /// within that.
    pub(crate) fn fill_from_states(
        &self,
        first: i64,
        out: &mut [f64],
        result: impl Fn(i64) -> f64,
    ) {
        let tm = &self.algorithm;
        if !self.runs_are_even(first, out.len(), &[tm.inner, tm.outer]) {
            return fill_by_steps(first, out, |step| result(self.state(step)));
        }
        let cycle = i64::from(tm.switch.max(1));
        let half = (cycle + 1) / 2;
        let mut place = self.edition.modulo(first + i64::from(tm.inner), tm.switch);
        let mut done = 0;
        while done < out.len() {
            let (length, until) =
                if place < half { (tm.period_a, half) } else { (tm.period_b, cycle) };
            let count = (until - place) as usize;
            self.fill_holds(
                first + done as i64 + i64::from(tm.outer),
                length,
                count,
                &mut out[done..],
                &result,
            );
            done += count;
            place = if until == cycle { 0 } else { until };
        }
    }
}

impl<R: Rand> Generator for Fpsr<Tm, R> {
    fn value(&self, step: i64) -> f64 {
        self.result(self.state(step))
    }

    fn fill(&self, first: i64, out: &mut [f64]) {
        self.fill_from_states(first, out, |state| self.result(state));
    }
}
