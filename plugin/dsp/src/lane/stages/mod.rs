//! Layer 1: the stages that give a lane its value at each step, before any edit.
//!
//! This is the definition of a lane. It answers for one step at a time and caches nothing, so it is
//! slow but easy to check. The `cache` layer gives the same values quickly, and the tests compare
//! the two. Some stages here also have a method for a whole slice of values, which that layer
//! calls.
//!
//! | File | Stage |
//! |---|---|
//! | `pipeline` | All the stages in order. Start here |
//! | `looping` | The loop, and the holds that change from pass to pass |
//! | `link` | A linked lane's effect on this lane's time or value, and the final range |
//! | `rule` | Which new values are accepted |
//! | `shape` | Spread, bias, levels and the bank |

mod link;
mod looping;
mod pipeline;
mod rule;
mod shape;

pub(super) use link::{
    ChainLevel, LINKED, MixAndRange, OWN, OutputRange, REACH_STEPS, SourceChain,
};
pub(super) use looping::{MAX_LOOP_STEPS, Place, StepLoop};
pub(super) use pipeline::{END, Flow, Pipeline, Seeds};
pub(super) use rule::MAX_PHRASE;
