//! Cutting, changing and joining one lane's edits.

use std::ops::Range;

use fermata_dsp::settings::Edits;
use fermata_dsp::{Pattern, StepGrid};

use super::piece::Piece;

/// One lane's edits, in order of time. They never overlap.
#[derive(Clone)]
pub(super) struct EditList {
    edits: Vec<Piece>,
    pub grid: StepGrid,
    /// The steps that the lane repeats, if it has a repeat.
    repeated: Option<Range<i64>>,
}

impl EditList {
    /// The edits of `lane`, whose pattern is `pattern`.
    pub fn new(edits: &Edits, lane: usize, pattern: &Pattern) -> Self {
        let edits = edits.with_holds(lane).map(|(edit, holds)| Piece { edit, holds: holds.into() });
        Self { edits: edits.collect(), grid: pattern.grid(), repeated: pattern.repeated_steps() }
    }

    /// The edits as they should be stored: those that change nothing are dropped, and neighbours
    /// with the same effect are joined.
    pub fn edits(&self) -> impl Iterator<Item = Piece> {
        let mut joined: Vec<Piece> = Vec::new();
        for piece in self.edits.iter().map(Piece::tidied).filter(|piece| !piece.is_blank()) {
            if !joined.last_mut().is_some_and(|last| last.join(&piece)) {
                joined.push(piece);
            }
        }
        joined.into_iter().map(|piece| piece.tidied())
    }

    /// Covers `times` with pieces: the existing edits cut to fit, and in each gap an edit that
    /// changes nothing.
    pub fn pieces(&self, times: Range<f64>) -> Vec<Piece> {
        let (mut pieces, mut reached) = (Vec::new(), times.start);
        for piece in self.edits.iter().filter_map(|edit| edit.cut(times.clone(), &self.grid)) {
            let gap = std::mem::replace(&mut reached, piece.to)..piece.from;
            pieces.extend([Piece::blank(gap), piece]);
        }
        pieces.push(Piece::blank(reached..times.end));
        pieces.retain(|piece| piece.from < piece.to);
        pieces
    }

    /// Like [`pieces`](Self::pieces), but where the lane's repeat plays, the pieces are copies of
    /// those in the repeated stretch. An action can then change one pass on its own.
    pub fn shown(&self, times: Range<f64>) -> Vec<Piece> {
        let Some(repeated) = &self.repeated else { return self.pieces(times) };
        let (grid, mut shown) = (&self.grid, Vec::new());
        for piece in self.pieces(times) {
            if piece.overrides_repeat() {
                shown.push(piece);
                continue;
            }
            let Range { start: mut step, end } = piece.steps(grid);
            // Stop once there are more pieces than a patch has room for, since they cannot be
            // stored.
            while step < end && shown.len() <= Edits::MAX {
                let origin = repeated.start
                    + (step - repeated.start).rem_euclid(repeated.end - repeated.start);
                let count = (end - step).min(repeated.end - origin);
                let (by, steps) = (grid.time(step) - grid.time(origin), step - origin);
                // Start at the `hold_time` of `origin`, not at its `time`. If `follow_bars` skips
                // that step, its `time` is the next bar line, which selects a later step.
                let originals = self.pieces(grid.hold_time(origin)..grid.time(origin + count));
                let pass = grid.time(step).max(piece.from)..grid.time(step + count).min(piece.to);
                let copies = originals.iter().map(|original| self.moved(original, by, steps));
                shown.extend(copies.filter_map(|copy| copy.cut(pass.clone(), grid)));
                step += count;
            }
        }
        shown
    }

    /// Whether the lane's repeat would play in place of any part of `piece`.
    pub fn hides(&self, piece: &Piece) -> bool {
        let steps = piece.steps(&self.grid);
        let is_outside = |own: &Range<i64>| steps.start < own.start || own.end < steps.end;
        !piece.overrides_repeat() && self.repeated.as_ref().is_some_and(is_outside)
    }

    /// The pieces in `times` that have an effect, but that the lane's repeat hides.
    pub fn hidden(&self, times: Range<f64>) -> Vec<Piece> {
        let Some(repeated) = &self.repeated else { return Vec::new() };
        let [start, end] = [repeated.start, repeated.end].map(|step| self.grid.time(step));
        let outside = [times.start..times.end.min(start), times.start.max(end)..times.end];
        let pieces = outside.into_iter().flat_map(|times| self.pieces(times));
        pieces.filter(|piece| !piece.is_blank() && self.hides(piece)).collect()
    }

    /// The edits that end where `piece` begins, or begin where it ends. Edits that change nothing
    /// are left out, and so are those with a pin, kept holds or all three seeds.
    pub fn plain_neighbours(&self, piece: &Piece) -> impl Iterator<Item = &Piece> {
        let (from, to) = (piece.from, piece.to);
        let touching = self.edits.iter().filter(move |other| other.to == from || other.from == to);
        touching.filter(|other| !other.is_blank() && !other.overrides_repeat())
    }

    /// Whether [`shown`](Self::shown) copies the repeat's passes in `times` exactly. With
    /// `follow_bars` it may not, because an edit cannot begin on a step that the lane skips, and a
    /// `shift` cannot express a distance that ends among such steps.
    pub fn can_copy_passes(&self, times: Range<f64>) -> bool {
        let Some(repeated) = &self.repeated else { return true };
        let grid = &self.grid;
        let originals = self.pieces(grid.hold_time(repeated.start)..grid.time(repeated.end));
        let is_exact = |copy: &Piece| {
            let steps = copy.steps(grid);
            let origin = repeated.start
                + (steps.start - repeated.start).rem_euclid(repeated.end - repeated.start);
            let origin_end = origin + (steps.end - steps.start);
            steps.is_empty()
                || originals.iter().any(|original| {
                    let own = original.steps(grid);
                    own.contains(&origin)
                        && origin_end <= own.end.min(repeated.end)
                        && steps.start + grid.shift_steps(copy.shift)
                            == origin + grid.shift_steps(original.shift)
                })
        };
        let mut passes = self.pieces(times).into_iter().filter(|piece| !piece.overrides_repeat());
        let count = |piece: &Piece| piece.steps(grid).end - piece.steps(grid).start;
        passes.all(|piece| {
            let copies = self.shown(piece.from..piece.to);
            // Copies that are too many to store are refused later, for lack of room.
            copies.len() > Edits::MAX
                || copies.iter().all(is_exact)
                    && copies.iter().map(count).sum::<i64>() == count(&piece)
        })
    }

    /// Inserts `piece`, and cuts away whatever it overlaps.
    pub fn put(&mut self, piece: Piece) {
        if piece.from < piece.to {
            let grid = &self.grid;
            let part = |times: Range<f64>| {
                self.edits.iter().filter_map(move |other| other.cut(times.clone(), grid))
            };
            let (before, after) =
                (part(f64::NEG_INFINITY..piece.from), part(piece.to..f64::INFINITY));
            self.edits = before.chain([piece]).chain(after).collect();
        }
    }

    /// The edits whose `fade` has an effect. A fade has no effect in an edit whose kept holds cover
    /// it from its start.
    pub fn fading(&self) -> impl Iterator<Item = &Piece> {
        let is_all_kept = |edit: &Piece| edit.holds.first().is_some_and(|hold| hold.at == 0.0);
        self.edits.iter().filter(move |edit| edit.fade > 0.0 && !is_all_kept(edit))
    }

    /// Whether `times` overlaps a fade, whose shape would change if the edit were cut there.
    pub fn fades_within(&self, times: &Range<f64>) -> bool {
        let overlaps = |from: f64, to: f64| from < times.end && times.start < to;
        self.fading().filter(|edit| overlaps(edit.from, edit.to)).any(|edit| {
            edit.fade_in && overlaps(edit.from, edit.from + edit.fade)
                || edit.fade_out && overlaps(edit.to - edit.fade, edit.to)
        })
    }

    /// Returns `piece` moved later, with its shift adjusted so that it still plays the same values.
    /// The distance is given twice: `by` is in the edits' unit of time, and `steps` is the same
    /// distance in whole steps.
    pub fn moved(&self, piece: &Piece, by: f64, steps: i64) -> Piece {
        let grid = &self.grid;
        let mut piece = piece.retimed([grid; 2], by, steps);
        let shift_steps = grid.shift_steps(piece.shift) - steps;
        piece.shift = match piece.shift - by {
            shift if shift_steps != 0 && grid.shift_steps(shift) == shift_steps => shift,
            _ => grid.shift(shift_steps),
        };
        piece
    }
}
