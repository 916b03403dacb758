//! The takes that a lane can play: one with the lane's own seeds, and others with the seeds that
//! its edits choose. Each take is a pipeline with its own caches.

use crate::lane::cache::{CachedPipeline, Run};
use crate::lane::stages::{Pipeline, Seeds};

/// How many takes are cached besides the lane's own. Where two edits meet, a search for the ends of
/// a hold reads the takes of both. With room for two, neither take evicts the other.
const OTHERS: usize = 2;

/// How a step's value is worked out. Every method gives the same value.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Method {
    /// Computes and caches a whole chunk of steps at a time, which is fastest for reading
    /// consecutive steps.
    Chunks,
    /// Computes just the step that is asked for, which is fastest for reading steps that lie far
    /// apart. If the lane's values depend on earlier steps, as with a rule, this method computes
    /// and caches a whole chunk instead.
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
    /// The index of the most recently used take, among the takes other than the lane's own. When a
    /// new take needs room, a different take is evicted.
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

    /// Allocates room for the takes that edits play, so that reading an edit does not allocate on
    /// the audio thread.
    pub fn reserve(&mut self) {
        self.all = vec![self.all[0].clone(); 1 + OTHERS];
    }

    #[inline]
    pub fn own(&self) -> &Pipeline {
        self.all[0].cached.pipeline()
    }

    /// Gives the lane's own take the settings in `pipeline`, and returns whether they have changed.
    /// If so, the other takes are marked as out of date, and are updated when they are next used.
    pub fn set(&mut self, pipeline: &Pipeline) -> bool {
        let differs = self.all[0].cached.set(pipeline);
        self.all[1..].iter_mut().for_each(|take| take.is_current &= !differs);
        differs
    }

    /// The cached pipeline that plays the take for `seeds`. If there is none yet, the least
    /// recently used pipeline is given these seeds. The pipeline for the lane's own seeds is never
    /// reused in that way.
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

    /// The value at `step` in the take for `seeds`, with as many neighbouring steps of the same
    /// value as are cheap to find.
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
