//! One lane's list of edits, and the grid that turns their times into steps.

use super::section::Section;
use crate::Settings;
use crate::clock::StepGrid;
use crate::lane::stages::Seeds;
use crate::settings::{Edits, Packed, Restart};

#[derive(Debug, Clone)]
pub(super) struct EditList {
    /// The first `count` entries are the lane's edits, in order of time. The rest is spare room.
    edits: Box<[Packed]>,
    count: usize,
    /// A hash of the edits, which makes it cheap to notice that they have changed.
    digest: u64,
    /// Whether any edit gives a hold a figure.
    pub pins_figures: bool,
    pub grid: StepGrid,
}

/// The edits that apply to `lane`, and a hash of them. Unless the lane's `restart` is `timeline`,
/// its steps have no fixed place in the song, so no edits apply.
fn applying(settings: &Settings, lane: usize) -> (&[Packed], u64) {
    match settings.clock_of(lane).restart {
        Restart::Timeline => (settings.edits.packed(lane), settings.edits.digest(lane)),
        _ => (&[], 0),
    }
}

fn any_pins_a_figure(edits: &[Packed]) -> bool {
    edits.iter().any(|edit| edit.unpack().shape.is_some())
}

impl EditList {
    pub fn new(settings: &Settings, lane: usize, grid: StepGrid) -> Self {
        let (edits, digest) = applying(settings, lane);
        let pins_figures = any_pins_a_figure(edits);
        Self { edits: edits.into(), count: edits.len(), digest, pins_figures, grid }
    }

    /// Allocates room for the longest list, which [`set`](Self::set) needs.
    pub fn reserve(&mut self) {
        let room = self.edits.iter().copied().chain(std::iter::repeat(Packed::default()));
        self.edits = room.take(Edits::MAX).collect();
    }

    /// Copies the lane's edits from `settings`, and returns whether they have changed.
    pub fn set(&mut self, settings: &Settings, lane: usize) -> bool {
        let (edits, digest) = applying(settings, lane);
        let differs = std::mem::replace(&mut self.digest, digest) != digest;
        if differs {
            self.count = edits.len();
            self.edits[..edits.len()].copy_from_slice(edits);
            self.pins_figures = any_pins_a_figure(edits);
        }
        differs
    }

    /// Sets the grid that converts the edits' times to steps, and returns whether any edit may
    /// cover different steps as a result.
    pub fn set_grid(&mut self, grid: StepGrid) -> bool {
        std::mem::replace(&mut self.grid, grid) != grid && self.count > 0
    }

    /// The section that contains `step`. `own` is the seeds of the unedited lane.
    pub fn section_at(&self, step: i64, own: Seeds) -> Section {
        let (edits, grid) = (&self.edits[..self.count], &self.grid);
        let place = edits.partition_point(|edit| grid.first_step(edit.to) <= step);
        let end = edits.get(place).map_or(i64::MAX, |edit| grid.first_step(edit.from));
        if end <= step {
            return Section::of(&edits[place].unpack(), grid, own);
        }
        let start = edits[..place].last().map_or(i64::MIN, |edit| grid.first_step(edit.to));
        Section::unedited(start, end, own)
    }
}
