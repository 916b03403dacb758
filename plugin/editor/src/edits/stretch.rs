//! The actions on selected bars: keep, take, re-roll, vary, clear and copy.

use std::ops::Range;

use fermata_dsp::settings::Edit;

use super::draft::{Draft, Refusal};

/// Which of a lane's seeds a re-roll replaces.
#[derive(Clone, Copy, PartialEq)]
pub enum Reroll {
    Both,
    Values,
    Rhythm,
}

impl Draft {
    /// A lane's edits in `beats`, cut to fit. Each gap is filled with an edit that changes nothing.
    pub fn pieces(&self, lane: usize, beats: &Range<f64>) -> Vec<Edit> {
        self.list(lane).pieces(self.times(lane, beats))
    }

    /// Locks these bars to the seeds that they play now, so that Dice does not change them.
    pub fn keep(&mut self, lane: usize, beats: &Range<f64>) -> Result<(), Refusal> {
        let (patch_seed, own) = (self.settings.seed, self.settings.lanes[lane]);
        self.change(lane, beats, |piece| {
            piece.seed.get_or_insert(patch_seed);
            piece.rhythm_seed.get_or_insert(own.rhythm_seed);
            piece.value_seed.get_or_insert(own.value_seed);
        })
    }

    /// Locks these bars to what they would play if the patch's seed were `seed`. Pins and rests do
    /// not change.
    pub fn take(&mut self, lane: usize, beats: &Range<f64>, seed: u16) -> Result<(), Refusal> {
        self.change(lane, beats, |piece| piece.seed = Some(seed))?;
        self.keep(lane, beats)
    }

    pub fn reroll(&mut self, lane: usize, beats: &Range<f64>, what: Reroll) -> Result<(), Refusal> {
        let [rhythm_seed, value_seed] = [(); 2].map(|()| Some(fastrand::u16(..)));
        self.change(lane, beats, |piece| {
            if what != Reroll::Values {
                piece.rhythm_seed = rhythm_seed;
            }
            if what != Reroll::Rhythm {
                piece.value_seed = value_seed;
            }
        })
    }

    pub fn vary(&mut self, lane: usize, beats: &Range<f64>, share: f64) -> Result<(), Refusal> {
        self.change(lane, beats, |piece| piece.vary = share)
    }

    pub fn clear(&mut self, lane: usize, beats: &Range<f64>) -> Result<(), Refusal> {
        self.change(lane, beats, |piece| *piece = Edit::new(piece.from, piece.to))
    }

    /// Copies what the lane plays in `beats`, edits included, to the stretch that starts at
    /// `to_beats`.
    pub fn copy(&mut self, lane: usize, beats: &Range<f64>, to_beats: f64) -> Result<(), Refusal> {
        let (mut list, from) = (self.list(lane), self.times(lane, beats));
        let to = self.times(lane, &(to_beats..to_beats)).start;
        let steps = list.grid.first_step(to) - list.grid.first_step(from.start);
        for piece in list.pieces(from.clone()) {
            list.put(list.moved(piece, to - from.start, steps));
        }
        self.store(lane, &list)
    }

    fn change(
        &mut self,
        lane: usize,
        beats: &Range<f64>,
        change: impl FnMut(&mut Edit),
    ) -> Result<(), Refusal> {
        let mut list = self.list(lane);
        list.change(self.times(lane, beats), change);
        self.store(lane, &list)
    }
}
