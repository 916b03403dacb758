//! The settings of the Walk, Attractor, Life and Euclid sources. The other sources keep their
//! settings in [`generators`](crate::generators) or beside [`LaneSettings`](super::LaneSettings).

use crate::choice::growing_choice;

/// The settings of the Walk source, a random walk. In a preset, their keys begin with `walk`.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Walk {
    /// The typical change in value from one step to the next, up to 0.5.
    pub stride: f64,
    /// How many steps it takes for the walk's value to become unrelated to where it started, up to
    /// 4,096. It is rounded down to a power of two.
    pub span: i32,
}

impl Default for Walk {
    fn default() -> Self {
        Self { stride: 0.08, span: 256 }
    }
}

growing_choice! {
    /// One of the two coordinates of the attractor's point.
    Axis {
        /// The x coordinate.
        X = "x",
        /// The y coordinate.
        Y = "y",
    }
}

/// The settings of the Attractor source, which follows a point that moves chaotically in a plane.
/// In a preset, their keys begin with `attractor`.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Attractor {
    /// The length of a phrase in steps, up to 128. The attractor restarts with each phrase, from
    /// nearly the same point.
    pub steps: i32,
    /// How far apart the attractor's starting points are from phrase to phrase, from 0 to 1. The
    /// further apart they are, the sooner the phrases differ. At 0, every phrase is the same.
    pub nudge: f64,
    /// Which coordinate of the attractor's moving point, x or y, becomes the lane's value.
    pub axis: Axis,
}

impl Default for Attractor {
    fn default() -> Self {
        Self { steps: 32, nudge: 0.6, axis: Axis::X }
    }
}

growing_choice! {
    /// The rule of the cellular automaton. In B3/S23, for example, a cell is born if it has 3
    /// living neighbours, and survives if it has 2 or 3.
    LifeRule {
        /// John Conway's Game of Life, B3/S23: a cell is born with 3 living neighbours, and
        /// survives with 2 or 3.
        Conway = "conway",
        /// Nathan Thompson's Day and Night, B3678/S34678: a cell is born with 3, 6, 7 or 8 living
        /// neighbours, and survives with any of those or with 4.
        DayAndNight = "day-and-night",
    }
}

/// The settings of the Life source, which plays one row of a cellular automaton. In a preset, their
/// keys begin with `life`.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Life {
    /// The rule that decides which cells are born and which survive.
    pub rule: LifeRule,
    /// The row of the automaton's grid that the lane plays, one cell in each step. It is from 1
    /// to 16.
    pub row: u8,
    /// A living cell plays the value 1, and a dead cell's value is multiplied by this in each
    /// generation. It is from 0 to 1.
    pub fade: f64,
    /// How many small clusters of random cells are added in each generation, from 1 to 8.
    pub births: u8,
    /// The automaton restarts from a new random grid after this many generations (at most 64). Each
    /// generation lasts 16 steps.
    pub passes: i32,
}

impl Default for Life {
    fn default() -> Self {
        Self { rule: LifeRule::Conway, row: 1, fade: 0.92, births: 3, passes: 32 }
    }
}

/// The settings of the Euclid source, which jumps in a Euclidean rhythm. In a preset, their keys
/// begin with `euclid`.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Euclid {
    /// The length of the rhythm's cycle, from 1 to 128 steps.
    pub steps: i32,
    /// How many steps of each cycle are pulses, on which the lane jumps. With 0 the lane never
    /// jumps, and with `steps` or more it jumps on every step.
    pub pulses: i32,
    /// How many steps early the pulses and their values are played.
    pub rotate: i32,
}

impl Default for Euclid {
    fn default() -> Self {
        Self { steps: 16, pulses: 5, rotate: 0 }
    }
}
