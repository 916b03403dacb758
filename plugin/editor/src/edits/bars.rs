//! Moves the lanes to match bars that were inserted into the song or removed from it. No host
//! reports such a change to a plugin, so the user must press Insert bars or Remove bars.

use std::ops::Range;

use fermata_dsp::settings::ClockMode;

use super::draft::{Draft, Refusal, refusal};
use super::piece::Piece;
use crate::handles::lane;

/// A lane that ends up less than this many steps from its exact place counts as moved exactly. For
/// a larger error, the user is told that the move was rounded.
const NOTICED_STEPS: f64 = 0.01;

/// How well a lane matches the song after bars were inserted or removed.
#[derive(Clone, Copy)]
pub struct Moved {
    /// False if the move was rounded to a whole step.
    pub is_exact: bool,
    /// Whether some passes of the lane's repeat no longer line up with the bars that they played
    /// in. The passes follow each other without a gap through the whole song, so this can happen
    /// when the inserted or removed bars are not a whole number of passes, or lie inside the
    /// repeated stretch.
    pub has_stray_passes: bool,
}

impl Draft {
    /// Moves a lane's pattern, edits and repeat by the length of `beats`. For inserted bars,
    /// everything from their start moves later. For removed bars, everything after their end moves
    /// earlier.
    ///
    /// A clocked lane must be moved before the lane that clocks it.
    pub fn move_song(
        &mut self,
        lane: usize,
        beats: &Range<f64>,
        are_removed: bool,
    ) -> Result<Moved, Refusal> {
        let (forecast, own) = (self.forecast(), *self.settings.clock_of(lane));
        let (mut list, times) = (self.list(lane), self.times(lane, beats));
        let (way, moves_from) = if are_removed { (-1.0, times.end) } else { (1.0, times.start) };
        let steps = way * (forecast.steps(lane, beats.end) - forecast.steps(lane, beats.start));
        let by = match own.clock {
            ClockMode::Sync => way * (beats.end - beats.start),
            ClockMode::Free => steps / list.grid.rate(),
        };
        let later = list.pieces(moves_from..f64::INFINITY);
        list.put(Piece::blank(times.start..f64::INFINITY));
        let repeat = self.settings.edits.repeat(lane);

        // If the bars are at the start of the song, the whole pattern moves, so change the lane's
        // offset and do not add an edit that shifts the pattern. An offset can move by part of a
        // step, and does not use up one of the patch's limited number of edits.
        let offset = lane::OFFSET.of(lane).snap(own.offset - steps);
        let by_offset = beats.start <= 0.0 && (offset - (own.offset - steps)).abs() < NOTICED_STEPS;
        let (old_grid, whole_steps) = (list.grid, if by_offset { 0 } else { steps.round() as i64 });
        if by_offset {
            let clock_lane = self.settings.clock_lane(lane);
            self.settings.lanes[clock_lane].offset = offset;
            list.grid = self.list(lane).grid;
            if clock_lane != lane {
                self.settings.lanes[clock_lane].offset = own.offset;
            }
        }
        let grids = [&old_grid, &{ list.grid }];
        for piece in &later {
            list.put(match by_offset {
                true => piece.retimed(grids, by, 0),
                false => list.moved(piece, by, whole_steps),
            });
        }
        let mut has_stray_passes = false;
        if let Some(repeat) = repeat {
            let moved = Piece::blank(repeat.clone()).retimed(grids, by, whole_steps);
            let is_later = repeat.start >= moves_from;
            let is_cut = !is_later && repeat.end > times.start;
            let length = old_grid.first_step(repeat.end) - old_grid.first_step(repeat.start);
            let is_whole_passes = length == 0 || steps.round() as i64 % length == 0;
            has_stray_passes = is_cut || !(is_whole_passes || is_later && beats.start <= 0.0);

            // The repeated stretch grows or shrinks with its bars. If all its bars have been
            // removed, the stretch is left unchanged.
            let start = if is_later { moved.from } else { repeat.start.min(times.start) };
            let end = if repeat.end > moves_from { moved.to } else { repeat.end.min(times.start) };
            if start < end {
                self.settings.edits.set_repeat(lane, Some(start..end)).map_err(refusal)?;
            }
        }
        let is_exact = by_offset || (steps - steps.round()).abs() < NOTICED_STEPS;
        self.store(lane, &list).map(|()| Moved { is_exact, has_stray_passes })
    }
}
