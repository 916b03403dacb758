//! What is stored for one lane in order to find its holds, and when that goes out of date.

use super::edits::{EditedLane, Method};
use super::leader::Leader;
use crate::Settings;
use crate::clock::StepGrid;
use crate::lane::cache::RecentRuns;

/// The most copies of one value that [`LaneHolds::repeated`] has room for.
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
    pub(super) recent: RecentRuns,
    /// A buffer for returning a run as a slice of equal values.
    pub(super) repeated: [f64; MOST_REPEATS],
}

impl LaneHolds {
    /// `leader` is the index of the lane's leader in the slice that both will be kept in.
    pub fn new(settings: &Settings, lane: usize, leader: Option<usize>, grid: StepGrid) -> Self {
        Self {
            edited: EditedLane::new(settings, lane, grid),
            leader: leader.map(Leader::new),
            recent: RecentRuns::default(),
            repeated: [0.0; MOST_REPEATS],
        }
    }

    /// Applies new settings, and returns whether any hold may have changed. `changed` marks the
    /// earlier lanes whose holds may have changed. The leader is found by its lane number, so the
    /// slice that this lane is kept in must hold all the lanes.
    pub fn set(&mut self, settings: &Settings, lane: usize, changed: &[bool]) -> bool {
        let mut differs = self.edited.set(settings, lane);
        let leader = settings.leader(lane);
        if leader != self.leader.as_ref().map(|leader| leader.index) {
            (self.leader, differs) = (leader.map(Leader::new), true);
        }
        self.forget_if(differs, changed)
    }

    /// Applies a new grid. `changed` and the result mean the same as in [`set`](Self::set).
    pub fn set_grid(&mut self, grid: StepGrid, changed: &[bool]) -> bool {
        let differs = self.edited.set_grid(grid);
        self.forget_if(differs, changed)
    }

    /// Chooses how values are worked out from here on. Choosing the definition empties the caches
    /// here, so that it cannot return what the fast path found.
    pub fn set_method(&mut self, method: Method) {
        self.edited.takes.method = method;
        if method == Method::Definition {
            self.forget();
        }
    }

    /// Empties the caches if this lane `differs` or its leader has `changed`, and returns whether
    /// it did.
    fn forget_if(&mut self, differs: bool, changed: &[bool]) -> bool {
        let is_stale = differs || self.leader.as_ref().is_some_and(|leader| changed[leader.index]);
        if is_stale {
            self.forget();
        }
        is_stale
    }

    /// Discards everything that was worked out from the takes, the edits and the leader.
    fn forget(&mut self) {
        self.recent = RecentRuns::default();
        self.edited.forget();
        self.leader.iter_mut().for_each(Leader::forget);
    }
}
