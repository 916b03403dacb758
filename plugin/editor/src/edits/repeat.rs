//! Making lanes repeat the selected bars exactly as the graph shows them, edits included.

use std::ops::Range;

use super::draft::{Draft, Refusal, refusal};

impl Draft {
    /// Sets the repeat of each of `lanes` to `beats`. The lanes must be in ascending order, so that
    /// a leader is dealt with before the lanes that it clocks.
    pub fn repeat(&mut self, lanes: &[usize], beats: &Range<f64>) -> Result<(), Refusal> {
        let (before, shown) = (self.clone(), self.forecast());
        for &lane in lanes {
            let (mut list, pattern) = (before.list(lane), shown.pattern(lane));
            let (grid, mut times) = (list.grid, before.times(lane, beats));
            let mut steps = grid.first_step(times.start)..grid.first_step(times.end);
            let is_within_a_step = steps.is_empty();
            if is_within_a_step {
                // The selection lies within one step, so that step is repeated.
                steps.start -= 1;
                times = grid.time(steps.start)..grid.time(steps.end);
            }
            // The new repeat replaces the earlier one, so first store what the earlier repeat plays
            // in the selection as edits.
            if pattern.repeated_steps().is_some() {
                let shown = list.shown(times.clone());
                if list.hidden(times.clone()).iter().any(|hidden| !shown.contains(hidden)) {
                    return Err(OVER_HIDDEN_EDITS.to_owned());
                }
                shown.into_iter().for_each(|piece| list.put(piece));
            }
            // Remove the margins, which are kept holds just outside the selection. They would
            // otherwise play in place of the start of the next pass and the end of the pass before.
            if !is_within_a_step {
                before.drop_margins(lane, beats, &mut list);
            }
            self.store(lane, &list)?;
            self.settings.edits.set_repeat(lane, Some(times.clone())).map_err(refusal)?;

            // The new repeat can play something other than the graph showed, for two reasons. A
            // clocked lane's first value depends on its leader's hold from before the selection,
            // which the repeat has replaced. Also, where two passes of an earlier repeat met, holds
            // of equal value have now merged. In either case, record the holds that were shown as
            // kept holds.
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
}

const OVER_HIDDEN_EDITS: &str = "Nothing was changed, because these bars have edits that the loop hides. Release the loop or clear these bars first.";
const TOO_MANY_HOLDS: &str = "Nothing was changed, because the selection has too many holds to repeat exactly. Select fewer bars.";
