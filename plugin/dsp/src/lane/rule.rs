//! Rules: which new values a lane accepts within a phrase.

use crate::settings::{LaneSettings, Rule};

/// It bounds how far back a seek must look.
const MAX_PHRASE: i32 = 64;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Phrasing {
    rule: Rule,
    /// Without a rule, each step is a phrase of its own.
    pub steps: i64,
}

impl Phrasing {
    pub fn new(lane: &LaneSettings) -> Self {
        match lane.rule {
            rule if rule != Rule::None && lane.is_stepped() => {
                Self { rule, steps: lane.phrase.clamp(1, MAX_PHRASE).into() }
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
        if accepted { new } else { old }
    }
}
