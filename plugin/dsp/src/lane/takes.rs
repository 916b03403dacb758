//! A lane's sequence under its own seeds, and under those that its edits name.

use super::sequence::{Seeds, Sequence};
use super::steps::Steps;

/// The two takes on either side of an edge between edits, so that looking across it recomputes nothing.
const OTHERS: usize = 2;

/// How a step's value is worked out. All give the same.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Method {
    /// A chunk at a time, which suits reading on and on.
    Chunks,
    /// By chunks only where steps have a memory, which suits scattered steps.
    Scattered,
    Definition,
}

#[derive(Debug, Clone)]
pub(super) struct Takes {
    pub method: Method,
    own: Steps,
    /// Each with whether it is up to date with `own`.
    others: Vec<(Steps, bool)>,
    last_used: usize,
}

impl Takes {
    pub fn new(sequence: Sequence) -> Self {
        Self { method: Method::Chunks, own: Steps::new(sequence), others: Vec::new(), last_used: 0 }
    }

    /// Allocates all that it can come to need.
    pub fn reserve(&mut self) {
        self.others = vec![(self.own.clone(), true); OTHERS];
    }

    pub fn own(&self) -> &Sequence {
        self.own.sequence()
    }

    /// Returns whether `sequence` differs from the last.
    pub fn set(&mut self, sequence: &Sequence) -> bool {
        let differs = self.own.set(sequence);
        self.others.iter_mut().for_each(|(_, is_current)| *is_current &= !differs);
        differs
    }

    #[inline]
    pub fn take(&mut self, seeds: Seeds) -> &mut Steps {
        if seeds == self.own().seeds { &mut self.own } else { self.other(seeds) }
    }

    #[inline]
    pub fn value(&mut self, seeds: Seeds, step: i64) -> f64 {
        let method = self.method;
        let take = self.take(seeds);
        match method {
            Method::Definition => take.sequence().value(step),
            Method::Scattered if take.sequence().is_memoryless() => take.sequence().value(step),
            Method::Scattered | Method::Chunks => take.value(step),
        }
    }

    fn other(&mut self, seeds: Seeds) -> &mut Steps {
        if self.others.is_empty() {
            self.reserve();
        }
        let found = self.others.iter().position(|(take, _)| take.sequence().seeds == seeds);
        self.last_used = found.unwrap_or((self.last_used + 1) % OTHERS);
        let (take, is_current) = &mut self.others[self.last_used];
        if !std::mem::replace(is_current, true) {
            take.set(self.own.sequence());
        }
        take.reseed(seeds);
        take
    }
}
