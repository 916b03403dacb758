//! Where the curve of a lane that plays notes is drawn. A range of values gives the same note, so
//! each hold is moved to the middle of its note's range, and equal notes line up.

use fermata_dsp::settings::{LaneMidi, LaneSettings};

use crate::song::Song;

/// How many steps to search in each direction for the ends of a hold.
const HOLD_REACH_STEPS: u32 = 2048;

/// The notes that a lane picks from, each with an equal share of the values from 0 to 1.
#[derive(Clone, Copy, PartialEq)]
pub struct NoteRows {
    pub count: usize,
}

impl NoteRows {
    pub fn new(midi: &LaneMidi) -> Self {
        Self { count: midi.scale.semitones().len() * usize::from(midi.octaves) + 1 }
    }

    /// The rows of a lane, if it plays notes.
    pub fn of(lane: &LaneSettings) -> Option<Self> {
        lane.has_pitch().then(|| Self::new(&lane.midi))
    }

    /// The value in the middle of the row that `value` is in.
    pub fn centre(self, value: f64) -> f64 {
        let count = self.count as f64;
        // The allowance for rounding errors is the one that the engine makes when it picks a note.
        ((value * count + 1e-12).floor().clamp(0.0, count - 1.0) + 0.5) / count
    }

    /// Where to draw the `value` that `lane` has at `beats`. Moves and figures keep their shapes,
    /// and a move runs from the middle of one row to the middle of the next. A flowing lane has no
    /// holds to line up, and is drawn as it is.
    pub fn height(self, song: &Song, lane: usize, beats: f64, value: f64) -> f64 {
        let forecast = song.piece(beats);
        let (pattern, step) = (forecast.pattern(lane), forecast.step(lane, beats));
        if !pattern.is_stepped_at(step) {
            return value;
        }
        let hold = pattern.hold_within(step, HOLD_REACH_STEPS);
        let own = song.note_value(lane, hold.start, beats);
        if value == own {
            return self.centre(own);
        }
        // A move comes from the hold before, or with a lead goes toward the hold after.
        let is_early = 2.0 * forecast.steps(lane, beats) < (hold.start + hold.end) as f64;
        let sides = if is_early { [hold.start - 1, hold.end] } else { [hold.end, hold.start - 1] };
        let others = sides.map(|step| song.note_value(lane, step, beats));
        let share = |other: f64| (value - own) / (other - own);
        let shift = |value: f64| self.centre(value) - value;
        let moved = match others.into_iter().find(|&other| (0.0..=1.0).contains(&share(other))) {
            Some(other) => shift(own) + share(other) * (shift(other) - shift(own)),
            None => shift(own),
        };
        (value + moved).clamp(0.0, 1.0)
    }
}
