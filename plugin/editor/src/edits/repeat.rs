//! Making lanes repeat the selected bars exactly as the graph shows them, edits included.

use std::ops::Range;

use fermata_dsp::Pattern;

use super::draft::{Draft, Refusal, refusal};
use super::piece::Piece;

impl Draft {
    /// Sets the repeat of each of `lanes` to `beats`. The lanes must be in ascending order, so that
    /// a leader is dealt with before the lanes that it clocks.
    pub fn repeat(&mut self, lanes: &[usize], beats: &Range<f64>) -> Result<(), Refusal> {
        let (before, shown) = (self.clone(), self.forecast());
        for &lane in lanes {
            let (mut list, pattern) = (before.list(lane), shown.pattern(lane));
            let (grid, mut times) = (list.grid, before.times(lane, beats));
            let mut steps = grid.first_step(times.start)..grid.first_step(times.end);
            if steps.is_empty() {
                // The selection lies within one step, so that step is repeated.
                steps.start -= 1;
                times = grid.time(steps.start)..grid.time(steps.end);
            }
            // What an earlier repeat plays here has to become edits, to outlast that repeat.
            if pattern.repeated_steps().is_some() {
                list.shown(times.clone()).into_iter().for_each(|piece| list.put(piece));
            }
            for overhang in before.overhangs(lane, pattern, &steps) {
                list.put(Piece::blank(grid.time(overhang.start)..grid.time(overhang.end)));
            }
            self.store(lane, &list)?;
            self.settings.edits.set_repeat(lane, Some(times.clone())).map_err(refusal)?;

            // A clocked lane's first value depends on its leader's hold from before the selection,
            // which the repeat has replaced. And where two passes of an earlier repeat met, holds
            // of equal value have now merged. Keeping the holds restores what was shown.
            let now = self.forecast();
            let differs = |step: i64| {
                let now = now.pattern(lane);
                now.before_range(step) != pattern.before_range(step)
                    || step > steps.start && now.changed(step) != pattern.changed(step)
            };
            if pattern.is_stepped() && steps.clone().any(differs) {
                let pieces = before.recorded(lane, times, true).ok_or(TOO_MANY_HOLDS)?;
                pieces.into_iter().for_each(|piece| list.put(piece));
                self.store(lane, &list)?;
            }
        }
        Ok(())
    }

    /// The parts of pinned or kept holds that reach past the ends of `steps`, as they do after Keep
    /// has widened a selection. They would cover the start of the next pass, or the end of the pass
    /// before. A part that leads into more kept bars belongs to those bars, and is not returned.
    fn overhangs(&self, lane: usize, pattern: &Pattern, steps: &Range<i64>) -> Vec<Range<i64>> {
        let (list, mut reach) = (self.list(lane), steps.clone());
        let edits = Vec::from_iter(
            list.edits().filter(Piece::overrides_repeat).map(|edit| (edit.steps(&list.grid), edit)),
        );
        let edit_at = |step: i64| edits.iter().find(|(steps, _)| steps.contains(&step));
        let is_kept = |step: i64| {
            edit_at(step).is_some_and(|(_, edit)| edit.keeps_seeds() || !edit.holds.is_empty())
        };
        let (first, last) = (pattern.hold(steps.start), pattern.hold(steps.end - 1));
        while let Some((edit, _)) = edit_at(reach.start - 1).filter(|_| reach.start > first.start) {
            reach.start = edit.start.max(first.start);
        }
        while let Some((edit, _)) = edit_at(reach.end).filter(|_| reach.end < last.end) {
            reach.end = edit.end.min(last.end);
        }
        let ends = [(reach.start..steps.start, reach.start - 1), (steps.end..reach.end, reach.end)];
        ends.into_iter()
            .filter(|&(_, beyond)| !is_kept(beyond))
            .map(|(outside, _)| outside)
            .collect()
    }
}

const TOO_MANY_HOLDS: &str = "Nothing was changed, because the selection has too many holds to repeat exactly. Select fewer bars.";
