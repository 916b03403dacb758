//! Reads a lane's value at any step, after its edits and any clocked link, and finds where its
//! holds begin and end.

use super::edits::{EditedFlow, EditedLane, Method, Section};
use super::lane_holds::{LaneHolds, MOST_REPEATS};
use crate::budget::{Allowance, Found, fee};
use crate::lane::cache::{LONGEST_HOLD, Run};

/// One lane, borrowed together with the lanes before it, since one of those may be its leader: the
/// lane that decides, through a clocked link, when this lane jumps. Reading takes `&mut self`
/// because it fills the caches of both lanes. Any search fails if the lane's
/// [allowance](crate::budget) runs out.
#[derive(Debug)]
pub(crate) struct HoldReader<'a> {
    own: &'a mut LaneHolds,
    earlier: &'a mut [LaneHolds],
}

impl<'a> HoldReader<'a> {
    /// A reader for `lanes[index]`.
    #[inline]
    pub fn new(lanes: &'a mut [LaneHolds], index: usize) -> Self {
        let (earlier, rest) = lanes.split_at_mut(index);
        Self { own: &mut rest[0], earlier }
    }

    /// The lane's edits and takes. Values that are read through this ignore any clocked link.
    #[inline]
    pub fn edited(&mut self) -> &mut EditedLane {
        &mut self.own.edited
    }

    /// The work that the lane may still do in this block.
    #[inline]
    pub fn allowance(&mut self) -> &mut Allowance {
        &mut self.own.edited.takes.allowance
    }

    /// The step at which a lane that plays once has finished, and stands still. For any other lane it
    /// is `i64::MAX`.
    #[inline]
    pub fn final_end(&self) -> i64 {
        self.own.played.end
    }

    /// Whether the lane is stepped rather than flowing.
    #[inline]
    pub fn is_stepped(&self) -> bool {
        self.own.edited.unedited().stepped
    }

    /// Whether the value stays constant during `step`, apart from moves and figures. That is true
    /// throughout a stepped lane, and within the kept holds of a flowing lane.
    #[inline]
    pub fn is_stepped_at(&mut self, step: i64) -> bool {
        self.own.edited.is_stepped_at(step)
    }

    /// Chooses whether later reads use cached chunks or compute one step at a time. See
    /// [`LaneHolds::set_method`].
    #[inline]
    pub fn set_method(&mut self, method: Method) {
        self.own.set_method(method);
    }

    /// The lane's value at the start of `step`, after its edits and any clocked link, but before
    /// any move, figure, mix or range.
    #[inline]
    pub fn value(&mut self, step: i64) -> Found<f64> {
        let LaneHolds { edited, leader, .. } = &mut *self.own;
        if leader.is_some() || edited.section(step).is_edit {
            return Ok(self.run(step)?.value);
        }
        edited.takes.value(edited.unedited().seeds, step)
    }

    /// The values of consecutive steps, starting at `step`. The slice has at least one value, and
    /// as many more as are available without extra work.
    #[inline]
    pub fn ahead(&mut self, step: i64) -> Found<&[f64]> {
        let section = self.own.edited.section(step);
        if section.is_take() && self.own.leader.is_none() {
            let left = section.end.abs_diff(step).min(u32::MAX.into()) as usize;
            let (seeds, shift) = (section.seeds, section.shift);
            let values = self.own.edited.takes.ahead(seeds, step + shift)?;
            return Ok(&values[..values.len().min(left)]);
        }
        let run = self.run(step)?;
        let count = run.end.abs_diff(step).min(MOST_REPEATS as u64) as usize;
        let values = &mut self.own.repeated[..count];
        values.fill(run.value);
        Ok(values)
    }

    /// The value at `step`, with the steps around it that are known to have the same value.
    pub fn run(&mut self, step: i64) -> Found<Run> {
        let LaneHolds { edited, leader, recent, .. } = &mut *self.own;
        if let Some(run) = recent.at(step) {
            return Ok(run);
        }
        edited.takes.allowance.spend(fee::RUN)?;
        let section = *edited.section(step);
        let run = if section.is_take() && leader.is_none() {
            edited.takes.run(section.seeds, step + section.shift)?.later_by(-section.shift)
        } else if section.is_kept {
            edited.stepped_run(&section, step)?
        } else if section.moved != 0 {
            // This section is a copy that the lane's repeat plays. Read the original steps instead,
            // so that the copy has the same fades and follows the same jumps of the leader.
            let Section { start, end, moved, .. } = section;
            self.run(step - moved)?.within(start - moved..end - moved).later_by(moved)
        } else if !edited.unedited().stepped {
            Run::single(step, EditedFlow::unjoined(edited, &section, step).value(edited, 0.0))
        } else if let Some(leader) = leader {
            let mut leading = HoldReader::new(self.earlier, leader.index);
            let (read, hold) = leading.paid_from(&mut edited.takes.allowance, |leading| {
                leader.step_to_read(step, leading.is_stepped_at(step), |step| leading.run(step))
            })?;
            Run { value: edited.stepped_run(&section, read)?.value, ..hold }
        } else {
            edited.stepped_run(&section, step)?
        };
        let run = run.within(section.start..section.end);
        if self.own.edited.takes.method == Method::Definition {
            Ok(Run::single(step, run.value))
        } else {
            Ok(self.own.recent.add(run))
        }
    }

    /// Runs `search` in this lane, but counts its work against another lane's `allowance`. A
    /// clocked lane pays for its own searches of its leader, so that it cannot make the leader late.
    fn paid_from<T>(
        &mut self,
        allowance: &mut Allowance,
        search: impl FnOnce(&mut Self) -> T,
    ) -> T {
        std::mem::swap(self.allowance(), allowance);
        let found = search(self);
        std::mem::swap(self.allowance(), allowance);
        found
    }

    /// Returns a later step up to which the hold at `step` is known to last. The hold may go on
    /// beyond that step, but this is cheaper than finding its true end.
    pub fn lasts_until(&mut self, step: i64) -> Found<i64> {
        let end = self.run(step)?.end.min(step + LONGEST_HOLD).min(self.final_end());
        Ok(self.own.edited.next_break(step, end).unwrap_or(end))
    }

    /// Searches backward for the first step of the hold that contains `step`. Returns `None` if the
    /// hold begins at or before step `limit`, where the search stops.
    pub fn hold_start(&mut self, step: i64, limit: i64) -> Found<Option<i64>> {
        let start = self.run(step)?.back_to(limit, |step| self.run(step))?.start.max(limit);
        let start = self.own.edited.last_break(start, step).unwrap_or(start);
        let start = start.max(self.own.played.start.min(step));
        Ok((start > limit).then_some(start))
    }

    /// Searches forward from `step` for the first step of the next hold. Returns `None` if that
    /// hold begins at or after step `limit`, where the search stops.
    pub fn hold_end(&mut self, step: i64, limit: i64) -> Found<Option<i64>> {
        let end = self.run(step)?.on_to(limit, |step| self.run(step))?.end.min(limit);
        let end = self.own.edited.next_break(step, end).unwrap_or(end);
        let end = end.min(self.final_end());
        Ok((end < limit).then_some(end))
    }
}
