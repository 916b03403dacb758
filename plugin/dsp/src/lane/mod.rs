//! A lane, from step number to value: a pure function of position.
//!
//! ```text
//! step → loop → link (time) → source → rule → shape → edits → move, figure → link (mix) → range
//!        └────────── sequence: a value a step ──────┘         └───── curve: a value anywhere ─────┘
//! ```
//!
//! `sequence` and `curve` are the definition, plain and slow. `steps` and `player` give the same
//! values a run at a time, and the tests hold them to it. `edited` splices the edits into either.

mod cache;
mod holds;
mod playing;
mod stages;

pub(crate) use holds::{Actions, Cue};
pub use holds::{Note, Pattern};
pub use playing::{Forecast, Modulator};
pub(crate) use playing::{GateSpan, Interruption, LanePlayer};
