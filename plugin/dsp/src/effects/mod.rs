//! The audio effects that the lanes modulate.
//!
//! The folders are layers. Each imports only from those above it in this table.
//!
//! | Folder | Holds |
//! |---|---|
//! | [`parts`] | Building blocks: filters, delay lines and ramps |
//! | [`interface`] | What an effect declares and implements, and how its knobs follow the lanes |
//! | [`catalogue`] | The effects themselves. **A new effect goes here** |
//! | [`chain`] | The code that runs the effects in order, and mixes the result with the dry sound |

mod catalogue;
mod chain;
mod interface;
mod parts;

pub use catalogue::KNOBS;
pub(crate) use catalogue::{EFFECTS, KNOB_COUNT};
pub(crate) use chain::{BAND_ROWS, Chain, Gliding};
pub use interface::Knob;
pub(crate) use interface::{Glides, Position, Section};
pub(crate) use parts::fade::{Fade, blend};
