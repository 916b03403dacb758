//! Which time action each hold plays. Like the hold's value, the action depends only on its
//! position.

use super::dice::Dice;
use super::edits::EditedLane;
use crate::math::unit;
use crate::settings::{Time, TimeAction};

/// The settings that pick each hold's action in the time effect: the chance that a hold has any
/// action, and how likely each action is relative to the others.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Actions {
    chance: f64,
    weights: [f64; WEIGHED.len()],
}

const WEIGHED: [TimeAction; 5] = {
    use TimeAction::{Half, Repeat, Reverse, Shuffle, Stop};
    [Repeat, Reverse, Stop, Half, Shuffle]
};

/// What the time effect does during one hold.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Cue {
    pub action: TimeAction,
    /// For the shuffle action, how far back in the recent audio to play from, as a share from 0 to
    /// 1 of the furthest that a shuffle can go.
    pub reach: f64,
}

impl Cue {
    pub const DRY: Self = Self { action: TimeAction::Dry, reach: 0.0 };
}

impl Actions {
    pub fn new(time: &Time) -> Self {
        let weights = [time.repeat, time.reverse, time.stop, time.half, time.shuffle];
        Self { chance: unit(time.chance), weights: weights.map(unit) }
    }

    /// Decides what the time effect does during the hold that begins at `step`. The rhythm seed
    /// decides whether the hold has an action, and the value seed decides which. So raising the
    /// chance adds actions without changing the existing ones. An action that an edit pins
    /// overrides both choices.
    pub(crate) fn cue(&self, lane: &mut EditedLane, step: i64) -> Cue {
        let pinned = lane.section(step).action;
        let whether = Dice::Rhythm.roll(lane, step, b"act when");
        let [which, reach] =
            [b"act what", b"act back"].map(|purpose| Dice::Value.roll(lane, step, purpose));
        let drawn = if whether < self.chance { self.weighed(which) } else { TimeAction::Dry };
        Cue { action: pinned.unwrap_or(drawn), reach }
    }

    /// Picks an action by its weight, given a random `draw` in 0..1.
    fn weighed(&self, draw: f64) -> TimeAction {
        let mut left = draw * self.weights.iter().sum::<f64>();
        let picked = WEIGHED.into_iter().zip(self.weights).find(|&(_, weight)| {
            left -= weight;
            left < 0.0
        });
        picked.map_or(TimeAction::Dry, |(action, _)| action)
    }
}
