//! The actions that change what selected bars play: take, re-roll, vary, clear and copy.

use std::ops::Range;

use fermata_dsp::Pattern;

use super::draft::{Draft, Refusal};
use super::list::EditList;
use super::piece::Piece;

/// Which of a lane's seeds a re-roll replaces.
#[derive(Clone, Copy, PartialEq)]
pub enum Reroll {
    Both,
    Values,
    Rhythm,
}

/// What an action does with the [margins](super::margin) of the selection.
#[derive(Clone, Copy)]
enum Margins {
    /// The action gives kept holds other values, so it must change each hold whole.
    Change,
    /// The action discards the kept holds.
    Drop,
}

impl Draft {
    /// A lane's edits in `beats`, cut to fit. Each gap is filled with an edit that changes nothing.
    pub fn pieces(&self, lane: usize, beats: &Range<f64>) -> Vec<Piece> {
        self.list(lane).pieces(self.times(lane, beats))
    }

    /// Locks these bars to what they would play if the patch's seed were `seed`, in place of any
    /// kept holds. Pins and rests do not change.
    pub fn try_take(&mut self, lane: usize, beats: &Range<f64>, seed: u16) -> Result<(), Refusal> {
        self.change(lane, beats, Margins::Drop, |draft, piece| {
            piece.holds.clear();
            piece.seed = Some(seed);
            draft.keep_seeds(lane, piece);
        })
    }

    /// Like [`try_take`](Self::try_take), and then keeps the take's holds.
    pub fn take(&mut self, lane: usize, beats: &Range<f64>, seed: u16) -> Result<(), Refusal> {
        self.try_take(lane, beats, seed)?;
        self.keep_times(lane, self.times(lane, beats)).map(drop)
    }

    /// Gives these bars new random seeds for `what`. If only the values are re-rolled, kept holds
    /// keep their rhythm and get new values. A new rhythm discards the kept holds.
    pub fn reroll(&mut self, lane: usize, beats: &Range<f64>, what: Reroll) -> Result<(), Refusal> {
        let [rhythm_seed, value_seed] = [(); 2].map(|()| Some(fastrand::u16(..)));
        let forecast = self.forecast();
        let margins = if what == Reroll::Values { Margins::Change } else { Margins::Drop };
        self.change(lane, beats, margins, |_, piece| {
            if what != Reroll::Values {
                piece.rhythm_seed = rhythm_seed;
                piece.holds.clear();
            }
            if what != Reroll::Rhythm {
                piece.value_seed = value_seed;
                redraw(piece, forecast.pattern(lane), 1.0);
            }
        })
    }

    /// Sets the `share` of holds in these bars that get other values. An edit's `vary` does not
    /// affect kept holds, so raising the share overwrites some of their values directly. Lowering
    /// the share does not restore those values.
    pub fn vary(&mut self, lane: usize, beats: &Range<f64>, share: f64) -> Result<(), Refusal> {
        let forecast = self.forecast();
        self.change(lane, beats, Margins::Change, |_, piece| {
            let old = std::mem::replace(&mut piece.vary, share);
            if share > old {
                redraw(piece, forecast.pattern(lane), (share - old) / (1.0 - old));
            }
        })
    }

    pub fn clear(&mut self, lane: usize, beats: &Range<f64>) -> Result<(), Refusal> {
        let mut list = self.list(lane);
        list.put(Piece::blank(self.times(lane, beats)));
        self.drop_margins(lane, beats, &mut list);
        self.store(lane, &list)
    }

    /// Copies what the lane plays in `beats`, edits included, to the stretch that starts at
    /// `to_beats`.
    pub fn copy(&mut self, lane: usize, beats: &Range<f64>, to_beats: f64) -> Result<(), Refusal> {
        let (mut list, from) = (self.list(lane), self.times(lane, beats));
        let to = self.times(lane, &(to_beats..to_beats)).start;
        let steps = list.grid.first_step(to) - list.grid.first_step(from.start);
        for piece in list.shown(from.clone()) {
            let copy = list.moved(&piece, to - from.start, steps);
            self.put_audibly(lane, &mut list, copy);
        }
        self.store(lane, &list)
    }

    fn change(
        &mut self,
        lane: usize,
        beats: &Range<f64>,
        margins: Margins,
        mut change: impl FnMut(&Self, &mut Piece),
    ) -> Result<(), Refusal> {
        let mut list = self.list(lane);
        let times = match margins {
            Margins::Change => self.times_with_margins(lane, beats),
            Margins::Drop => {
                self.drop_margins(lane, beats, &mut list);
                self.times(lane, beats)
            }
        };
        for mut piece in list.shown(times) {
            change(self, &mut piece);
            self.put_audibly(lane, &mut list, piece);
        }
        self.store(lane, &list)
    }

    /// Puts `piece` in `list`. If the lane's repeat would hide the piece, the piece is first given
    /// all three seeds, because an edit with all three plays in place of the repeat.
    fn put_audibly(&self, lane: usize, list: &mut EditList, mut piece: Piece) {
        if list.hides(&piece) {
            self.keep_seeds(lane, &mut piece);
        }
        list.put(piece);
    }
}

/// Gives each kept hold of `piece` another value, with the given `chance`. A pinned piece does not
/// change.
fn redraw(piece: &mut Piece, pattern: &Pattern, chance: f64) {
    let (from, is_pinned) = (piece.from, piece.value.is_some());
    for hold in piece.holds.iter_mut().filter(|_| !is_pinned && fastrand::f64() < chance) {
        hold.value =
            pattern.other_value(pattern.grid().hold_step(from + hold.at), fastrand::u64(..));
    }
}
