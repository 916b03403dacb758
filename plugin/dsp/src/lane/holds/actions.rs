//! Which time action each hold plays. Like its value, that is a function of its position.

use super::dice::Dice;
use super::edits::EditedLane;
use crate::math::unit;
use crate::settings::{Time, TimeAction};

/// The odds of each action.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Actions {
    chance: f64,
    weights: [f64; WEIGHED.len()],
}

const WEIGHED: [TimeAction; 5] = {
    use TimeAction::{Half, Repeat, Reverse, Shuffle, Stop};
    [Repeat, Reverse, Stop, Half, Shuffle]
};

/// What one hold does.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Cue {
    pub action: TimeAction,
    /// From 0 to 1: how far back a shuffle goes, of as far as it can.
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

    /// For the hold that begins at `step`. The rhythm seed says whether it acts and the value
    /// seed how, so raising the chance only adds actions. An edit's own action comes first.
    pub(crate) fn cue(&self, lane: &mut EditedLane, step: i64) -> Cue {
        let pinned = lane.section(step).action;
        let whether = Dice::Rhythm.roll(lane, step, b"act when");
        let [which, reach] =
            [b"act what", b"act back"].map(|purpose| Dice::Value.roll(lane, step, purpose));
        let drawn = if whether < self.chance { self.weighed(which) } else { TimeAction::Dry };
        Cue { action: pinned.unwrap_or(drawn), reach }
    }

    fn weighed(&self, draw: f64) -> TimeAction {
        let mut left = draw * self.weights.iter().sum::<f64>();
        let picked = WEIGHED.into_iter().zip(self.weights).find(|&(_, weight)| {
            left -= weight;
            left < 0.0
        });
        picked.map_or(TimeAction::Dry, |(action, _)| action)
    }
}
