//! Keep: records the holds that a lane plays, so that no later change of its pattern alters them.

use std::ops::Range;

use fermata_dsp::Pattern;
use fermata_dsp::settings::{Edits, KeptHold};

use super::draft::{Draft, Refusal};
use super::list::EditList;
use super::piece::Piece;

pub(super) const OFF_THE_BARS: &str = "Nothing was kept, because these bars of the loop cannot be recorded exactly with Follow Bars on. Release the loop first.";

/// How much of a lane Keep has kept.
#[derive(Clone, Copy, PartialEq)]
pub enum Kept {
    Holds,
    /// Only the seeds were kept, because the lane's source is a flowing one and so has no holds to
    /// record.
    SeedsOfAFlowingLane,
    /// Only the seeds were kept, because the patch has no room for the holds.
    SeedsForLackOfRoom,
}

impl Draft {
    /// Keeps what the lane plays in `beats`, including the whole of any hold that crosses either
    /// end. The lane sounds the same afterwards.
    pub fn keep(&mut self, lane: usize, beats: &Range<f64>) -> Result<Kept, Refusal> {
        let mut times = self.widened(lane, beats);
        // Stop where a scene switches, because this draft's holds are not played beyond there.
        let time_at = |beats: f64| self.times(lane, &(beats..beats)).start;
        if self.within.start.is_finite() {
            times.start = times.start.max(time_at(self.within.start));
        }
        if self.within.end.is_finite() {
            times.end = times.end.min(time_at(self.within.end));
        }
        if !self.list(lane).can_copy_passes(times.clone()) {
            return Err(OFF_THE_BARS.to_owned());
        }
        self.keep_times(lane, times)
    }

    /// Whether [`keep`](Self::keep) has nothing to add in `beats`.
    pub fn is_kept(&self, lane: usize, beats: &Range<f64>) -> bool {
        let (list, flows) = (self.list(lane), !self.settings.lanes[lane].is_stepped());
        let is_kept = |piece: &Piece| piece.keeps_seeds() && (flows || !piece.holds.is_empty());
        let pieces = list.shown(self.times(lane, beats));
        let mut heard =
            pieces.iter().filter(|piece| !piece.steps(&list.grid).is_empty()).peekable();
        heard.peek().is_some() && heard.all(is_kept)
    }

    /// Keeps the holds and the seeds in exactly these `times`. Keeps only the seeds if the lane is
    /// flowing, or if the patch has no room for the holds.
    pub(super) fn keep_times(&mut self, lane: usize, times: Range<f64>) -> Result<Kept, Refusal> {
        let is_stepped = self.settings.lanes[lane].is_stepped();
        if is_stepped && let Some(pieces) = self.recorded(lane, times.clone(), false) {
            let (mut draft, mut list) = (self.clone(), self.list(lane));
            pieces.into_iter().for_each(|piece| list.put(piece));
            if draft.store(lane, &list).is_ok() {
                *self = draft;
                return Ok(Kept::Holds);
            }
        }
        let mut list = self.list(lane);
        self.with_seeds(lane, times).into_iter().for_each(|piece| list.put(piece));
        self.store(lane, &list)?;
        Ok(if is_stepped { Kept::SeedsForLackOfRoom } else { Kept::SeedsOfAFlowingLane })
    }

    /// Records the holds that a stepped lane plays in `times`, and returns them as pieces. Returns
    /// `None` if there are more new holds than a patch can have. Holds that are already kept are
    /// recorded again only if `afresh` is true.
    pub(super) fn recorded(
        &self,
        lane: usize,
        times: Range<f64>,
        afresh: bool,
    ) -> Option<Vec<Piece>> {
        let (forecast, mut pieces) = (self.forecast(), self.with_seeds(lane, times));
        let (list, mut room) = (self.list(lane), Edits::MAX_HOLDS);
        for piece in &mut pieces {
            // Kept holds that the piece has only copied from a repeat are recorded again.
            if afresh
                || list.pieces(piece.from..piece.to).iter().all(|stored| stored.holds.is_empty())
            {
                piece.holds.clear();
            }
            record(piece, forecast.pattern(lane), &mut room)?;
        }
        Some(pieces)
    }

    /// The pieces that play in `times`, each with all three seeds.
    fn with_seeds(&self, lane: usize, times: Range<f64>) -> Vec<Piece> {
        let list = self.list(lane);
        let mut pieces = list.shown(times);
        // A piece in which no step begins plays nothing, so it is not worth an edit.
        pieces.retain(|piece| !piece.steps(&list.grid).is_empty());
        pieces.iter_mut().for_each(|piece| self.keep_seeds(lane, piece));
        pieces
    }

    /// Converts `beats` to the lane's times, and widens them so that neither end cuts a hold or a
    /// fade. Widening to a whole hold stops at the edge of any other edit.
    fn widened(&self, lane: usize, beats: &Range<f64>) -> Range<f64> {
        let (forecast, list, times) = (self.forecast(), self.list(lane), self.times(lane, beats));
        let (pattern, grid) = (forecast.pattern(lane), &list.grid);
        let audible = self.settings.edits.audible(lane);
        let edits = Vec::from_iter(
            audible.map(|(edit, _)| grid.first_step(edit.from)..grid.first_step(edit.to)),
        );
        let fades = fades(&list, self.settings.clock_lane(lane) != lane);

        // The selection may begin part of the way through a step.
        let first = grid.first_step(times.start).min(forecast.step(lane, beats.start));
        let end = grid.first_step(times.end).max(first + 1);
        // If the search does not find a hold's start or end, the hold may be endless. It is then
        // cut at the selection's edge, where a tie joins it to the part that is not kept.
        let hold_start =
            Some(pattern.hold(first)).filter(|hold| !hold.open_start).map(|hold| hold.start);
        let hold_end =
            Some(pattern.hold(end - 1)).filter(|hold| !hold.open_end).map(|hold| hold.end);
        let earlier = edits.iter().map(|edit| edit.end).filter(|&step| step <= first);
        let later = edits.iter().map(|edit| edit.start).filter(|&step| step >= end);
        let mut steps = earlier.fold(hold_start.unwrap_or(first), i64::max)
            ..later.fold(hold_end.unwrap_or(end), i64::min);
        loop {
            // An edit cannot begin or end among the steps that `follow_bars` skips at a bar line,
            // so widen the range to include all of them.
            let mut wider = grid.first_step(grid.hold_time(steps.start)).min(steps.start)
                ..grid.first_step(grid.time(steps.end)).max(steps.end);
            for fade in &fades {
                let cuts = |step: i64| fade.start < step && step < fade.end;
                wider.start = if cuts(wider.start) { fade.start } else { wider.start };
                wider.end = if cuts(wider.end) { fade.end } else { wider.end };
            }
            if wider == std::mem::replace(&mut steps, wider.clone()) {
                break;
            }
        }
        let time = |step: i64, old: f64| {
            if grid.first_step(old) == step { old } else { grid.hold_time(step) }
        };
        time(steps.start, times.start)..time(steps.end, times.end)
    }
}

/// The stretches of steps that cannot be cut without changing a fade. In a clocked lane, the
/// stretch is the whole edit, because such a lane reads its fade at the step where its leader last
/// jumped.
fn fades(list: &EditList, is_clocked: bool) -> Vec<Range<i64>> {
    let mut fades = Vec::new();
    for edit in list.fading() {
        let Range { start, end } = edit.steps(&list.grid);
        let length = match is_clocked && end < i64::MAX {
            true => end - start,
            false => (edit.fade * list.grid.rate()).ceil() as i64,
        };
        fades.extend(edit.fade_in.then(|| start..end.min(start + length)));
        fades.extend((edit.fade_out && end < i64::MAX).then(|| start.max(end - length)..end));
    }
    fades
}

/// Gives `piece` the holds that `pattern` plays in it, and subtracts their number from `room`.
/// Holds that the piece has already kept stay as they are. Returns `None` if the room runs out.
fn record(piece: &mut Piece, pattern: &Pattern, room: &mut usize) -> Option<()> {
    let grid = pattern.grid();
    let steps = piece.steps(&grid);
    let until = piece.holds.first().map_or(steps.end, |hold| piece.step_of(hold, &grid));
    let (mut holds, mut step) = (Vec::new(), steps.start);
    while step < until {
        if step == steps.start || pattern.changed(step) {
            *room = room.checked_sub(1)?;
            let at = if step == steps.start { 0.0 } else { grid.hold_time(step) - piece.from };
            holds.push(KeptHold::new(at, pattern.before_range(step)));
        }
        step = pattern.hold(step).end;
    }
    if holds.is_empty() {
        return Some(());
    }
    piece.tie_in = !pattern.changed(steps.start);
    if piece.holds.is_empty() {
        piece.tie_out = !pattern.changed(steps.end);
    }
    // A pinned value would override the kept holds. If the pin fades, the holds have recorded that
    // fade, so the pin is removed to let them play.
    if piece.value.is_some_and(|pin| holds.iter().any(|hold| hold.value != pin)) {
        piece.value = None;
    }
    piece.holds.splice(..0, holds);
    Some(())
}
