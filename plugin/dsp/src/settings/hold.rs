//! What a lane does within each hold.

use crate::choice::growing_choice;

growing_choice! {
    /// A figure: a shape that the lane's value follows within a hold, stretched to fit the hold's
    /// length.
    HoldShape {
        /// No figure.
        Flat = "flat",
        /// The value falls toward 0.
        Decay = "decay",
        /// The value rises or sinks into the next hold's value.
        Swell = "swell",
        /// The value overshoots its jump, and then settles.
        Ring = "ring",
        /// The hold is struck several times at even intervals. Each stroke repeats its note and its
        /// gate.
        Ratchet = "ratchet",
        /// The hold is struck several times, and the strokes get faster and softer, like a bouncing
        /// ball. Each stroke repeats the hold's note and its gate.
        Bounce = "bounce",
    }
}

/// The settings of a lane's figure. In a preset, their keys begin with `hold`.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct HoldSettings {
    /// The figure.
    pub shape: HoldShape,
    /// How strongly the figure changes the value, from 0 to 1. For a ratchet or a bounce, this sets
    /// the number of strokes instead, from one to eight.
    pub amount: f64,
    /// The fraction of the holds that have the figure, from 0 to 1.
    pub chance: f64,
}

impl Default for HoldSettings {
    fn default() -> Self {
        Self { shape: HoldShape::Flat, amount: 0.5, chance: 1.0 }
    }
}
