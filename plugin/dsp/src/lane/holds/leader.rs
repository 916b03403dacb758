//! A clocked link: the holds of one lane say at which steps another is read.

use super::reader::Edited;
use crate::generators::mix;
use crate::lane::cache::Run;

/// The lane that says when.
#[derive(Debug, Clone)]
pub(crate) struct Leader {
    /// A pattern has its own copy. A playing lane is lent the real one, in exchange for a stand-in.
    pub steps: Box<Edited>,
    /// The last hold that was asked for.
    hold: Run,
}

impl Leader {
    pub fn new(steps: Edited) -> Self {
        Self { steps: Box::new(steps), hold: Run::default() }
    }

    pub fn forget(&mut self) {
        self.hold = Run::default();
    }

    /// The step to read for `step`, and the steps for which that stands. It is the first of the
    /// leader's hold. That of a long hold is out of reach, so a step is drawn from its value.
    pub fn step_to_read(&mut self, step: i64) -> (i64, Run) {
        if !self.steps.pipeline().stepped {
            return (step, Run::single(step, 0.0));
        }
        if !self.hold.contains(step) {
            self.hold = Run::of_hold(step, self.hold, |step| self.steps.run(step));
        }
        let drawn = (mix(self.hold.value.to_bits()) >> 44) as i64;
        (if self.hold.is_long() { drawn } else { self.hold.start }, self.hold)
    }
}
