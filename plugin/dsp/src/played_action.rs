//! What the time effect has played, for a plot.

use std::ops::Range;

use crate::settings::TimeAction;

/// A run of samples in which the time effect played one hold's action. A hold may have many runs.
/// Samples are counted from the first that the engine played.
#[doc(hidden)]
#[derive(Debug, Clone, PartialEq)]
pub struct PlayedAction {
    /// The lane that has the hold, counting from 0.
    pub lane: usize,
    /// The action, which is never `Dry`.
    pub action: TimeAction,
    /// The hold's first sample.
    pub hold_start: i64,
    /// The samples of this run.
    pub samples: Range<i64>,
}
