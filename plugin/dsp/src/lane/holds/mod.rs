//! Holds, and what is fitted to them.

mod actions;
pub(super) mod edits;
mod figure;
mod leader;
mod moves;
mod pattern;
mod reader;

pub(crate) use actions::{Actions, Cue};
pub(super) use figure::struck;
pub(super) use moves::{Moves, Piece, counted_hold, part_way};
pub use pattern::{Note, Pattern};
pub(super) use reader::Edited;
