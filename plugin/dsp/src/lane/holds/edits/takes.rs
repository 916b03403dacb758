//! The takes that a lane can play: one with the lane's own seeds, and others with the seeds that
//! its edits choose. Each take is a pipeline with its own caches.

use crate::budget::{Allowance, Found, fee};
use crate::lane::cache::{CachedPipeline, Run};
use crate::lane::stages::{Pipeline, Seeds};

/// How many takes are cached besides the lane's own. A search that runs out of allowance needs its
/// take again in the next block, and up to three clocked lanes can be searching one leader.
const OTHERS: usize = 3;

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
        let prefers_chunks =
            self == Self::Chunks || self == Self::Scattered && !pipeline.is_memoryless();
        prefers_chunks && pipeline.can_be_chunked()
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Takes {
    pub method: Method,
    /// The work that the lane may still do in this block. It is unlimited unless the lane plays live.
    pub allowance: Allowance,
    /// The lane's own take comes first. The other takes are allocated by
    /// [`reserve`](Self::reserve), or else when they are first needed.
    all: Vec<Take>,
    /// How many times a take other than the lane's own has been used.
    uses: u64,
}

#[derive(Debug, Clone)]
struct Take {
    cached: CachedPipeline,
    /// Whether `cached` has the lane's latest settings. After a change of settings, the take is
    /// brought up to date only when it is next used.
    is_current: bool,
    /// The value of [`Takes::uses`] when this take was last used.
    last_use: u64,
}

impl Takes {
    pub fn new(pipeline: Pipeline) -> Self {
        let all =
            vec![Take { cached: CachedPipeline::new(pipeline), is_current: true, last_use: 0 }];
        Self { method: Method::Chunks, allowance: Allowance::UNLIMITED, all, uses: 0 }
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
        let index = self.index_of(seeds);
        &mut self.all[index].cached
    }

    /// The values of the take for `seeds`, from `step` to the end of that step's chunk.
    #[inline]
    pub fn ahead(&mut self, seeds: Seeds, step: i64) -> Found<&[f64]> {
        let index = self.index_of(seeds);
        self.all[index].cached.ahead(step, &mut self.allowance)
    }

    #[inline]
    pub fn value(&mut self, seeds: Seeds, step: i64) -> Found<f64> {
        if self.method.is_by_chunks(self.own()) {
            return Ok(self.ahead(seeds, step)?[0]);
        }
        self.allowance.spend(self.own().sources.cost())?;
        Ok(self.take(seeds).pipeline().value(step))
    }

    /// The value at `step` in the take for `seeds`, with as many neighbouring steps of the same
    /// value as are cheap to find.
    #[inline]
    pub fn run(&mut self, seeds: Seeds, step: i64) -> Found<Run> {
        if !self.method.is_by_chunks(self.own()) {
            return Ok(Run::single(step, self.value(seeds, step)?));
        }
        let index = self.index_of(seeds);
        self.all[index].cached.run(step, &mut self.allowance)
    }

    #[inline]
    fn index_of(&mut self, seeds: Seeds) -> usize {
        if seeds == self.own().seeds { 0 } else { self.index_of_other(seeds) }
    }

    fn index_of_other(&mut self, seeds: Seeds) -> usize {
        if self.all.len() == 1 {
            self.reserve();
        }
        let (own, others) = self.all.split_at_mut(1);
        let has_seeds = |take: &Take| take.cached.pipeline().seeds == seeds;
        let least_recent = || (0..OTHERS).min_by_key(|&index| others[index].last_use).unwrap_or(0);
        let index = others.iter().position(has_seeds).unwrap_or_else(least_recent);
        let (take, own) = (&mut others[index], own[0].cached.pipeline());
        if !take.is_current || !has_seeds(take) {
            self.allowance.charge(fee::TAKE);
            if !std::mem::replace(&mut take.is_current, true) {
                take.cached.set(own);
            }
            take.cached.reseed(seeds);
        }
        self.uses += 1;
        take.last_use = self.uses;
        1 + index
    }
}
