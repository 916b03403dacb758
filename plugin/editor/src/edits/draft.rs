//! The copy of the settings that an action changes.

use std::ops::Range;

use fermata_dsp::settings::{ClockMode, EditError, Edits, Restart};
use fermata_dsp::{Forecast, Settings, Snapshot};

use super::list::EditList;
use crate::session::Session;

/// Why an action was not taken, in words for the user.
pub type Refusal = String;

/// The settings that are being played, to be changed.
#[derive(Clone)]
pub struct Draft {
    pub settings: Box<Settings>,
    snapshot: Snapshot,
}

impl PartialEq for Draft {
    /// Whether they have the same future, wherever the playhead was in it.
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

    /// Some beats in the times that a lane's edits have. A free lane's are put on its steps, since
    /// the song's seconds at a beat are known only to within rounding.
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

/// Why a lane can have no edits, if it cannot.
pub fn unfit(settings: &Settings, lane: usize) -> Option<&'static str> {
    (settings.clock_of(lane).restart != Restart::Timeline).then_some(
        "This lane does not follow the song position, so it cannot be edited. Set its Restart to Timeline.",
    )
}
