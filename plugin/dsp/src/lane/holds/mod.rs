//! Layer 3: a lane's finished holds, and everything that is decided hold by hold.
//!
//! The earlier layers give a value for each step. This layer splices the edits into those values
//! and applies a clocked link. Neighbouring steps of equal value then make a hold. Holds are not
//! stored: a [`HoldReader`] finds the ends of a hold by searching outward from any step in it.
//! Everything here counts in steps, and knows nothing of samples.
//!
//! | File | Job |
//! |---|---|
//! | [`edits`] | Splices edits into the lane's values |
//! | `leader` | A clocked link, by which another lane decides when this lane jumps |
//! | `lane_holds` | What is stored for a lane, and when its caches are emptied |
//! | `reader` | The value at a step, and the ends of its hold. Start here |
//! | `dice` | Random numbers that belong to a hold |
//! | `velocity` | How hard a hold's notes are played |
//! | `actions` | What a hold does in the time effect |
//! | `figure` | The shape within a hold, such as a decay or a ratchet |
//! | `moves` | The value between steps: the glide from hold to hold, with the figure |
//! | `pattern` | The public [`Pattern`], which answers all of these by step number |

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
