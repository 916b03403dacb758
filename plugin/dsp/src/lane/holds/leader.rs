//! A clocked link: one lane, the leader, decides when another lane takes a new value.
//!
//! Each time the leader jumps, the clocked lane takes the value that its own pattern has at that
//! step, and keeps that value until the leader jumps again.

use crate::budget::Found;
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

    /// Returns the step at which a clocked lane reads its own pattern while it plays `step`. Also
    /// returns the leader's current hold, throughout which that answer stays the same. `run_at`
    /// returns the leader's value at a step, with the neighbouring steps that share it.
    /// `is_stepped` is false if the leader is flowing at `step`, which then counts as a hold by
    /// itself.
    ///
    /// The returned step is normally the first step of the leader's hold. In a [very
    /// long](Run::is_long) hold, the search may give up before it finds that step, so a hash of the
    /// hold's value serves as the step number instead.
    pub fn step_to_read(
        &mut self,
        step: i64,
        is_stepped: bool,
        run_at: impl FnMut(i64) -> Found<Run>,
    ) -> Found<(i64, Run)> {
        if !is_stepped {
            return Ok((step, Run::single(step, 0.0)));
        }
        if !self.hold.contains(step) {
            self.hold = Run::of_hold(step, self.hold, run_at)?;
        }
        let drawn = (mix(self.hold.value.to_bits()) >> 44) as i64;
        Ok((if self.hold.is_long() { drawn } else { self.hold.start }, self.hold))
    }
}
