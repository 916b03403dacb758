//! A lane, from step number to value: a pure function of position.
//!
//! ```text
//! step → loop → link (time) → source → rule → shape → move → link (mix) → range
//!        └──────────────── score: a value a step ───────────┘└─ curve: a value anywhere ─┘
//! ```
//!
//! `score` and `curve` are the definition, plain and slow. `steps` and `voice` give the same
//! values a run at a time, and the tests hold them to it.

mod curve;
mod forecast;
mod link;
mod looping;
mod memo;
mod modulator;
mod pattern;
mod rule;
mod score;
mod shape;
mod source;
mod steps;
mod voice;

pub use forecast::Forecast;
pub(crate) use modulator::Break;
pub use modulator::Modulator;
pub use pattern::Pattern;
pub(crate) use voice::{GateSpan, Voice};
