//! The time effect: what each hold of one lane does to the sound.

use super::division::Division;
use crate::choice::growing_choice;

growing_choice! {
    /// What a hold does to the sound.
    TimeAction {
        /// Leaves the sound as it is.
        Dry = "dry",
        /// Loops the start of the hold's audio. The loop is [`Time::grain`] long.
        Repeat = "repeat",
        /// Plays the audio from just before the hold, backward.
        Reverse = "reverse",
        /// Slows down like a tape, and comes to a stop as the hold ends.
        Stop = "stop",
        /// Plays at half speed.
        Half = "half",
        /// Plays earlier audio. It goes back by a random multiple of [`Time::grain`], from one to
        /// eight.
        Shuffle = "shuffle",
    }
}

/// The settings of the time effect. In a preset, their keys begin with `time`. Each action has a
/// weight from 0 to 1, and is picked in proportion to that weight.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Time {
    /// The lane whose holds trigger the actions, counting from 1. 0 turns the effect off.
    pub lane: u8,
    /// The fraction of the holds that have an action, from 0 to 1. The rest are dry.
    pub chance: f64,
    /// The length of audio that the repeat action loops. The shuffle action goes back by a multiple
    /// of this length.
    pub grain: Division,
    /// How likely a hold is to get [`TimeAction::Repeat`], relative to the other actions.
    pub repeat: f64,
    /// How likely a hold is to get [`TimeAction::Reverse`], relative to the other actions.
    pub reverse: f64,
    /// How likely a hold is to get [`TimeAction::Stop`], relative to the other actions.
    pub stop: f64,
    /// How likely a hold is to get [`TimeAction::Half`], relative to the other actions.
    pub half: f64,
    /// How likely a hold is to get [`TimeAction::Shuffle`], relative to the other actions.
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
