//! A lane, from step number to value: a pure function of position.
//!
//! ```text
//! step → loop → link (time) → source → rule → shape → edits → move, figure → link (mix) → range
//!        └────────── sequence: a value a step ──────┘         └───── curve: a value anywhere ─────┘
//! ```
//!
//! `sequence` and `curve` are the definition, plain and slow. `steps` and `player` give the same
//! values a run at a time, and the tests hold them to it. `edited` splices the edits into either.

mod actions;
mod clocked;
mod curve;
mod edited;
mod figure;
mod forecast;
mod holds;
mod line;
mod link;
mod looping;
mod memo;
mod modulator;
mod outline;
mod pattern;
mod player;
mod players;
mod rule;
mod runs;
mod sequence;
mod shape;
mod splice;
mod steps;
mod takes;
mod vary;

pub(crate) use actions::{Actions, Cue};
pub use forecast::Forecast;
pub(crate) use holds::GateSpan;
pub(crate) use modulator::Interruption;
pub use modulator::Modulator;
pub use pattern::{Note, Pattern};
pub(crate) use player::LanePlayer;
