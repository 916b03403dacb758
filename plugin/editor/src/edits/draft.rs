//! The copy of the settings that an action changes.

use std::ops::Range;

use fermata_dsp::settings::{ClockMode, EditError, Edits, Restart};
use fermata_dsp::{Forecast, Settings, Snapshot};

use super::list::EditList;
use crate::session::Session;

/// Why an action was not taken, in words for the user.
pub type Refusal = String;

/// A copy of the settings that are being played, which an action can change without affecting the
/// patch.
#[derive(Clone)]
pub struct Draft {
    pub settings: Box<Settings>,
    snapshot: Snapshot,
}

impl PartialEq for Draft {
    /// Two drafts are equal if they would play the same song. The playhead's position is ignored.
    fn eq(&self, other: &Self) -> bool {
        let song = |at: &Snapshot| (at.tempo, at.sample_rate, at.bars);
        self.settings == other.settings && song(&self.snapshot) == song(&other.snapshot)
    }
}

impl Draft {
    pub fn new(session: &Session) -> Self {
        let mut settings = Box::new(session.modulated);
        settings.edits.assign(&session.settings().edits);
        Self { settings, snapshot: session.live.snapshot }
    }

    pub fn forecast(&self) -> Forecast {
        Forecast::new(&self.settings, &self.snapshot)
    }

    pub(super) fn list(&self, lane: usize) -> EditList {
        EditList::new(self.settings.edits.of_lane(lane), self.forecast().pattern(lane).grid())
    }

    pub(super) fn store(&mut self, lane: usize, list: &EditList) -> Result<(), Refusal> {
        self.settings.edits.clear(lane);
        let stored = list.edits().try_for_each(|edit| self.settings.edits.insert(lane, edit));
        stored.map_err(|error| match error {
            EditError::Full => format!(
                "Nothing was changed, because a patch can have at most {} edits. Clear some first.",
                Edits::MAX
            ),
            error => format!("Nothing was changed, because the edit is not valid: {error}."),
        })
    }

    /// Converts beats to the unit of a lane's edits: beats for a synced lane, and seconds for a
    /// free one. A free lane's times are moved onto its steps, because converting beats to seconds
    /// has rounding errors.
    pub(super) fn times(&self, lane: usize, beats: &Range<f64>) -> Range<f64> {
        if self.settings.clock_of(lane).clock == ClockMode::Sync {
            return beats.clone();
        }
        let forecast = self.forecast();
        let first_step = |beats: f64| (forecast.steps(lane, beats) - 1e-3).ceil() as i64;
        let grid = forecast.pattern(lane).grid();
        grid.time(first_step(beats.start))..grid.time(first_step(beats.end))
    }
}

/// If a lane cannot be edited, returns the reason in words for the user.
pub fn unfit(settings: &Settings, lane: usize) -> Option<&'static str> {
    (settings.clock_of(lane).restart != Restart::Timeline).then_some(
        "This lane does not follow the song position, so it cannot be edited. Set its Restart to Timeline.",
    )
}
