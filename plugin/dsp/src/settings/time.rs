//! The time effect: what each hold of one lane does to the sound.

use super::division::Division;
use crate::choice::growing_choice;

growing_choice! {
    /// What a hold does to the sound.
    TimeAction {
        /// Nothing.
        Dry = "dry",
        /// Repeats its first grain.
        Repeat = "repeat",
        /// Plays what came before it, backward.
        Reverse = "reverse",
        /// Slows like a tape, and stands still on the next jump.
        Stop = "stop",
        /// Plays at half speed.
        Half = "half",
        /// Plays what came some grains earlier.
        Shuffle = "shuffle",
    }
}

/// The `time` keys. Each action is picked in proportion to its weight, from 0 to 1.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Time {
    /// The number of the lane whose holds play it, from 1; 0 is off.
    pub lane: u8,
    /// The share of the holds that are not dry, from 0 to 1.
    pub chance: f64,
    /// The length that is repeated, and that a shuffle moves by.
    pub grain: Division,
    /// The weight of [`TimeAction::Repeat`].
    pub repeat: f64,
    /// The weight of [`TimeAction::Reverse`].
    pub reverse: f64,
    /// The weight of [`TimeAction::Stop`].
    pub stop: f64,
    /// The weight of [`TimeAction::Half`].
    pub half: f64,
    /// The weight of [`TimeAction::Shuffle`].
    pub shuffle: f64,
}

impl Default for Time {
    fn default() -> Self {
        Self {
            lane: 0,
            chance: 0.5,
            grain: Division::SIXTEENTH,
            repeat: 1.0,
            reverse: 0.0,
            stop: 0.0,
            half: 0.0,
            shuffle: 0.0,
        }
    }
}
