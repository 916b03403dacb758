//! Turns a host's transport into a position in steps for each lane, at every sample.
//!
//! Adding a small increment to a position on every sample would drift, and adding it once a block
//! would make the result depend on the block size. So positions are never accumulated. The engine
//! counts samples in an integer, and a [`Timebase`] turns that count into a position with one
//! multiplication: a known position at an anchor sample, plus the samples since then times a speed.
//!
//! The [`Playhead`] holds the timebases for the song's beats and seconds. It checks each position
//! that the host reports against its own prediction, and moves an anchor only when the two really
//! differ or the tempo changes. Each lane's [`StepClock`] then scales one of those timebases into
//! steps. Because a timebase is a straight line, it also gives the exact sample on which any later
//! step begins.
//!
//! | File | Job |
//! |---|---|
//! | `transport` | What the host reports |
//! | `timebase` | A straight line from the sample count to a position |
//! | `playhead` | Follows the host, and tells its rounding from a seek |
//! | `step_clock` | One lane's rate, offset, swing and restarts |
//! | `bars` | Meters and bar lines |
//! | `bar_map` | How `follow_bars` keeps a lane on the bar lines in any meter |
//! | `grid` | Converts an edit's times to steps |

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
