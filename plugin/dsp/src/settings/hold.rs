//! What a lane does within each hold.

use crate::choice::growing_choice;

growing_choice! {
    /// A figure that is fitted to the length of a hold.
    HoldShape {
        /// None.
        Flat = "flat",
        /// It falls toward 0.
        Decay = "decay",
        /// It rises or sinks into the next value.
        Swell = "swell",
        /// It overshoots its jump and settles.
        Ring = "ring",
        /// It is struck several times, evenly, with its note and its gate.
        Ratchet = "ratchet",
        /// The same, ever faster and softer.
        Bounce = "bounce",
    }
}

/// The `hold` keys.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct HoldSettings {
    /// The figure.
    pub shape: HoldShape,
    /// From 0 to 1: its depth or, for a ratchet and a bounce, up to eight strokes.
    pub amount: f64,
    /// The share of the holds that have it, from 0 to 1.
    pub chance: f64,
}

impl Default for HoldSettings {
    fn default() -> Self {
        Self { shape: HoldShape::Flat, amount: 0.5, chance: 1.0 }
    }
}
