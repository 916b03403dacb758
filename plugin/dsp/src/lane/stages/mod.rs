//! The stages that give a lane a value at each step.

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
