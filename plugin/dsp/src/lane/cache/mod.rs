//! Layer 2: the values that `stages` defines, computed a chunk at a time and cached.
//!
//! Asking the definition for one step can be expensive. A rule looks back to the start of its
//! phrase, a varied loop looks back to the start of a hold, and a time link reads a second source.
//! Neighbouring steps need nearly the same work, so this layer computes 128 steps at once, running
//! each stage over the whole chunk, and keeps the last few chunks. Chunks lie on a fixed grid of
//! step numbers. A cached value therefore never depends on where playback began, and evicting a
//! chunk costs only time. Every cache has a fixed size, so nothing here allocates. Computing a chunk
//! is paid for from the lane's [allowance](crate::budget), and can therefore fail.
//!
//! Later layers mostly ask where a hold begins or ends, which can be hundreds of steps away. For
//! that, each chunk also gets a bit mask of the steps at which its value jumps. Masks are small, so
//! more of them are kept than chunks, and a search can cross a chunk whose values have been
//! evicted. A search returns a [`Run`]: a range of steps known to share one value.
//!
//! | File | Job |
//! |---|---|
//! | `cached_pipeline` | A `Pipeline` with caches, and when they are emptied. Start here |
//! | `fill` | Computes one chunk, calling the sources |
//! | `memo` | A small cache of chunks |
//! | `jumps` | The bit masks |
//! | `runs` | Runs, and growing them to find the ends of a hold |

mod cached_pipeline;
mod fill;
mod jumps;
mod memo;
mod runs;

pub(super) use cached_pipeline::CachedPipeline;
pub(super) use runs::{LONGEST_HOLD, RecentRuns, Run};
