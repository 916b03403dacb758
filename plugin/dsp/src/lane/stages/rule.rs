//! Rules: which new values a lane accepts. When a value is refused, the old value stays.
//!
//! A rule starts afresh with each phrase, whose first value is always accepted. So the value at any
//! step depends only on the steps since its phrase began.
//!
//! Do not add a variant to the [`Rule`] enum. It has been released, so a new variant would break
//! programs that match on it. "Adding a rule" in `docs/architecture.md` says what to do instead.

use crate::budget::Found;
use crate::settings::{LaneSettings, Rule};

/// The most steps in a phrase. The limit bounds how far back a seek must look.
pub(crate) const MAX_PHRASE: usize = 64;

/// A lane's rule, and the length of its phrases.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Phrasing {
    rule: Rule,
    /// The length of a phrase in steps. Without a rule it is 1, so that every value begins a phrase
    /// and is therefore accepted.
    pub steps: i64,
}

impl Phrasing {
    pub fn new(lane: &LaneSettings) -> Self {
        match lane.rule {
            rule if rule != Rule::None && lane.is_stepped() => {
                Self { rule, steps: lane.phrase.clamp(1, MAX_PHRASE as i32).into() }
            }
            _ => Self { rule: Rule::None, steps: 1 },
        }
    }

    pub fn is_on(&self) -> bool {
        self.steps > 1
    }

    /// How far a step is into its phrase. `steps_in` is the step's distance from the start of the
    /// first phrase.
    #[inline]
    pub fn steps_before(&self, steps_in: i64) -> i64 {
        if self.is_on() { steps_in.rem_euclid(self.steps) } else { 0 }
    }

    /// Returns `new` if the rule accepts it, and otherwise `old`. The threshold rule accepts only
    /// values that are at least `threshold()`, which is the value of the linked lane's source.
    #[inline]
    pub fn keep(&self, old: f64, new: f64, threshold: impl FnOnce() -> f64) -> f64 {
        let accepted = match self.rule {
            Rule::None => true,
            Rule::Rise => new > old,
            Rule::Fall => new < old,
            Rule::Threshold => new >= threshold(),
        };
        f64::from_bits(std::hint::select_unpredictable(accepted, new.to_bits(), old.to_bits()))
    }

    /// Applies the rule in place, replacing each refused value with the last accepted value.
    /// `values` must begin at the start of a phrase.
    ///
    /// Only the threshold rule calls `read_thresholds(index, out)`. That callback must fill `out`
    /// with the values of the linked lane's source, starting at the step of `values[index]`.
    pub fn apply_to(
        &self,
        values: &mut [f64],
        mut read_thresholds: impl FnMut(usize, &mut [f64]) -> Found<()>,
    ) -> Found<()> {
        if !self.is_on() {
            return Ok(());
        }
        let (steps, mut thresholds) = (self.steps as usize, [0.0; MAX_PHRASE]);
        for (index, phrase) in values.chunks_mut(steps).enumerate() {
            if self.rule == Rule::Threshold {
                read_thresholds(index * steps, &mut thresholds[..phrase.len()])?;
            }
            let mut kept = phrase[0];
            for (value, &threshold) in phrase.iter_mut().zip(&thresholds) {
                kept = self.keep(kept, *value, || threshold);
                *value = kept;
            }
        }
        Ok(())
    }
}
