//! What every effect declares and implements, so that the rest of the crate can treat them alike.
//!
//! An effect declares an [`Effect`], which lists its settings and its [`Knob`]s. A knob is a
//! setting that lanes can turn. The effect's audio processing is a [`Stage`]. While the chain runs,
//! a [`Control`] combines each knob with the lanes, and gives the stage one value for each sample.

mod control;
mod description;
mod glides;
mod knob;
mod turning;

pub(super) use control::{Control, longest_ramp};
pub(crate) use description::Section;
pub(super) use description::{Effect, Frames, Stage};
pub(crate) use glides::{Glides, Position};
pub use knob::Knob;
pub(super) use knob::{Base, FromBottom, FromCentre, Law, Measure, Ramp};
