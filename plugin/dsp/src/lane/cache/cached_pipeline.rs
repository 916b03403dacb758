//! A [`Pipeline`] with caches of its values and of where they jump.

use super::fill::{CHUNK, SourceCache};
use super::jumps::ChunkJumps;
use super::memo::Memo;
use super::runs::Run;
use crate::budget::{Allowance, Found};
use crate::lane::stages::{Pipeline, Seeds};

#[derive(Debug, Clone)]
pub(crate) struct CachedPipeline {
    pipeline: Pipeline,
    values: FinishedChunks,
    /// For each recently used chunk, the steps at which its value jumps. One lookup can search for
    /// the ends of several holds. There are enough entries that even the longest such lookup never
    /// evicts an entry that it still needs.
    chunk_jumps: [ChunkJumps; 16],
}

/// Chunks of values that have been through every stage.
#[derive(Debug, Clone, Default)]
struct FinishedChunks {
    /// The chunks that were used last. There is room for a very long hold and its neighbours, which
    /// an edit's `vary` reads together.
    latest: Memo<8, CHUNK>,
    /// The two chunks around the start of the host's loop. They are cached apart from `latest`, so
    /// that they are still there when playback jumps back to them.
    kept: Memo<2, CHUNK>,
    /// The step at which the earlier of the two chunks in `kept` begins, or `None` if playback is
    /// not expected to jump back.
    kept_from: Option<i64>,
    sources: SourceCache,
}

impl CachedPipeline {
    pub fn new(pipeline: Pipeline) -> Self {
        Self { pipeline, values: FinishedChunks::default(), chunk_jumps: Default::default() }
    }

    pub fn pipeline(&self) -> &Pipeline {
        &self.pipeline
    }

    /// Switches to `pipeline`, and returns whether it differs from the previous pipeline. If it
    /// does, the cached results are discarded. The cache of the sources' own values is kept, unless
    /// the sources or the loop's start have changed.
    pub fn set(&mut self, pipeline: &Pipeline) -> bool {
        if *pipeline == self.pipeline {
            return false;
        }
        let Pipeline { sources, step_loop, .. } = &self.pipeline;
        self.forget(pipeline.sources != *sources || pipeline.step_loop.start != step_loop.start);
        self.pipeline.clone_from(pipeline);
        true
    }

    pub fn reseed(&mut self, seeds: Seeds) {
        if seeds != self.pipeline.seeds {
            self.forget(true);
            self.pipeline.seed(seeds);
        }
    }

    fn forget(&mut self, sources_too: bool) {
        let FinishedChunks { latest, kept, sources, .. } = &mut self.values;
        if sources_too {
            sources.forget();
        }
        latest.forget();
        kept.forget();
        self.chunk_jumps.iter_mut().for_each(|jumps| jumps.first = None);
    }

    /// Keeps the values around `step` cached once they are computed, because a host's loop will
    /// come back there.
    pub fn expect_return(&mut self, step: i64) {
        self.values.kept_from = Some(Memo::<2, CHUNK>::chunk_of(step - CHUNK as i64 / 2));
    }

    /// The values from `step` to the end of its chunk. There is always at least one. They are the
    /// lane's values before any edit, and each equals [`Pipeline::value`].
    #[inline]
    pub fn ahead(&mut self, step: i64, allowance: &mut Allowance) -> Found<&[f64]> {
        self.values.ahead(&self.pipeline, step, allowance)
    }

    /// The run of equal values that contains `step`, cut off at the ends of its chunk.
    pub fn run(&mut self, step: i64, allowance: &mut Allowance) -> Found<Run> {
        let first = Memo::<2, CHUNK>::chunk_of(step);
        let jumps =
            &mut self.chunk_jumps[(first >> CHUNK.ilog2()) as usize % self.chunk_jumps.len()];
        if jumps.first != Some(first) {
            *jumps = ChunkJumps::new(first, self.values.ahead(&self.pipeline, first, allowance)?);
        }
        let value = || Ok(self.values.ahead(&self.pipeline, step, allowance)?[0]);
        Ok(jumps.run((step - first) as u32, value)?.later_by(first))
    }
}

impl FinishedChunks {
    #[inline]
    fn ahead(
        &mut self,
        pipeline: &Pipeline,
        step: i64,
        allowance: &mut Allowance,
    ) -> Found<&[f64]> {
        let fill =
            |first: i64, out: &mut [f64; CHUNK]| self.sources.fill(pipeline, allowance, first, out);
        match self.kept_from.is_some_and(|first| (first..first + 2 * CHUNK as i64).contains(&step))
        {
            true => self.kept.read(step, fill),
            false => self.latest.read(step, fill),
        }
    }
}
