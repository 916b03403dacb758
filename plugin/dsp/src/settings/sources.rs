//! The settings of the sources that are Fermata's own.

use crate::choice::growing_choice;

/// The `walk` keys.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Walk {
    /// The usual size of a step, up to 0.5.
    pub stride: f64,
    /// Steps between values that have nothing to do with each other, up to 4,096.
    pub span: i32,
}

impl Default for Walk {
    fn default() -> Self {
        Self { stride: 0.08, span: 256 }
    }
}

growing_choice! {
    /// One of the attractor's two values.
    Axis {
        /// The first.
        X = "x",
        /// The second.
        Y = "y",
    }
}

/// The `attractor` keys.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Attractor {
    /// The length of a phrase, up to 128.
    pub steps: i32,
    /// How far apart the phrases start, from 0 to 1.
    pub nudge: f64,
    /// Which value is played.
    pub axis: Axis,
}

impl Default for Attractor {
    fn default() -> Self {
        Self { steps: 32, nudge: 0.6, axis: Axis::X }
    }
}

growing_choice! {
    /// How many living neighbours bear a cell, and how many keep it alive.
    LifeRule {
        /// John Conway's B3/S23.
        Conway = "conway",
        /// Nathan Thompson's B3678/S34678.
        DayAndNight = "day-and-night",
    }
}

/// The `life` keys.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Life {
    /// Which cells live.
    pub rule: LifeRule,
    /// The row that is played, from 1 to 16.
    pub row: u8,
    /// What a dead cell keeps of its value with each generation, from 0 to 1.
    pub fade: f64,
    /// Patches sown in each generation, from 1 to 8.
    pub births: u8,
    /// Generations after which it starts afresh, up to 64.
    pub passes: i32,
}

impl Default for Life {
    fn default() -> Self {
        Self { rule: LifeRule::Conway, row: 1, fade: 0.92, births: 3, passes: 32 }
    }
}
