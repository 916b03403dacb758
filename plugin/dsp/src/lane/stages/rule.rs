//! Rules: which new values a lane accepts within a phrase.

use crate::settings::{LaneSettings, Rule};

/// It bounds how far back a seek must look.
pub(crate) const MAX_PHRASE: usize = 64;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Phrasing {
    rule: Rule,
    /// Without a rule, each step is a phrase of its own.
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

    /// How many steps of its phrase come before the step that is `steps_in` from the first phrase.
    #[inline]
    pub fn steps_before(&self, steps_in: i64) -> i64 {
        if self.is_on() { steps_in.rem_euclid(self.steps) } else { 0 }
    }

    /// The value that stands once `new` is offered in place of `old`.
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

    /// Applies the rule to `values`, which begin with a phrase. `read_thresholds` writes the linked
    /// lane's values from a place among them.
    pub fn apply_to(&self, values: &mut [f64], mut read_thresholds: impl FnMut(usize, &mut [f64])) {
        if !self.is_on() {
            return;
        }
        let (steps, mut thresholds) = (self.steps as usize, [0.0; MAX_PHRASE]);
        for (index, phrase) in values.chunks_mut(steps).enumerate() {
            if self.rule == Rule::Threshold {
                read_thresholds(index * steps, &mut thresholds[..phrase.len()]);
            }
            let mut kept = phrase[0];
            for (value, &threshold) in phrase.iter_mut().zip(&thresholds) {
                kept = self.keep(kept, *value, || threshold);
                *value = kept;
            }
        }
    }
}
