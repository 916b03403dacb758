//! A lane's sequence under its own seeds, and under those that its edits name.

use crate::lane::cache::{CachedPipeline, Run};
use crate::lane::stages::{Pipeline, Seeds};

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
    fn is_by_chunks(self, pipeline: &Pipeline) -> bool {
        self == Self::Chunks || self == Self::Scattered && !pipeline.is_memoryless()
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Takes {
    pub method: Method,
    /// The lane's own and then any others, each with whether it is up to date with the first.
    all: Vec<Take>,
    last_used: usize,
}

#[derive(Debug, Clone)]
struct Take {
    cached: CachedPipeline,
    /// False from a change in the lane's settings until this take is next used.
    is_current: bool,
}

impl Takes {
    pub fn new(pipeline: Pipeline) -> Self {
        let all = vec![Take { cached: CachedPipeline::new(pipeline), is_current: true }];
        Self { method: Method::Chunks, all, last_used: 0 }
    }

    /// Allocates all that it can come to need.
    pub fn reserve(&mut self) {
        self.all = vec![self.all[0].clone(); 1 + OTHERS];
    }

    #[inline]
    pub fn own(&self) -> &Pipeline {
        self.all[0].cached.pipeline()
    }

    /// Returns whether `sequence` differs from the last.
    pub fn set(&mut self, pipeline: &Pipeline) -> bool {
        let differs = self.all[0].cached.set(pipeline);
        self.all[1..].iter_mut().for_each(|take| take.is_current &= !differs);
        differs
    }

    #[inline]
    pub fn take(&mut self, seeds: Seeds) -> &mut CachedPipeline {
        if seeds == self.own().seeds { &mut self.all[0].cached } else { self.other(seeds) }
    }

    #[inline]
    pub fn value(&mut self, seeds: Seeds, step: i64) -> f64 {
        let method = self.method;
        let take = self.take(seeds);
        if method.is_by_chunks(take.pipeline()) {
            take.value(step)
        } else {
            take.pipeline().value(step)
        }
    }

    /// The same with steps around it that have that value too, as far as they come cheap.
    #[inline]
    pub fn run(&mut self, seeds: Seeds, step: i64) -> Run {
        let method = self.method;
        let take = self.take(seeds);
        if method.is_by_chunks(take.pipeline()) {
            take.run(step)
        } else {
            Run::single(step, take.pipeline().value(step))
        }
    }

    fn other(&mut self, seeds: Seeds) -> &mut CachedPipeline {
        if self.all.len() == 1 {
            self.reserve();
        }
        let (own, others) = self.all.split_at_mut(1);
        let found = others.iter().position(|take| take.cached.pipeline().seeds == seeds);
        self.last_used = found.unwrap_or((self.last_used + 1) % OTHERS);
        let Take { cached: take, is_current } = &mut others[self.last_used];
        if !std::mem::replace(is_current, true) {
            take.set(own[0].cached.pipeline());
        }
        take.reseed(seeds);
        take
    }
}
