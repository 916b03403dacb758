//! From a host's transport to a step number and phase at every sample.
//!
//! Positions are never accumulated. The engine counts samples in an integer, and a [`Ruler`] turns
//! that count into beats, song samples or steps with one multiplication, so nothing drifts and the
//! size of a block cannot matter.

mod ruler;
mod song;
mod steps;
mod transport;

pub(crate) use ruler::{ON_THE_SAMPLE, Ruler};
pub(crate) use song::{JITTER_SAMPLES, Motion, Song};
pub(crate) use steps::{Pace, Position, StepClock, Swing};
pub use transport::{Cycle, Transport};
