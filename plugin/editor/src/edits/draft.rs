//! The copy of the settings that an action changes.

use std::ops::Range;

use fermata_dsp::scenes::{self, Weights};
use fermata_dsp::settings::{ClockMode, Edit, EditError, Edits, Restart};
use fermata_dsp::{Forecast, Settings, Snapshot};

use super::list::EditList;
use super::piece::Piece;
use crate::session::Session;

/// Why an action was not taken, in words for the user.
pub type Refusal = String;

pub(super) const WHOLE_SONG: Range<f64> = f64::NEG_INFINITY..f64::INFINITY;

/// A copy of the settings that are being played, which an action can change without affecting the
/// patch.
#[derive(Clone)]
pub struct Draft {
    pub settings: Box<Settings>,
    pub(super) snapshot: Snapshot,
    /// The beats in which the lane that is being edited plays with these settings. Beyond them, a
    /// scene gives it other holds.
    pub(super) within: Range<f64>,
}

impl PartialEq for Draft {
    /// Two drafts are equal if they would play the same song. The playhead's position is ignored.
    fn eq(&self, other: &Self) -> bool {
        let song = |at: &Snapshot| (at.tempo, at.sample_rate, at.bars);
        self.settings == other.settings && song(&self.snapshot) == song(&other.snapshot)
    }
}

impl Draft {
    /// A draft of the knobs' own settings, with no scene applied.
    pub fn new(session: &Session) -> Self {
        Self::of(session, Box::new(scenes::played(&session.song, &Weights::default())))
    }

    /// A draft of the settings that play at `beats`, with the scenes that apply there.
    pub fn at(session: &Session, beats: f64) -> Self {
        Self::of(session, session.played_at(beats))
    }

    fn of(session: &Session, mut settings: Box<Settings>) -> Self {
        settings.edits.assign(&session.knobs().edits);
        Self { settings, snapshot: session.live.snapshot, within: WHOLE_SONG }
    }

    pub fn forecast(&self) -> Forecast {
        Forecast::new(&self.settings, &self.snapshot)
    }

    pub(super) fn list(&self, lane: usize) -> EditList {
        EditList::new(&self.settings.edits, lane, self.forecast().pattern(lane))
    }

    pub(super) fn store(&mut self, lane: usize, list: &EditList) -> Result<(), Refusal> {
        let edits = &mut self.settings.edits;
        edits.clear(lane);
        let insert = |piece: Piece| edits.insert_with_holds(lane, piece.edit, &piece.holds);
        list.edits().try_for_each(insert).map_err(refusal)
    }

    /// Fills in each of the three seeds that `edit` does not set, with the patch's or the lane's
    /// present seed.
    pub(super) fn keep_seeds(&self, lane: usize, edit: &mut Edit) {
        edit.seed.get_or_insert(self.settings.seed);
        edit.rhythm_seed.get_or_insert(self.settings.lanes[lane].rhythm_seed);
        edit.value_seed.get_or_insert(self.settings.lanes[lane].value_seed);
    }

    /// Converts beats to the unit of a lane's edits: beats for a synced lane, and seconds for a
    /// free one. For a free lane, each end is moved to the first step that begins at or after it,
    /// with a small allowance for the rounding errors of the conversion.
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

pub(super) fn refusal(error: EditError) -> Refusal {
    let no_room = |most: usize, what: &str| {
        format!(
            "Nothing was changed, because a patch can have at most {most} {what}. Clear some first."
        )
    };
    match error {
        EditError::Full => no_room(Edits::MAX, "edits"),
        EditError::TooManyHolds => no_room(Edits::MAX_HOLDS, "kept holds"),
        error => format!("Nothing was changed, because the edit is not valid: {error}."),
    }
}

/// Whether a lane has any edit, or a repeat.
pub fn has_any(settings: &Settings, lane: usize) -> bool {
    settings.edits.of_lane(lane).len() > 0 || settings.edits.repeat(lane).is_some()
}

/// If a lane cannot be edited, returns the reason in words for the user.
pub fn unfit(settings: &Settings, lane: usize) -> Option<&'static str> {
    (settings.clock_of(lane).restart != Restart::Timeline).then_some(
        "This lane does not follow the song position, so it cannot be edited. Set its Restart to Timeline.",
    )
}
