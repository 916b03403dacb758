//! Runs of equal values, and how they are joined to find the ends of a hold.
//!
//! A hold can be endless, so a search never insists on finding all of it. The search starts from
//! whatever run is cheap to find, and joins neighbouring runs on until the value changes or a limit
//! is reached.

use std::ops::Range;

use crate::budget::Found;

/// Moves and gates treat a hold that is longer than this many steps as if it had this length. The
/// limit bounds the search for the ends of a hold, which could otherwise go on for ever.
pub(crate) const LONGEST_HOLD: i64 = 256;

/// The steps `start..end`, which are known to have the same value. A run may be only part of a
/// hold: the steps beside it may have that value too.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Run {
    pub start: i64,
    pub end: i64,
    pub value: f64,
}

impl Run {
    #[inline]
    pub fn single(step: i64, value: f64) -> Self {
        Self { start: step, end: step + 1, value }
    }

    #[inline]
    pub fn contains(&self, step: i64) -> bool {
        self.start <= step && step < self.end
    }

    /// Cuts the run down to the part that lies within `steps`.
    #[inline]
    pub fn within(self, steps: Range<i64>) -> Self {
        Self { start: self.start.max(steps.start), end: self.end.min(steps.end), ..self }
    }

    #[inline]
    pub fn later_by(self, steps: i64) -> Self {
        Self { start: self.start + steps, end: self.end + steps, ..self }
    }

    /// Joins two runs into one, if they touch or overlap and have the same value.
    #[inline]
    pub fn joined(self, other: Self) -> Option<Self> {
        let touch = other.start < other.end && self.start <= other.end && other.start <= self.end;
        (touch && self.value == other.value).then(|| Self {
            start: self.start.min(other.start),
            end: self.end.max(other.end),
            ..self
        })
    }

    /// Extends the run backward until the value changes, or until it starts at or before `lowest`.
    /// `run_at` returns a run that contains the given step.
    #[inline]
    pub fn back_to(
        mut self,
        lowest: i64,
        mut run_at: impl FnMut(i64) -> Found<Self>,
    ) -> Found<Self> {
        while self.start > lowest {
            let Some(longer) = self.joined(run_at(self.start - 1)?) else { break };
            self = longer;
        }
        Ok(self)
    }

    /// Extends the run forward until the value changes, or until it ends at or after `highest`.
    #[inline]
    pub fn on_to(
        mut self,
        highest: i64,
        mut run_at: impl FnMut(i64) -> Found<Self>,
    ) -> Found<Self> {
        while self.end < highest {
            let Some(longer) = self.joined(run_at(self.end)?) else { break };
            self = longer;
        }
        Ok(self)
    }

    /// Whether the run has more than [`LONGEST_HOLD`] steps.
    #[inline]
    pub fn is_long(&self) -> bool {
        self.end.saturating_sub(self.start) > LONGEST_HOLD
    }

    /// Finds the hold that contains `step`, by joining the runs that `run_at` returns for it and
    /// for the steps around it. The search stops early, with only part of the hold, once it has
    /// more than [`LONGEST_HOLD`] steps. `known` is any run that was found earlier, which saves
    /// searching if it belongs to the same hold.
    #[inline]
    pub fn of_hold(
        step: i64,
        known: Self,
        mut run_at: impl FnMut(i64) -> Found<Self>,
    ) -> Found<Self> {
        let run = run_at(step)?;
        let run = run.joined(known).unwrap_or(run);
        let run = run.back_to(run.end.saturating_sub(LONGEST_HOLD + 1), &mut run_at)?;
        run.on_to(run.start.saturating_add(LONGEST_HOLD + 1), run_at)
    }
}

/// A cache of the last few runs that were found, since finding a run can be expensive.
///
/// Each run that a search finds is joined on here. So if a search through many edits runs out of
/// allowance, its retry goes straight to the step where it stopped, and needs none of the earlier
/// edits' takes.
#[derive(Debug, Clone, Default)]
pub(crate) struct RecentRuns {
    runs: [Run; 4],
    oldest: usize,
}

impl RecentRuns {
    #[inline]
    pub fn at(&self, step: i64) -> Option<Run> {
        self.runs.iter().copied().find(|run| run.contains(step))
    }

    /// Caches `run` and returns it. If it touches a cached run of the same value, the two are
    /// joined, and the joined run is cached and returned instead.
    pub fn add(&mut self, run: Run) -> Run {
        for known in &mut self.runs {
            if let Some(longer) = run.joined(*known) {
                *known = longer;
                return longer;
            }
        }
        self.runs[self.oldest] = run;
        self.oldest = (self.oldest + 1) % self.runs.len();
        run
    }
}
