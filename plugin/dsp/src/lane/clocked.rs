//! A clocked link: the holds of one lane say at which steps another is read.

use std::ops::Range;

use super::curve::LONGEST_HOLD;
use super::edited::Edited;
use crate::generators::mix;

/// The lane that says when. It is this lane's own copy, so that it can be asked about any step.
#[derive(Debug, Clone)]
pub(super) struct Leader {
    pub steps: Edited,
    /// Some or all of the steps of the last hold that was asked for, and what it is read at.
    hold: (Range<i64>, i64),
}

impl Leader {
    pub fn new(steps: Edited) -> Box<Self> {
        Box::new(Self { steps, hold: (0..0, 0) })
    }

    pub fn forget(&mut self) {
        self.hold.0 = 0..0;
    }

    /// The step to read for `step`, and a later one up to which that stands. It is the first of the
    /// leader's hold. That of a long hold is out of reach, so a step is drawn from its value.
    pub fn step_to_read(&mut self, step: i64) -> (i64, i64) {
        if !self.steps.sequence().stepped {
            return (step, step + 1);
        }
        if !self.hold.0.contains(&step) {
            let (lowest, highest) = (step - LONGEST_HOLD, step + LONGEST_HOLD + 1);
            let start = self.steps.hold_start(step, lowest).unwrap_or(lowest);
            let end = self.steps.hold_end(step, highest).unwrap_or(highest);
            let drawn = || (mix(self.steps.value(step).to_bits()) >> 44) as i64;
            let read = Some(start).filter(|_| end - start <= LONGEST_HOLD).unwrap_or_else(drawn);
            self.hold = (start..end, read);
        }
        (self.hold.1, self.hold.0.end)
    }
}
