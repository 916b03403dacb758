//! A lane's takes: its cached pipeline with its own seeds, and with the seeds that its edits name.

use crate::lane::cache::{CachedPipeline, Run};
use crate::lane::stages::{Pipeline, Seeds};

/// How many takes are cached besides the lane's own. Two covers both sides of the boundary between
/// two edits, so a search across that boundary recomputes nothing.
const OTHERS: usize = 2;

/// How a step's value is worked out. Every method gives the same value.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Method {
    /// Computes and caches a whole chunk of steps at a time, which is fastest for reading
    /// consecutive steps.
    Chunks,
    /// Computes a whole chunk of steps only if a value depends on earlier steps, and otherwise just
    /// the step that is asked for. This is fastest for reading steps that lie far apart.
    Scattered,
    /// One step at a time, without the caches. The tests compare the other methods with this one.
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
    /// The lane's own take comes first. The other takes are allocated by
    /// [`reserve`](Self::reserve), or else when they are first needed.
    all: Vec<Take>,
    /// Which take was used last, not counting the lane's own. When a new take needs room, this take
    /// stays cached.
    last_used: usize,
}

#[derive(Debug, Clone)]
struct Take {
    cached: CachedPipeline,
    /// Whether `cached` has the lane's latest settings. After a change of settings, the take is
    /// brought up to date only when it is next used.
    is_current: bool,
}

impl Takes {
    pub fn new(pipeline: Pipeline) -> Self {
        let all = vec![Take { cached: CachedPipeline::new(pipeline), is_current: true }];
        Self { method: Method::Chunks, all, last_used: 0 }
    }

    /// Allocates the other takes, so that reading them does not allocate on the audio thread.
    pub fn reserve(&mut self) {
        self.all = vec![self.all[0].clone(); 1 + OTHERS];
    }

    #[inline]
    pub fn own(&self) -> &Pipeline {
        self.all[0].cached.pipeline()
    }

    /// Switches to `pipeline`, and returns whether it differs from the previous pipeline.
    pub fn set(&mut self, pipeline: &Pipeline) -> bool {
        let differs = self.all[0].cached.set(pipeline);
        self.all[1..].iter_mut().for_each(|take| take.is_current &= !differs);
        differs
    }

    /// The take for `seeds`. If it is not cached, it replaces the least recently used take, but
    /// never the lane's own.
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

    /// The value at `step`, with as many neighbouring steps of the same value as are cheap to find.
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
