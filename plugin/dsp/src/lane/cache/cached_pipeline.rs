//! A sequence's values, worked out a stage and a chunk at a time, and remembered.

use super::fill::{CHUNK, SourceCache};
use super::jumps::ChunkJumps;
use super::memo::Memo;
use super::runs::Run;
use crate::lane::stages::{Pipeline, Seeds};

#[derive(Debug, Clone)]
pub(crate) struct CachedPipeline {
    pipeline: Pipeline,
    values: FinishedChunks,
    /// Enough for all that the longest chain of searches for a hold's ends looks at.
    chunk_jumps: [ChunkJumps; 16],
}

#[derive(Debug, Clone, Default)]
struct FinishedChunks {
    latest: Memo<4, CHUNK>,
    /// Two chunks that playing on does not replace, and the first step of those.
    kept: Memo<2, CHUNK>,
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

    /// Returns whether `sequence` differs from the last.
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

    /// Keeps the values around `step` once they are known, since the song will come back to it.
    pub fn expect_return(&mut self, step: i64) {
        self.values.kept_from = Some(Memo::<2, CHUNK>::chunk_of(step - CHUNK as i64 / 2));
    }

    /// The values from `step` to the end of its chunk: at least one.
    #[inline]
    pub fn ahead(&mut self, step: i64) -> &[f64] {
        self.values.ahead(&self.pipeline, step)
    }

    /// The steps of its chunk that hold the value at `step`.
    pub fn run(&mut self, step: i64) -> Run {
        let first = Memo::<2, CHUNK>::chunk_of(step);
        let jumps =
            &mut self.chunk_jumps[(first >> CHUNK.ilog2()) as usize % self.chunk_jumps.len()];
        if jumps.first != Some(first) {
            *jumps = ChunkJumps::new(first, self.values.ahead(&self.pipeline, first));
        }
        let value = || self.values.ahead(&self.pipeline, step)[0];
        jumps.run((step - first) as u32, value).later_by(first)
    }

    /// What [`Pipeline::value`] gives.
    #[inline]
    pub fn value(&mut self, step: i64) -> f64 {
        self.ahead(step)[0]
    }
}

impl FinishedChunks {
    #[inline]
    fn ahead(&mut self, pipeline: &Pipeline, step: i64) -> &[f64] {
        let fill = |first: i64, out: &mut [f64; CHUNK]| self.sources.fill(pipeline, first, out);
        match self.kept_from.is_some_and(|first| (first..first + 2 * CHUNK as i64).contains(&step))
        {
            true => self.kept.read(step, fill),
            false => self.latest.read(step, fill),
        }
    }
}
