//! Holds, and what is fitted to them.

mod actions;
mod dice;
pub(super) mod edits;
mod figure;
mod lane_holds;
mod leader;
mod moves;
mod pattern;
mod reader;
mod velocity;

pub(crate) use actions::{Actions, Cue};
pub(super) use dice::chance_roll;
pub(super) use lane_holds::LaneHolds;
pub(super) use moves::{Moves, Piece, counted_hold, part_way};
pub use pattern::{Note, Pattern};
pub(super) use reader::HoldReader;
pub(super) use velocity::note_velocity;
