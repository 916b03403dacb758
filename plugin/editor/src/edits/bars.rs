//! Moves the lanes to match bars that were inserted into the song or removed from it. No host
//! reports such a change to a plugin, so the user must press Insert bars or Remove bars.

use std::ops::Range;

use fermata_dsp::settings::{ClockMode, Edit};

use super::draft::{Draft, Refusal};
use super::list::{EditList, at_step};
use crate::handles::lane;

/// The user is told if a lane ends up further than this from its exact place.
const NOTICED_STEPS: f64 = 0.01;

impl Draft {
    /// Moves a lane's pattern and edits by the length of `beats`. For inserted bars, everything
    /// from their start moves later. For removed bars, everything after their end moves earlier.
    ///
    /// Returns whether the move was exact, rather than rounded to a whole step. A clocked lane must
    /// be moved before the lane that clocks it.
    pub fn move_song(
        &mut self,
        lane: usize,
        beats: &Range<f64>,
        are_removed: bool,
    ) -> Result<bool, Refusal> {
        let (forecast, own) = (self.forecast(), *self.settings.clock_of(lane));
        let (mut list, times) = (self.list(lane), self.times(lane, beats));
        let (way, moves_from) = if are_removed { (-1.0, times.end) } else { (1.0, times.start) };
        let steps = way * (forecast.steps(lane, beats.end) - forecast.steps(lane, beats.start));
        let by = match own.clock {
            ClockMode::Sync => way * (beats.end - beats.start),
            ClockMode::Free => steps / list.grid.rate(),
        };
        let later = list.pieces(moves_from..f64::INFINITY);
        list.put(Edit::new(times.start, f64::INFINITY));

        // At the start of the song, changing the lane's offset has the same effect. That is better,
        // because an offset can move by part of a step and uses up no edit.
        let offset = lane::OFFSET.of(lane).snap(own.offset - steps);
        if beats.start <= 0.0 && (offset - (own.offset - steps)).abs() < NOTICED_STEPS {
            let (old_grid, clock_lane) = (list.grid, self.settings.clock_lane(lane));
            self.settings.lanes[clock_lane].offset = offset;
            list = EditList::new(list.edits(), self.list(lane).grid);
            if clock_lane != lane {
                self.settings.lanes[clock_lane].offset = own.offset;
            }
            for mut piece in later {
                let time = |time: f64| at_step(&list.grid, time + by, old_grid.first_step(time));
                (piece.from, piece.to) = (time(piece.from), time(piece.to));
                list.put(piece);
            }
            return self.store(lane, &list).map(|()| true);
        }
        for piece in later {
            list.put(list.moved(piece, by, steps.round() as i64));
        }
        self.store(lane, &list).map(|()| (steps - steps.round()).abs() < NOTICED_STEPS)
    }
}
