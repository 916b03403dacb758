//! The stages that give a lane a value at each step.

mod link;
mod looping;
mod pipeline;
mod rule;
mod shape;

pub(super) use link::{LINKED, MixAndRange, OWN, OutputRange, REACH_STEPS, SourceChain};
pub(super) use looping::{MAX_STEPS, Place, Window};
pub(super) use pipeline::{END, Flow, Seeds, Sequence};
pub(super) use rule::MAX_PHRASE;
