//! One lane's edits, kept holds and repeat, and the grid that turns their times into steps.

use std::ops::Range;

use super::section::Section;
use crate::Settings;
use crate::clock::StepGrid;
use crate::lane::stages::Seeds;
use crate::settings::{Edits, KeptHold, Packed, Restart};

#[derive(Debug, Clone)]
pub(super) struct EditList {
    /// The first `count` entries are the lane's edits, in order of time. The rest is spare room.
    edits: Box<[Packed]>,
    count: usize,
    /// The kept holds of all the lane's edits, followed by spare room.
    holds: Box<[KeptHold]>,
    repeat: Option<Range<f64>>,
    /// A hash of the edits, the kept holds and the repeat, which makes it cheap to notice a change.
    digest: u64,
    /// Whether any of the lane's edits pins a figure.
    pub pins_figures: bool,
    /// Whether the lane has any kept holds or a repeat. Only those can cause a break, where a new
    /// hold begins even if the value stays the same.
    pub has_breaks: bool,
    pub grid: StepGrid,
}

/// The patch's edits, or `None` if `lane` must ignore them. A lane ignores edits unless its
/// `restart` is `timeline`, because otherwise its steps have no fixed place in the song.
fn applying(settings: &Settings, lane: usize) -> Option<&Edits> {
    (settings.clock_of(lane).restart == Restart::Timeline).then_some(&settings.edits)
}

fn any_pins_a_figure(edits: &[Packed]) -> bool {
    edits.iter().any(|edit| edit.unpack().shape.is_some())
}

fn padded<T: Copy + Default>(items: &[T], length: usize) -> Box<[T]> {
    let mut room = vec![T::default(); length];
    room[..items.len()].copy_from_slice(items);
    room.into()
}

impl EditList {
    pub fn new(settings: &Settings, lane: usize, grid: StepGrid) -> Self {
        let all = applying(settings, lane);
        let mut list = Self {
            edits: all.map_or_else(Box::default, |all| all.packed(lane).into()),
            count: 0,
            holds: all.map_or_else(Box::default, |all| all.holds(lane).into()),
            repeat: None,
            digest: 0,
            pins_figures: false,
            has_breaks: false,
            grid,
        };
        list.set(settings, lane);
        list
    }

    /// Allocates room for the most edits that a lane can have. Call this before [`set`](Self::set),
    /// which copies into that room and never allocates.
    pub fn reserve(&mut self) {
        self.edits = padded(&self.edits, Edits::MAX);
        self.holds = padded(&self.holds, Edits::MAX_HOLDS);
    }

    /// Copies the lane's edits, kept holds and repeat from `settings`, and returns whether any of
    /// them have changed.
    pub fn set(&mut self, settings: &Settings, lane: usize) -> bool {
        let all = applying(settings, lane);
        let digest = all.map_or(0, |all| all.digest(lane));
        let differs = std::mem::replace(&mut self.digest, digest) != digest;
        if differs {
            let (edits, holds) =
                all.map(|all| (all.packed(lane), all.holds(lane))).unwrap_or_default();
            self.count = edits.len();
            self.edits[..edits.len()].copy_from_slice(edits);
            self.holds[..holds.len()].copy_from_slice(holds);
            self.repeat = all.and_then(|all| all.repeat(lane));
            self.pins_figures = any_pins_a_figure(edits);
            self.has_breaks = !holds.is_empty() || self.repeat.is_some();
        }
        differs
    }

    /// Sets the grid that converts the edits' times to steps, and returns whether any edit, or the
    /// repeat, may cover different steps as a result.
    pub fn set_grid(&mut self, grid: StepGrid) -> bool {
        std::mem::replace(&mut self.grid, grid) != grid && self.digest != 0
    }

    /// The steps of the stretch that the lane repeats. Returns `None` if the lane has no repeat, or
    /// if the stretch is so short that no step begins in it.
    pub fn repeated_steps(&self) -> Option<Range<i64>> {
        let times = self.repeat.as_ref()?;
        let steps = self.grid.first_step(times.start)..self.grid.first_step(times.end);
        (!steps.is_empty()).then_some(steps)
    }

    /// Finds the section that plays at `step`: an edit, a kept hold or an unedited stretch. `own`
    /// is the seeds of the unedited lane.
    ///
    /// If the lane has a repeat and `step` is outside the repeated stretch, the result is a moved
    /// copy of the matching section in that stretch, unless an edit at `step` overrides the repeat.
    pub fn section_at(&self, step: i64, own: Seeds) -> Section {
        let (section, overrides_repeat) = self.unrepeated(step, own);
        let Some(repeated) = self.repeated_steps() else { return section };
        if repeated.contains(&step) {
            return section.within(repeated);
        } else if overrides_repeat {
            let is_before = step < repeated.start;
            return section.within(if is_before {
                i64::MIN..repeated.start
            } else {
                repeated.end..i64::MAX
            });
        }
        let origin =
            repeated.start + (step - repeated.start).rem_euclid(repeated.end - repeated.start);
        let original = self.unrepeated(origin, own).0.within(repeated);
        original.repeated(step - origin).within(section.start..section.end)
    }

    /// Finds the section that contains `step`, ignoring the lane's repeat. Also returns whether
    /// that section belongs to an edit that [overrides a
    /// repeat](crate::settings::Edit::overrides_repeat).
    fn unrepeated(&self, step: i64, own: Seeds) -> (Section, bool) {
        let (edits, grid) = (&self.edits[..self.count], &self.grid);
        let place = edits.partition_point(|edit| grid.first_step(edit.to) <= step);
        let end = edits.get(place).map_or(i64::MAX, |edit| grid.first_step(edit.from));
        if end <= step {
            let (edit, holds) = (edits[place].unpack(), &self.holds[edits[place].hold_places()]);
            let section = Section::of(&edit, grid, own).kept_hold(holds, edit.from, grid, step);
            return (section, edit.overrides_repeat(holds));
        }
        let start = edits[..place].last().map_or(i64::MIN, |edit| grid.first_step(edit.to));
        (Section::unedited(start, end, own), false)
    }
}
