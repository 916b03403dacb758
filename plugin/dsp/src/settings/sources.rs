//! The settings of the Walk, Attractor and Life sources, which are Fermata's own. The other sources
//! keep their settings in [`generators`](crate::generators) or beside
//! [`LaneSettings`](super::LaneSettings).

use crate::choice::growing_choice;

/// The settings of the random walk, whose keys begin with `walk`.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Walk {
    /// The typical change in value from one step to the next, up to 0.5.
    pub stride: f64,
    /// How many steps it takes for the walk's value to become unrelated to where it started, up to
    /// 4,096.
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

/// The settings of the chaotic attractor, whose keys begin with `attractor`.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Attractor {
    /// The steps after which the attractor restarts, up to 128. Each such phrase starts from nearly
    /// the same point.
    pub steps: i32,
    /// How far apart the phrases' starting points are, from 0 to 1.
    pub nudge: f64,
    /// Which coordinate the lane plays.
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
        /// John Conway's B3/S23.
        Conway = "conway",
        /// Nathan Thompson's B3678/S34678.
        DayAndNight = "day-and-night",
    }
}

/// The settings of the cellular automaton, whose keys begin with `life`.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Life {
    /// The rule that decides which cells are born and which survive.
    pub rule: LifeRule,
    /// The row that is played, from 1 to 16.
    pub row: u8,
    /// The fraction of its value that a dead cell keeps in each generation, from 0 to 1.
    pub fade: f64,
    /// How many small clusters of random cells are added in each generation, from 1 to 8.
    pub births: u8,
    /// The generations after which the automaton restarts from a new random grid, up to 64.
    pub passes: i32,
}

impl Default for Life {
    fn default() -> Self {
        Self { rule: LifeRule::Conway, row: 1, fade: 0.92, births: 3, passes: 32 }
    }
}
