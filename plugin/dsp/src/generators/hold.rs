//! Holds, which are runs of steps with the same value, and the trait that finds them.

/// A run of steps with the same value, from one jump to the next.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Hold {
    /// The hold's first step.
    pub start: i64,
    /// The first step of the next hold.
    pub end: i64,
    /// The value held.
    pub value: f64,
    /// True if the search for the hold's start reached its limit without finding a jump. The hold
    /// then began before `start`, or has no beginning.
    pub open_start: bool,
    /// True if the search for the hold's end reached its limit without finding a jump. The hold
    /// then goes on past `end`, perhaps for ever.
    pub open_end: bool,
}

impl Hold {
    /// The fraction of the hold that has passed when `step` begins, from 0 up to but not including
    /// 1.
    pub fn progress(&self, step: i64) -> f64 {
        step.saturating_sub(self.start) as f64 / self.end.saturating_sub(self.start).max(1) as f64
    }
}

/// Anything with a value at every whole step, negative ones included.
///
/// The methods differ in cost: [`value`](Self::value) evaluates one step,
/// [`changed`](Self::changed) evaluates two, and [`hold`](Self::hold) evaluates every step of the
/// hold.
///
/// ```
/// use fermata_dsp::generators::{Fpsr, Generator, Qs};
///
/// let frozen = Fpsr::new(Qs { freq: 0.0, min_levels: 1, max_levels: 1, ..Qs::default() });
/// let hold = frozen.hold(0, 100);
/// assert!(hold.open_start && hold.open_end);
/// assert_eq!(frozen.next_hold(&hold, 100), None);
/// ```
pub trait Generator {
    /// The value at `step`.
    fn value(&self, step: i64) -> f64;

    /// Fills `out` with the values from step `first` on. The result is the same as calling
    /// [`value`](Self::value) for each step, but is usually faster.
    fn fill(&self, first: i64, out: &mut [f64]) {
        fill_by_steps(first, out, |step| self.value(step));
    }

    /// Whether a hold begins at `step`.
    fn changed(&self, step: i64) -> bool {
        self.value(step) != self.value(step.wrapping_sub(1))
    }

    /// The hold that `step` is in, looking at most `limit` steps each way.
    fn hold(&self, step: i64, limit: u32) -> Hold {
        find_hold(step, limit, |step| self.value(step))
    }

    /// The hold before `hold`, or `None` if the start of `hold` was not found.
    fn previous_hold(&self, hold: &Hold, limit: u32) -> Option<Hold> {
        (!hold.open_start).then(|| self.hold(hold.start.saturating_sub(1), limit))
    }

    /// The hold after `hold`, or `None` if the end of `hold` was not found.
    fn next_hold(&self, hold: &Hold, limit: u32) -> Option<Hold> {
        (!hold.open_end).then(|| self.hold(hold.end, limit))
    }
}

#[inline]
pub(crate) fn fill_by_steps(first: i64, out: &mut [f64], mut value: impl FnMut(i64) -> f64) {
    for (i, out) in out.iter_mut().enumerate() {
        *out = value(first.wrapping_add(i as i64));
    }
}

/// Finds the hold that contains `step`, looking at most `limit` steps each way. It checks the steps
/// one by one, because a value can come back (A, B, A) and a binary search could miss the B.
pub(crate) fn find_hold(step: i64, limit: u32, mut value_at: impl FnMut(i64) -> f64) -> Hold {
    let value = value_at(step);
    let lowest = step.saturating_sub(limit.into());
    let highest = step.saturating_add(1).saturating_add(limit.into());
    let before = (lowest.saturating_sub(1)..step).rev().find(|&other| value_at(other) != value);
    let after = (step.saturating_add(1)..=highest).find(|&other| value_at(other) != value);
    Hold {
        start: before.map_or(lowest, |other| other + 1),
        end: after.unwrap_or(highest),
        value,
        open_start: before.is_none(),
        open_end: after.is_none(),
    }
}
