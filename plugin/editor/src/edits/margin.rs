//! The margins of kept bars: the parts of holds that Keep recorded outside its selection.
//!
//! A patch does not say which bars were selected, so a margin has to be recognised by its form. A
//! margin is the outer part of a single kept hold that crosses an end of the selection. It has no
//! pin, nothing is kept just beyond it, and it is too short to have been selected on its own.

use std::ops::Range;

use super::draft::Draft;
use super::list::EditList;
use super::piece::Piece;

impl Draft {
    /// The margins before and after `beats`, where there are any.
    fn margins(&self, lane: usize, beats: &Range<f64>) -> [Option<Piece>; 2] {
        let (forecast, list, times) = (self.forecast(), self.list(lane), self.times(lane, beats));
        let (grid, bars) = (&list.grid, self.snapshot.bars);
        // Where the selection ends on a bar line, a margin must be shorter than a bar. Elsewhere it
        // must be shorter than one count of the meter, such as an eighth note in 7/8.
        let unit = |edge: f64| {
            let (bar, meter) = (bars.bar_at(edge), bars.meter());
            let is_bar_line = (bar - bar.round()).abs() < 1e-6;
            meter.bar_beats() / if is_bar_line { 1.0 } else { meter.count() }
        };
        let limits = beats.start - unit(beats.start)..beats.end + unit(beats.end);
        let limits = self.times(lane, &limits);
        let is_kept = |piece: &Piece| piece.keeps_seeds() || !piece.holds.is_empty();
        let margin = |mut outwards: Vec<Piece>| {
            outwards.retain(|piece| !piece.steps(grid).is_empty());
            let [near, beyond, ..] = &outwards[..] else { return None };
            let is_one_hold = matches!(near.holds[..], [only] if only.at == 0.0);
            (is_one_hold && !near.pins() && !is_kept(beyond)).then(|| near.clone())
        };
        let before = margin(list.pieces(limits.start..times.start).into_iter().rev().collect());
        let after = margin(list.pieces(times.end..limits.end));
        let begins_mid_step = forecast.step(lane, beats.start) < grid.first_step(times.start);
        [
            before.filter(|piece| piece.tie_out || begins_mid_step),
            after.filter(|piece| piece.tie_in),
        ]
    }

    /// The times of `beats` together with their margins.
    pub(super) fn times_with_margins(&self, lane: usize, beats: &Range<f64>) -> Range<f64> {
        let ([before, after], times) = (self.margins(lane, beats), self.times(lane, beats));
        before.map_or(times.start, |piece| piece.from)..after.map_or(times.end, |piece| piece.to)
    }

    /// Removes the margins of `beats` from `list`. If Keep took a margin from the edit beyond it,
    /// that edit gets the margin back.
    pub(super) fn drop_margins(&self, lane: usize, beats: &Range<f64>, list: &mut EditList) {
        for margin in self.margins(lane, beats).into_iter().flatten() {
            let is_origin = |other: &Piece| {
                let mut seeded = other.edit;
                self.keep_seeds(lane, &mut seeded);
                (seeded.seed, seeded.rhythm_seed, seeded.value_seed, seeded.shift, seeded.vary)
                    == (
                        margin.seed,
                        margin.rhythm_seed,
                        margin.value_seed,
                        margin.shift,
                        margin.vary,
                    )
            };
            let origin = list.plain_neighbours(&margin).find(|other| is_origin(other)).cloned();
            let mut restored = origin.unwrap_or_else(|| Piece::blank(margin.from..margin.to));
            (restored.from, restored.to) =
                (restored.from.min(margin.from), restored.to.max(margin.to));
            list.put(restored);
        }
    }
}
