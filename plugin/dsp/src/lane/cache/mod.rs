//! The same values, computed in chunks and cached.

mod cached_pipeline;
mod fill;
mod jumps;
mod memo;
mod runs;

pub(super) use cached_pipeline::CachedPipeline;
pub(super) use runs::{LONGEST_HOLD, RecentRuns, Run};
