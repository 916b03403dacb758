//! A lane turns a step number into a value. The value depends only on the settings and the
//! position, never on what was played before.
//!
//! ```text
//! step → loop → link (time) → source → rule → shape → edits → move, figure → link (mix) → range
//!        └──────── `Pipeline`: one value a step ────┘         └──── a value at any position ─────┘
//! ```
//!
//! The code has four layers. Each imports only from the layers above it in this table.
//!
//! | Folder | What it does |
//! |---|---|
//! | [`stages`] | Defines the value at one step, simply and slowly. A new rule or shape goes here |
//! | [`cache`] | Computes the same values quickly, a chunk of steps at a time, and caches them |
//! | [`holds`] | Applies edits, finds the holds, and gives each its move, figure and notes |
//! | [`playing`] | Puts the lanes on the song's clock, to write samples or to look ahead |
//!
//! `docs/glossary.md` explains the words step, hold, move, figure and take.

mod cache;
mod holds;
mod playing;
mod stages;

pub(crate) use holds::{Actions, Cue};
pub use holds::{Note, Pattern};
pub use playing::{Forecast, Modulator};
pub(crate) use playing::{GateSpan, Interruption, LanePlayer};
