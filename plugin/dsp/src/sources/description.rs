//! What a source must say of itself, and what it must do.

use crate::generators::{Salts, Streams, fill_by_steps};
use crate::schema::row::Row;
use crate::settings::LaneSettings;

/// What can make a lane's values. [`SOURCES`](crate::table::SOURCES) lists them all.
#[derive(Debug)]
#[non_exhaustive]
pub struct Source {
    /// As written in a preset, such as `rline`.
    pub name: &'static str,
    /// As hosts and the manual have it, such as "R-Line".
    pub label: &'static str,
    /// In full, such as "SM, Stacked Modulo".
    pub title: &'static str,
    /// What it does, as the editor calls it, such as "Organic".
    pub plain_name: &'static str,
    /// What it is like, in a few words.
    pub character: &'static str,
    /// Whether it moves between steps, unless it is sampled.
    pub flows: bool,
    /// Its own settings. They apply only while it is chosen.
    pub(crate) rows: &'static [Row],
    /// The keys of its settings under headings, at most seven to each. The first heading has the
    /// three that matter most.
    pub pages: &'static [(&'static str, &'static [&'static str])],
    /// What to set beside it for a plot of four bars that shows it well.
    pub example: &'static [&'static str],
    pub(crate) uses: fn(&LaneSettings) -> Uses,
}

/// Which of the settings that sources share make a difference to one, as it is set now.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Uses {
    pub rhythm_seed: bool,
    pub value_seed: bool,
    /// `edition` and `hashed`.
    pub edition: bool,
    pub stair_steps: bool,
    pub drawn_curve: bool,
}

impl Uses {
    pub(super) const NONE: Self = Self::seeds(false, false);

    pub(super) const fn seeds(rhythm_seed: bool, value_seed: bool) -> Self {
        Self { rhythm_seed, value_seed, edition: false, stair_steps: false, drawn_curve: false }
    }
}

/// A source's values, seeded and brought into 0..=1.
///
/// [`value`](Self::value) defines them. The other methods follow from it, and a source overrides
/// one only to give the same faster or to say more.
pub(super) trait Play {
    fn new(lane: &LaneSettings) -> Self;

    /// Takes its randomness, which an edit can change at any step.
    fn seed(&mut self, salts: Salts);

    /// The value `phase` of the way through `step`.
    fn value(&self, step: i64, phase: f64) -> f64;

    /// The generator's own result where `step` begins: unhashed, SM's and TM's is a step number.
    fn result(&self, step: i64) -> f64 {
        self.value(step, 0.0)
    }

    /// Writes the value where each step begins, from `first` on.
    fn fill(&self, first: i64, out: &mut [f64]) {
        fill_by_steps(first, out, |step| self.value(step, 0.0));
    }

    /// Replaces each of the rising phases of `step` with the value there.
    fn map(&self, step: i64, phases: &mut [f64]) {
        phases.iter_mut().for_each(|phase| *phase = self.value(step, *phase));
    }

    /// The values at the two ends of `step`, if a straight line joins them.
    fn straight_ends(&self, _step: i64) -> Option<(f64, f64)> {
        None
    }

    /// The two waves that it switches between, if it does.
    fn streams(&self, _step: i64) -> Option<Streams> {
        None
    }
}
