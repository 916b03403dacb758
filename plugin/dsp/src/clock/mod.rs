//! From a host's transport to a step number and phase at every sample.
//!
//! Positions are never accumulated. The engine counts samples in an integer, and a [`Timebase`] turns
//! that count into beats, song samples or steps with one multiplication, so nothing drifts and the
//! size of a block cannot matter.

mod bar_map;
mod bars;
mod grid;
mod playhead;
mod step_clock;
mod timebase;
mod transport;

pub(crate) use bar_map::BarMap;
pub use bars::{Bars, Meter};
pub(crate) use grid::FURTHEST_STEP;
pub use grid::StepGrid;
pub(crate) use playhead::{JITTER_SAMPLES, Playhead, TransportChange};
pub(crate) use step_clock::{ClockSettings, Position, StepClock, Swing};
pub(crate) use timebase::{ON_THE_SAMPLE, Timebase};
pub use transport::{Cycle, Transport};
