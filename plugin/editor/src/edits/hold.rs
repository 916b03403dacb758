//! The actions on a single hold: pin, re-roll, rest, tie and release.

use std::ops::Range;

use fermata_dsp::settings::{Edit, LaneSettings};

use super::draft::{Draft, Refusal, unfit};
use super::list::EditList;
use super::piece::Piece;

/// A pinned value that snaps to nothing else is rounded to a multiple of 1 / `PARTS`, so that it is
/// easy to read in a preset.
const PARTS: f64 = 10_000.0;

/// The steps of a lane that the user edits as one hold. They are a whole hold, or a part of one if
/// the hold is partly pinned or very long.
#[derive(Clone, PartialEq)]
pub struct LaneHold {
    pub lane: usize,
    pub steps: Range<i64>,
    /// The value from 0 to 1, before the lane's Min and Max are applied.
    pub value: f64,
}

impl Draft {
    /// The edits that play during a hold, cut to fit it. A part of the hold that has no edit gets
    /// an edit that changes nothing.
    pub fn under(&self, hold: &LaneHold) -> Vec<Edit> {
        let list = self.list(hold.lane);
        let pieces = list.shown(list.grid.time(hold.steps.start)..list.grid.time(hold.steps.end));
        pieces.into_iter().map(|piece| piece.edit).collect()
    }

    /// Pins the hold at the value nearest to `value` that the lane's bank, levels or scale allow.
    /// If the hold already plays that value or note, nothing changes.
    pub fn pin(&mut self, hold: &LaneHold, value: f64) -> Result<(), Refusal> {
        let own = &self.settings.lanes[hold.lane];
        let mut value = snapped(own, value);
        if value == hold.value || own.has_pitch() && note(own, value) == note(own, hold.value) {
            return Ok(());
        }
        if !has_list(own) {
            // A hold with the same value as its neighbour would merge with it and lose its note, so
            // move the value slightly.
            let forecast = self.forecast();
            let neighbours = [hold.steps.start - 1, hold.steps.end];
            let neighbours = neighbours.map(|step| forecast.pattern(hold.lane).before_range(step));
            while neighbours.contains(&value) {
                value = (value * PARTS + if value > 0.5 { -2.0 } else { 3.0 }).round() / PARTS;
            }
        }
        self.change_hold(hold, |piece| piece.value = Some(value))
    }

    /// Pins the hold at another random value. In a lane that plays notes, only a value that gives a
    /// different note is accepted. If no such value is found, nothing changes.
    pub fn reroll_hold(&mut self, hold: &LaneHold) -> Result<(), Refusal> {
        const DRAWS: usize = 32;
        let (forecast, own) = (self.forecast(), &self.settings.lanes[hold.lane]);
        let pattern = forecast.pattern(hold.lane);
        let mut drawn =
            (0..DRAWS).map(|_| pattern.other_value(hold.steps.start, fastrand::u64(..)));
        let differs = |value: &f64| !own.has_pitch() || note(own, *value) != note(own, hold.value);
        self.pin(hold, drawn.find(differs).unwrap_or(hold.value))
    }

    pub fn rest(&mut self, hold: &LaneHold, rests: bool) -> Result<(), Refusal> {
        self.change_hold(hold, |piece| piece.rest = rests)
    }

    /// Extends the hold `before` through `hold`. Both are pinned at the same value, so that Dice
    /// cannot separate them.
    pub fn tie(&mut self, hold: &LaneHold, before: &LaneHold) -> Result<(), Refusal> {
        self.change_hold(before, |piece| {
            (piece.value, piece.tie_out) = (Some(before.value), true)
        })?;
        self.change_hold(hold, |piece| {
            (piece.value, piece.rest, piece.tie_in) = (Some(before.value), false, true)
        })
    }

    /// Whether the hold has anything to [release](Self::release).
    pub fn is_pinned(&self, hold: &LaneHold) -> bool {
        self.under(hold).iter().any(|piece| released(*piece) != *piece)
    }

    /// Removes the hold's pins and its rest. A kept hold goes back to its kept value.
    pub fn release(&mut self, hold: &LaneHold) -> Result<(), Refusal> {
        if !self.is_pinned(hold) {
            return Ok(());
        }
        self.change_hold(hold, |piece| *piece = released(*piece))
    }

    pub fn change_hold(
        &mut self,
        hold: &LaneHold,
        mut change: impl FnMut(&mut Edit),
    ) -> Result<(), Refusal> {
        if let Some(reason) = unfit(&self.settings, hold.lane) {
            return Err(reason.to_owned());
        }
        let mut list = self.list(hold.lane);
        let times = list.grid.time(hold.steps.start)..list.grid.time(hold.steps.end);
        if list.fades_within(&times) {
            return Err(
                "This hold cannot be changed on its own, because it is part of a fade.".to_owned()
            );
        }
        let covers_hidden_edits = !list.hidden(times.clone()).is_empty();
        for stored in list.pieces(times) {
            for mut piece in list.shown(stored.from..stored.to) {
                change(&mut piece);
                let times = piece.from..piece.to;
                if stored.overrides_repeat() {
                    // If releasing the hold has left only a copy of what the repeat plays here,
                    // remove that copy, and the repeat will play the hold again.
                    let is_spare = list.hides(&piece) && is_copy_of_pass(&list, &piece);
                    list.put(if is_spare { Piece::blank(times) } else { piece });
                } else if list.hides(&piece) {
                    // The change has pinned nothing here, so store nothing. The repeat goes on
                    // playing this hold.
                } else if covers_hidden_edits && let Some(under) = stored.cut(times, &list.grid) {
                    list.put(pinned_over(under, &piece, hold.value));
                } else {
                    list.put(piece);
                }
            }
        }
        self.store(hold.lane, &list)
    }
}

/// Pins a hold in a place where the lane's repeat hides an edit. `hidden` is that edit, and `pass`
/// is what the repeat plays there, with the new pins. The pins are added to `hidden`, so that
/// releasing them later leaves that edit as it was. A pin stops the repeat from hiding the edit,
/// which would change the hold's value, so the present `value` is pinned too if `pass` gives none.
fn pinned_over(mut hidden: Piece, pass: &Piece, value: f64) -> Piece {
    let kept = pass.holds.first().map(|hold| hold.value);
    (hidden.value, hidden.rest) = (pass.value.or(kept).or(Some(value)), pass.rest);
    (hidden.action, hidden.shape, hidden.velocity) = (pass.action, pass.shape, pass.velocity);
    hidden
}

/// Whether `piece` was copied from the pass of the repeat that it lies in, and is not part of an
/// edit that the repeat hides.
fn is_copy_of_pass(list: &EditList, piece: &Piece) -> bool {
    let mut without = list.clone();
    without.put(Piece::blank(piece.from..piece.to));
    let shift = |piece: &Piece| list.grid.shift_steps(piece.shift);
    without.shown(piece.from..piece.to).iter().any(|pass| shift(pass) == shift(piece))
        && list.plain_neighbours(piece).all(|other| other.effect() != piece.effect())
}

fn released(mut piece: Edit) -> Edit {
    (piece.value, piece.rest) = (None, false);
    (piece.action, piece.shape, piece.velocity) = (None, None, None);
    piece
}

/// Whether the lane picks its values from a fixed set: its levels or its bank.
fn has_list(lane: &LaneSettings) -> bool {
    lane.levels > 0 || !lane.bank.values().is_empty()
}

fn note(lane: &LaneSettings, value: f64) -> u8 {
    lane.midi.note(lane.min + value * (lane.max - lane.min))
}

fn snapped(lane: &LaneSettings, value: f64) -> f64 {
    let rounded = |value: f64| (value.clamp(0.0, 1.0) * PARTS).round() / PARTS;
    let nearest = |a: &f64, b: &f64| (a - value).abs().total_cmp(&(b - value).abs());
    let (gaps, span) = (f64::from(lane.levels) - 1.0, lane.max - lane.min);
    match lane.bank.values().iter().copied().min_by(nearest) {
        Some(banked) => banked,
        None if lane.levels == 1 => 0.5,
        None if lane.levels > 1 => (value.clamp(0.0, 1.0) * gaps).round() / gaps,
        None if lane.has_pitch() && span != 0.0 => {
            let notes =
                (lane.midi.scale.semitones().len() * usize::from(lane.midi.octaves)) as f64 + 1.0;
            let place =
                ((lane.min + value.clamp(0.0, 1.0) * span) * notes).floor().min(notes - 1.0);
            rounded(((place + 0.5) / notes - lane.min) / span)
        }
        None => rounded(value),
    }
}
