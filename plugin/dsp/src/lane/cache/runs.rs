//! Finding the ends of a hold by runs of equal steps, and looking no further than the answer needs.

use std::ops::Range;

/// To a move or a gate, a hold is this many steps long at most. Holds can be endless, and this
/// bounds the search for their ends.
pub(crate) const LONGEST_HOLD: i64 = 256;

/// Steps that are sure to have one value. Those beside them may have it too.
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

    #[inline]
    pub fn within(self, steps: Range<i64>) -> Self {
        Self { start: self.start.max(steps.start), end: self.end.min(steps.end), ..self }
    }

    #[inline]
    pub fn later_by(self, steps: i64) -> Self {
        Self { start: self.start + steps, end: self.end + steps, ..self }
    }

    /// The two as one, if they touch and have one value.
    #[inline]
    pub fn joined(self, other: Self) -> Option<Self> {
        let touch = other.start < other.end && self.start <= other.end && other.start <= self.end;
        (touch && self.value == other.value).then(|| Self {
            start: self.start.min(other.start),
            end: self.end.max(other.end),
            ..self
        })
    }

    /// Reaches back to where the value begins, or to `lowest` at least.
    #[inline]
    pub fn back_to(mut self, lowest: i64, mut run_at: impl FnMut(i64) -> Self) -> Self {
        while self.start > lowest {
            let Some(longer) = self.joined(run_at(self.start - 1)) else { break };
            self = longer;
        }
        self
    }

    /// Reaches on to where the value ends, or to `highest` at least.
    #[inline]
    pub fn on_to(mut self, highest: i64, mut run_at: impl FnMut(i64) -> Self) -> Self {
        while self.end < highest {
            let Some(longer) = self.joined(run_at(self.end)) else { break };
            self = longer;
        }
        self
    }

    /// Whether it has more steps than count as a hold.
    #[inline]
    pub fn is_long(&self) -> bool {
        self.end.saturating_sub(self.start) > LONGEST_HOLD
    }

    /// The whole hold at `step`, or enough of it to be long. `known` is any run that was found before.
    #[inline]
    pub fn of_hold(step: i64, known: Self, mut run_at: impl FnMut(i64) -> Self) -> Self {
        let run = run_at(step);
        let run = run.joined(known).unwrap_or(run);
        let run = run.back_to(run.end.saturating_sub(LONGEST_HOLD + 1), &mut run_at);
        run.on_to(run.start.saturating_add(LONGEST_HOLD + 1), run_at)
    }
}

/// The last few runs that were dear to find.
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

    /// Keeps `run`, and returns it with what it is known to continue.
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
