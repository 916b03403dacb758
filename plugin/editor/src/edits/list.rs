//! Cutting, changing and joining one lane's edits.

use std::ops::Range;

use fermata_dsp::StepGrid;
use fermata_dsp::settings::Edit;

/// One lane's edits, in order of time. They never overlap.
pub(super) struct EditList {
    edits: Vec<Edit>,
    pub grid: StepGrid,
}

impl EditList {
    pub fn new(edits: impl Iterator<Item = Edit>, grid: StepGrid) -> Self {
        Self { edits: edits.collect(), grid }
    }

    /// The edits as they should be stored: those that change nothing are dropped, and neighbours
    /// with the same effect are joined.
    pub fn edits(&self) -> impl Iterator<Item = Edit> {
        let mut joined: Vec<Edit> = Vec::new();
        for edit in
            self.edits.iter().filter(|edit| effect_of(edit) != effect_of(&Edit::new(0.0, 0.0)))
        {
            match joined.last_mut() {
                Some(last) if continues(last, edit) => {
                    (last.to, last.fade_out) = (edit.to, edit.fade_out);
                }
                _ => joined.push(*edit),
            }
        }
        joined.into_iter()
    }

    /// Covers `times` with pieces: the existing edits cut to fit, and in each gap an edit that
    /// changes nothing.
    pub fn pieces(&self, times: Range<f64>) -> Vec<Edit> {
        let (mut pieces, mut reached) = (Vec::new(), times.start);
        for edit in self.edits.iter().filter_map(|edit| cut(edit, times.clone())) {
            pieces.extend([Edit::new(reached, edit.from), edit]);
            reached = edit.to;
        }
        pieces.push(Edit::new(reached, times.end));
        pieces.retain(|piece| piece.from < piece.to);
        pieces
    }

    /// Inserts `edit`, and cuts away whatever it overlaps.
    pub fn put(&mut self, edit: Edit) {
        if edit.from < edit.to {
            let part = |times: Range<f64>| {
                self.edits.iter().filter_map(move |other| cut(other, times.clone()))
            };
            let (before, after) =
                (part(f64::NEG_INFINITY..edit.from), part(edit.to..f64::INFINITY));
            self.edits = before.chain([edit]).chain(after).collect();
        }
    }

    pub fn change(&mut self, times: Range<f64>, mut change: impl FnMut(&mut Edit)) {
        for mut piece in self.pieces(times) {
            change(&mut piece);
            self.put(piece);
        }
    }

    /// Whether `times` overlaps a fade, whose shape would change if the edit were cut there.
    pub fn fades_within(&self, times: &Range<f64>) -> bool {
        let overlaps = |from: f64, to: f64| from < times.end && times.start < to;
        self.edits.iter().filter(|edit| edit.fade > 0.0 && overlaps(edit.from, edit.to)).any(
            |edit| {
                edit.fade_in && overlaps(edit.from, edit.from + edit.fade)
                    || edit.fade_out && overlaps(edit.to - edit.fade, edit.to)
            },
        )
    }

    /// Returns `piece` moved later, with its shift adjusted so that it still plays the same values.
    /// The distance is given twice: `by` is in the edits' unit of time, and `steps` is the same
    /// distance in whole steps.
    pub fn moved(&self, mut piece: Edit, by: f64, steps: i64) -> Edit {
        let grid = &self.grid;
        let time = |time: f64| match grid.first_step(time) {
            i64::MAX => time,
            step => at_step(grid, time + by, step + steps),
        };
        (piece.from, piece.to) = (time(piece.from), time(piece.to));
        let shift_steps = grid.shift_steps(piece.shift) - steps;
        piece.shift = match piece.shift - by {
            shift if shift_steps != 0 && grid.shift_steps(shift) == shift_steps => shift,
            _ => grid.shift(shift_steps),
        };
        piece
    }
}

/// A time at which an edit begins with `step`. That is `time` if possible, which keeps round
/// numbers round, and otherwise the step's own time.
pub(super) fn at_step(grid: &StepGrid, time: f64, step: i64) -> f64 {
    if grid.first_step(time) == step { time } else { grid.time(step) }
}

/// The part of `edit` within `times`. An end that has been cut loses its fade.
fn cut(edit: &Edit, times: Range<f64>) -> Option<Edit> {
    let mut part = *edit;
    (part.from, part.to) = (edit.from.max(times.start), edit.to.min(times.end));
    if edit.fade > 0.0 {
        part.fade_in &= part.from == edit.from;
        part.fade_out &= part.to == edit.to;
    }
    (part.from < part.to).then_some(part)
}

/// An edit without its times and fades, for comparing what two edits do.
fn effect_of(edit: &Edit) -> Edit {
    let mut effect = *edit;
    (effect.from, effect.to, effect.fade, effect.fade_in, effect.fade_out) =
        (0.0, 0.0, 0.0, true, true);
    effect
}

/// Whether two edits can be joined into one without changing what is played.
fn continues(earlier: &Edit, later: &Edit) -> bool {
    let fades_between = earlier.fade > 0.0 && (earlier.fade_out || later.fade_in);
    (earlier.to, earlier.fade, effect_of(earlier)) == (later.from, later.fade, effect_of(later))
        && !fades_between
}
