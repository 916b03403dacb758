//! What is stored for one lane in order to find its holds, and when that goes out of date.

use std::ops::Range;

use super::edits::{EditedLane, Method};
use super::leader::Leader;
use crate::Settings;
use crate::clock::{ClockSettings, StepGrid};
use crate::lane::cache::RecentRuns;

/// The length of the buffer [`LaneHolds::repeated`], which is filled with copies of one value.
pub(super) const MOST_REPEATS: usize = 32;

/// One lane's edits, takes, leader and cached runs.
///
/// Lanes are kept in a slice, with each leader before the lanes that it clocks. A lane is read
/// through a [`HoldReader`](super::HoldReader), which borrows the earlier lanes along with it.
#[derive(Debug, Clone)]
pub(crate) struct LaneHolds {
    pub edited: EditedLane,
    /// The lane that clocks this lane, if any.
    pub(super) leader: Option<Leader>,
    /// The steps that the lane plays. If it plays only once, no hold reaches outside them.
    pub(super) played: Range<i64>,
    pub(super) recent: RecentRuns,
    /// A buffer that is filled with copies of one value, so that a range of steps with that value
    /// can be returned as a slice. It has nothing to do with the lane's repeat.
    pub(super) repeated: [f64; MOST_REPEATS],
}

impl LaneHolds {
    /// Sets up lane number `lane` from `settings`. If the lane has a leader, `leader` is the
    /// leader's index in the slice of `LaneHolds` that the caller keeps both lanes in.
    pub fn new(settings: &Settings, lane: usize, leader: Option<usize>, grid: StepGrid) -> Self {
        Self {
            edited: EditedLane::new(settings, lane, grid),
            leader: leader.map(Leader::new),
            played: ClockSettings::new(settings.clock_of(lane)).played_steps(),
            recent: RecentRuns::default(),
            repeated: [0.0; MOST_REPEATS],
        }
    }

    /// Applies new settings, and returns whether any hold may have changed. `changed` marks the
    /// earlier lanes whose holds may have changed. This method uses the leader's lane number as its
    /// index in the slice of lanes, so call it only if that slice holds all four.
    pub fn set(&mut self, settings: &Settings, lane: usize, changed: &[bool]) -> bool {
        let mut differs = self.edited.set(settings, lane);
        // The cached runs stay valid when only this range changes, since they are not cut to it.
        self.played = ClockSettings::new(settings.clock_of(lane)).played_steps();
        let leader = settings.leader(lane);
        if leader != self.leader() {
            (self.leader, differs) = (leader.map(Leader::new), true);
        }
        self.forget_if(differs, changed)
    }

    /// Sets the grid that converts the edits' times to steps, and returns whether any hold may have
    /// changed. `changed` marks the earlier lanes whose holds may have changed.
    pub fn set_grid(&mut self, grid: StepGrid, changed: &[bool]) -> bool {
        let differs = self.edited.set_grid(grid);
        self.forget_if(differs, changed)
    }

    /// The index of the lane that clocks this lane, if any.
    pub fn leader(&self) -> Option<usize> {
        self.leader.as_ref().map(|leader| leader.index)
    }

    /// Chooses whether later reads use cached chunks or compute one step at a time.
    /// [`Method::Definition`] exists to check the other methods, so choosing it also discards the
    /// cached runs and section, which those methods may have computed.
    pub fn set_method(&mut self, method: Method) {
        self.edited.takes.method = method;
        if method == Method::Definition {
            self.forget();
        }
    }

    /// Discards the cached runs and section if they are out of date, and returns whether it did.
    /// They are out of date if `differs` says that this lane has changed, or if the entry for its
    /// leader in `changed` is true.
    fn forget_if(&mut self, differs: bool, changed: &[bool]) -> bool {
        let is_stale = differs || self.leader().is_some_and(|leader| changed[leader]);
        if is_stale {
            self.forget();
        }
        is_stale
    }

    /// Discards the cached runs, the cached section and the cached hold of the leader. The takes
    /// keep their own caches.
    fn forget(&mut self) {
        self.recent = RecentRuns::default();
        self.edited.forget();
        self.leader.iter_mut().for_each(Leader::forget);
    }
}
