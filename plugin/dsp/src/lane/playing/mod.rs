//! Layer 4: the lanes on the song's clock, either playing now or looking ahead.
//!
//! The earlier layers count in steps. This layer converts to samples for the audio thread, and to
//! beats for the editor's graph and for exports.
//!
//! | File | Job |
//! |---|---|
//! | `modulator` | The public [`Modulator`], which plays all four lanes. Start here |
//! | `all_lanes` | Owns the state of the four lanes, and lends out one lane at a time |
//! | `lane_player` | One borrowed lane: its holds, gates and notes, timed in samples |
//! | `samples` | Writes one lane's value for each sample |
//! | `forecast` | The public [`Forecast`], which gives a lane's value at any beat |

mod all_lanes;
mod forecast;
mod lane_player;
mod modulator;
mod samples;

pub use forecast::Forecast;
pub(crate) use lane_player::{GateSpan, LanePlayer};
pub(crate) use modulator::Interruption;
pub use modulator::Modulator;
