//! Playing the lanes, and looking ahead.

mod all_lanes;
mod forecast;
mod lane_player;
mod modulator;
mod samples;

pub use forecast::Forecast;
pub(crate) use lane_player::{GateSpan, LanePlayer};
pub(crate) use modulator::Interruption;
pub use modulator::Modulator;
