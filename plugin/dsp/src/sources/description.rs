//! The description that every source provides, and the trait that computes its values.

use crate::budget::Cost;
use crate::generators::{Salts, Streams, fill_by_steps};
use crate::schema::row::Row;
use crate::settings::LaneSettings;

/// Describes one source of a lane's values. [`SOURCES`](crate::table::SOURCES) lists them all.
#[derive(Debug)]
#[non_exhaustive]
pub struct Source {
    /// The name that presets use, such as `rline`.
    pub name: &'static str,
    /// The name that hosts and the manual use, such as "R-Line".
    pub label: &'static str,
    /// The full name, such as "SM, Stacked Modulo".
    pub title: &'static str,
    /// The descriptive name that the editor uses, such as "Organic".
    pub plain_name: &'static str,
    /// A few words on how the source behaves.
    pub character: &'static str,
    /// Whether the source's value changes continuously between steps. A lane's `sample` setting
    /// overrides this, and holds the value for each step.
    pub flows: bool,
    /// The source's own settings. They apply only while it is the lane's source.
    pub(crate) rows: &'static [Row],
    /// The editor's pages for this source. Each is a heading and the keys of up to seven settings.
    /// The first page has the settings that matter most, and no more than three.
    pub pages: &'static [(&'static str, &'static [&'static str])],
    /// Settings that show the source well in the manual's plot of four bars. Each is written as
    /// `key=value`, as for `--set` on the command line.
    pub example: &'static [&'static str],
    /// Given a lane's settings, returns which of its general settings, such as its seeds, affect
    /// this source.
    pub(crate) uses: fn(&LaneSettings) -> Uses,
}

/// Says which of the lane's general settings, such as its seeds, have any effect on a particular
/// source.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Uses {
    pub rhythm_seed: bool,
    pub value_seed: bool,
    /// Whether the source uses the lane's `edition` and `hashed` settings.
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

/// Computes a source's values, in 0..=1.
///
/// [`value`](Self::value) is the definition of the source. The methods after it have defaults,
/// which a source overrides only to compute the same values faster, or to give extra information.
pub(super) trait Play {
    fn new(lane: &LaneSettings) -> Self;

    /// Gives the source its salts, the numbers made from the seeds that select its random pattern.
    /// This may be called again at any time, because an edit can play a stretch with other seeds.
    fn seed(&mut self, salts: Salts);

    /// Roughly how much work the source's values take to compute, with its present settings. A unit
    /// of work is one or two nanoseconds.
    /// `cargo xtask bench worst` shows whether a guess is too low.
    fn cost(&self) -> Cost;

    /// The value at a position within `step`, where `phase` runs from 0 to 1 through the step.
    fn value(&self, step: i64, phase: f64) -> f64;

    /// The generator's raw result at the start of `step`. It differs from the value only for SM and
    /// TM with `hashed` off, whose raw result is a step number.
    fn result(&self, step: i64) -> f64 {
        self.value(step, 0.0)
    }

    /// Fills `out` with the value at the start of each step, from step `first` on.
    fn fill(&self, first: i64, out: &mut [f64]) {
        fill_by_steps(first, out, |step| self.value(step, 0.0));
    }

    /// Replaces each of `phases`, a position from 0 to 1 within `step`, with the source's value
    /// there. The phases must be in ascending order.
    fn map(&self, step: i64, phases: &mut [f64]) {
        phases.iter_mut().for_each(|phase| *phase = self.value(step, *phase));
    }

    /// The values at the start and the end of `step`, if the source runs in a straight line between
    /// them. The default, `None`, is always correct: the caller then computes the values within the
    /// step.
    fn straight_ends(&self, _step: i64) -> Option<(f64, f64)> {
        None
    }

    /// For a source that switches between two waves, as QS does, returns the values of both waves
    /// at `step` and which of them is playing. Other sources return `None`.
    fn streams(&self, _step: i64) -> Option<Streams> {
        None
    }
}
