//! One entry of the arrangement: a stretch of the song in which a scene plays.

use super::edit::Edit;
use crate::SCENES;

/// A stretch of the song in which a scene plays. All its times are in beats.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Stretch {
    /// The scene, counting from 0.
    pub scene: usize,
    /// Where the stretch begins.
    pub from: f64,
    /// Where the stretch ends, or infinity if it never does.
    pub to: f64,
    /// How long after each beginning the stretch begins again, or 0 if it plays only once.
    pub every: f64,
    /// Where the repeats stop, even in the middle of one, or infinity if they never do.
    pub until: f64,
    /// How long the scene takes to come in, from the beginning of the stretch.
    pub ramp_in: f64,
    /// How long the scene takes to go out, up to the end of the stretch.
    pub ramp_out: f64,
}

impl Stretch {
    /// The least `every`, apart from 0. It is a sixty-fourth note.
    pub const SHORTEST_REPEAT: f64 = 1.0 / 16.0;
    /// The longest ramp.
    pub const LONGEST_RAMP: f64 = 100_000.0;

    /// A stretch that plays `scene` once, with no ramps. Scenes count from 0.
    pub fn new(scene: usize, from: f64, to: f64) -> Self {
        Self { scene, from, to, every: 0.0, until: f64::INFINITY, ramp_in: 0.0, ramp_out: 0.0 }
    }

    /// Whether each number is within its own range, whatever the other numbers are.
    pub(super) fn is_in_range(&self) -> bool {
        let is_time = |time: f64| time.abs() <= Edit::FURTHEST;
        let is_end = |time: f64| is_time(time) || time == f64::INFINITY;
        let is_ramp = |length: f64| (0.0..=Self::LONGEST_RAMP).contains(&length);
        self.scene < SCENES
            && is_time(self.from)
            && is_end(self.to)
            && is_end(self.until)
            && (0.0..=Edit::FURTHEST).contains(&self.every)
            && is_ramp(self.ramp_in)
            && is_ramp(self.ramp_out)
    }
}
