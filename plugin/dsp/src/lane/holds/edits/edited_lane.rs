//! Applies a lane's edits to its values. It finds the *section* that a step is in (an edit, a kept
//! hold or an unedited stretch), and works out what that section plays.

use std::ops::Range;

use super::list::EditList;
use super::section::Section;
use super::takes::Takes;
use super::vary::{VariedHold, Vary};
use crate::Settings;
use crate::budget::{Found, fee};
use crate::clock::StepGrid;
use crate::lane::cache::Run;
use crate::lane::stages::Pipeline;
use crate::math::lerp;

/// A lane's edits, together with the takes that they play. If another lane clocks this lane, that
/// link is applied later, by `HoldReader`.
#[derive(Debug, Clone)]
pub(crate) struct EditedLane {
    pub takes: Takes,
    list: EditList,
    /// The section that was last looked up. The next step asked for is usually in it too.
    section: Section,
    /// The last hold that was looked up in an edit with `vary`, and its resulting value, cached so
    /// as not to compute it for every step. The cache is valid only while `section` stays the same.
    varied: VariedHold,
}

impl EditedLane {
    pub fn new(settings: &Settings, lane: usize, grid: StepGrid) -> Self {
        let pipeline = Pipeline::new(settings, lane);
        Self {
            section: Section::unedited(0, 0, pipeline.seeds),
            takes: Takes::new(pipeline),
            list: EditList::new(settings, lane, grid),
            varied: VariedHold::default(),
        }
    }

    /// Allocates for the largest patch, so that nothing allocates later on the audio thread. This
    /// must be called before [`set`](Self::set).
    pub fn reserve(&mut self) {
        self.list.reserve();
        self.takes.reserve();
    }

    /// Applies new settings, and returns whether any value may have changed. If so, the caller must
    /// call [`forget`](Self::forget).
    pub fn set(&mut self, settings: &Settings, lane: usize) -> bool {
        self.list.set(settings, lane) | self.takes.set(&Pipeline::new(settings, lane))
    }

    /// Sets the grid that converts the edits' times to steps, and returns whether any value may
    /// have changed. If so, the caller must call [`forget`](Self::forget).
    pub fn set_grid(&mut self, grid: StepGrid) -> bool {
        self.list.set_grid(grid)
    }

    /// Invalidates the cached section, so that the next read searches the edits again. That search
    /// also clears the cached result of `vary`.
    pub fn forget(&mut self) {
        (self.section.start, self.section.end) = (0, 0);
    }

    pub fn grid(&self) -> StepGrid {
        self.list.grid
    }

    /// Whether any of the lane's edits pins a figure.
    #[inline]
    pub fn pins_figures(&self) -> bool {
        self.list.pins_figures
    }

    /// The pipeline that computes what the lane plays outside its edits, using the lane's own
    /// seeds.
    pub fn unedited(&self) -> &Pipeline {
        self.takes.own()
    }

    /// The section that contains `step`: an edit, a kept hold or an unedited stretch. It stays
    /// cached until a step outside it is asked for.
    #[inline]
    pub fn section(&mut self, step: i64) -> &Section {
        if !self.section.contains(step) {
            self.find_section(step);
        }
        &self.section
    }

    /// Whether the value stays constant during `step`, apart from moves and figures. That is true
    /// throughout a stepped lane, and within the kept holds of a flowing lane.
    #[inline]
    pub fn is_stepped_at(&mut self, step: i64) -> bool {
        self.unedited().stepped || self.list.has_breaks && self.section(step).is_kept
    }

    /// Whether there is a break at the start of `step`, so that a new hold begins there even if the
    /// value stays the same.
    ///
    /// There is a break at each end of a kept hold, unless that end is tied to its neighbour. In a
    /// flowing lane, even a tied end has a break if the neighbour is not kept. There is also a
    /// break wherever the lane's repeat starts again, unless an edit plays in place of the repeat
    /// there and either carries on across that point or has a kept hold there.
    pub fn breaks_at(&mut self, step: i64) -> bool {
        if !self.list.has_breaks || self.section(step).start != step {
            return false;
        }
        let (mut after, mut before) = (self.section, *self.section(step - 1));
        if !self.unedited().stepped && after.is_kept != before.is_kept {
            return true;
        }
        if let Some(repeated) = self.list.repeated_steps() {
            let overrides =
                |section: &Section, step| section.moved == 0 && !repeated.contains(&step);
            let is_overridden =
                overrides(&after, step) && (after.is_kept || overrides(&before, step - 1));
            if (step - repeated.start) % (repeated.end - repeated.start) == 0 && !is_overridden {
                return true;
            }
            // The two sections are not from the same copy of the repeated stretch, as where an edit
            // interrupts the repeat. A kept hold's ties describe only its original neighbours, so a
            // repeated copy of a kept hold is treated here as an ordinary hold.
            if after.moved != before.moved {
                after.is_kept &= after.moved == 0;
                before.is_kept &= before.moved == 0;
            }
        }
        after.breaks_from(&before)
    }

    /// Searches backward from `step` to `lowest`, both included, and returns the first step found
    /// that has a [break](Self::breaks_at): a forced start of a new hold.
    #[inline]
    pub fn last_break(&mut self, lowest: i64, mut step: i64) -> Option<i64> {
        while self.list.has_breaks {
            let start = Some(self.section(step).start).filter(|&start| start >= lowest)?;
            if self.breaks_at(start) {
                return Some(start);
            }
            step = start - 1;
        }
        None
    }

    /// Searches forward from the step after `step` to `highest`, both included, and returns the
    /// first step found that has a [break](Self::breaks_at): a forced start of a new hold.
    #[inline]
    pub fn next_break(&mut self, mut step: i64, highest: i64) -> Option<i64> {
        while self.list.has_breaks {
            step = Some(self.section(step).end).filter(|&end| end <= highest)?;
            if self.breaks_at(step) {
                return Some(step);
            }
        }
        None
    }

    /// The steps of the stretch that the lane repeats, if any.
    pub fn repeated_steps(&self) -> Option<Range<i64>> {
        self.list.repeated_steps()
    }

    /// Where the value at `step` comes from. Returns the pipeline of the take that plays there, and
    /// the step to read from that take, which an edit's shift or the lane's repeat may have moved.
    pub fn origin(&mut self, step: i64) -> (&Pipeline, i64) {
        let Section { seeds, shift, .. } = *self.section(step);
        (self.takes.take(seeds).pipeline(), step + shift)
    }

    /// Keeps the values around `step` cached, because a host's loop will come back there.
    pub fn expect_return(&mut self, step: i64) {
        let Section { seeds, shift, .. } = *self.section(step);
        self.takes.take(self.unedited().seeds).expect_return(step);
        self.takes.take(seeds).expect_return(step + shift);
    }

    /// The earliest step in `steps` that an edit turns into a rest, if any.
    pub fn first_rest(&mut self, steps: Range<i64>) -> Option<i64> {
        let mut step = steps.start;
        while step < steps.end && !self.section(step).rest {
            step = self.section.end;
        }
        (step < steps.end).then_some(step)
    }

    /// For a stepped lane, returns the value that `section` plays at `step`, with the steps around
    /// it that are known to have the same value. The edit's shift, pinned value, `vary` and fade
    /// are all applied.
    ///
    /// `section` must be the section that was last looked up. Its ends are not enforced here:
    /// `step` may lie outside it, and the caller must cut the returned run to fit.
    pub fn stepped_run(&mut self, section: &Section, step: i64) -> Found<Run> {
        let origin = step + section.shift;
        let run = match section.value {
            Some(value) => Run { start: i64::MIN, end: i64::MAX, value },
            None if section.vary > 0.0 => {
                if !self.varied.hold.contains(origin) {
                    let mut vary = Vary::new(&mut self.takes, section.seeds, section.vary);
                    self.varied = vary.stepped(origin, self.varied.hold)?;
                }
                Run { value: self.varied.value, ..self.varied.hold.later_by(-section.shift) }
            }
            None => self.takes.run(section.seeds, origin)?.later_by(-section.shift),
        };
        Ok(match section.weight(step, 0.5) {
            1.0 if section.fades() => Run::single(step, run.value),
            1.0 => run,
            weight => match self.takes.run(self.unedited().seeds, step)? {
                own if own.value == run.value => run.within(own.start..own.end),
                own => Run::single(step, lerp(own.value, run.value, weight)),
            },
        })
    }

    #[inline(never)]
    fn find_section(&mut self, step: i64) {
        self.takes.allowance.charge(fee::SECTION);
        self.section = self.list.section_at(step, self.unedited().seeds);
        self.varied.hold = Run::default();
    }
}
