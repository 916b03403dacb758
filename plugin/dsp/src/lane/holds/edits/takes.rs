//! A lane's sequence under its own seeds, and under those that its edits name.

use crate::lane::cache::{Run, Steps};
use crate::lane::stages::{Seeds, Sequence};

/// The two takes on either side of an edge between edits, so that looking across it recomputes nothing.
const OTHERS: usize = 2;

/// How a step's value is worked out. All give the same.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Method {
    /// A chunk at a time, which suits reading on and on.
    Chunks,
    /// By chunks only where steps have a memory, which suits scattered steps.
    Scattered,
    Definition,
}

impl Method {
    #[inline]
    fn is_by_chunks(self, sequence: &Sequence) -> bool {
        self == Self::Chunks || self == Self::Scattered && !sequence.is_memoryless()
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Takes {
    pub method: Method,
    /// The lane's own and then any others, each with whether it is up to date with the first.
    all: Vec<(Steps, bool)>,
    last_used: usize,
}

impl Takes {
    pub fn new(sequence: Sequence) -> Self {
        Self { all: vec![(Steps::new(sequence), true)], ..Self::none() }
    }

    /// For a stand-in, which is never read.
    pub fn none() -> Self {
        Self { method: Method::Chunks, all: Vec::new(), last_used: 0 }
    }

    /// Allocates all that it can come to need.
    pub fn reserve(&mut self) {
        self.all = vec![self.all[0].clone(); 1 + OTHERS];
    }

    #[inline]
    pub fn own(&self) -> &Sequence {
        self.all[0].0.sequence()
    }

    /// Returns whether `sequence` differs from the last.
    pub fn set(&mut self, sequence: &Sequence) -> bool {
        let differs = self.all[0].0.set(sequence);
        self.all[1..].iter_mut().for_each(|(_, is_current)| *is_current &= !differs);
        differs
    }

    #[inline]
    pub fn take(&mut self, seeds: Seeds) -> &mut Steps {
        if seeds == self.own().seeds { &mut self.all[0].0 } else { self.other(seeds) }
    }

    #[inline]
    pub fn value(&mut self, seeds: Seeds, step: i64) -> f64 {
        let method = self.method;
        let take = self.take(seeds);
        if method.is_by_chunks(take.sequence()) {
            take.value(step)
        } else {
            take.sequence().value(step)
        }
    }

    /// The same with steps around it that have that value too, as far as they come cheap.
    #[inline]
    pub fn run(&mut self, seeds: Seeds, step: i64) -> Run {
        let method = self.method;
        let take = self.take(seeds);
        if method.is_by_chunks(take.sequence()) {
            take.run(step)
        } else {
            Run::single(step, take.sequence().value(step))
        }
    }

    fn other(&mut self, seeds: Seeds) -> &mut Steps {
        if self.all.len() == 1 {
            self.reserve();
        }
        let (own, others) = self.all.split_at_mut(1);
        let found = others.iter().position(|(take, _)| take.sequence().seeds == seeds);
        self.last_used = found.unwrap_or((self.last_used + 1) % OTHERS);
        let (take, is_current) = &mut others[self.last_used];
        if !std::mem::replace(is_current, true) {
            take.set(own[0].0.sequence());
        }
        take.reseed(seeds);
        take
    }
}
