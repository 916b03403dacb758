//! Paints a lane's row. Nothing here reads the pointer or changes the patch.
//!
//! `row` says where a lane's steps and values fall on the screen, and `layers` paints the row from
//! back to front. Each of the other files paints one thing in it.

pub mod curve;
mod edit_marks;
pub mod layers;
mod loop_marks;
mod mutes;
mod notes;
mod readings;
pub mod row;
mod time_actions;
pub mod waveform;
