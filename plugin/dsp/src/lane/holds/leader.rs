//! A clocked link: one lane, the leader, decides when another lane takes a new value.
//!
//! The following lane is read at the first step of each of the leader's holds, and keeps that value
//! until the leader jumps again.

use crate::generators::mix;
use crate::lane::cache::Run;

/// What a clocked lane knows about its leader.
#[derive(Debug, Clone)]
pub(super) struct Leader {
    /// The leader's index in the slice of earlier lanes.
    pub index: usize,
    /// The leader's hold that was last looked up.
    hold: Run,
}

impl Leader {
    pub fn new(index: usize) -> Self {
        Self { index, hold: Run::default() }
    }

    pub fn forget(&mut self) {
        self.hold = Run::default();
    }

    /// A clocked lane keeps one value for each hold of its leader. Returns the step whose value the
    /// clocked lane plays during `step`, and the run of steps that give the same answer.
    /// `is_stepped` says whether the leader is stepped, and `run_at` returns the leader's run at a
    /// step.
    ///
    /// The step to read is normally the first of the leader's hold. The search does not reach the
    /// start of a [long](Run::is_long) hold, so a step number is then hashed from the hold's value.
    pub fn step_to_read(
        &mut self,
        step: i64,
        is_stepped: bool,
        run_at: impl FnMut(i64) -> Run,
    ) -> (i64, Run) {
        if !is_stepped {
            return (step, Run::single(step, 0.0));
        }
        if !self.hold.contains(step) {
            self.hold = Run::of_hold(step, self.hold, run_at);
        }
        let drawn = (mix(self.hold.value.to_bits()) >> 44) as i64;
        (if self.hold.is_long() { drawn } else { self.hold.start }, self.hold)
    }
}
