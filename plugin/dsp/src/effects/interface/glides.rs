//! Where the knobs and the mix stand during a segment, while a scene's ramp is moving them.
//!
//! A ramp moves its settings in short *steps*. The effects are given all the steps of a segment at
//! once, because processing each step as a segment of its own takes several times as long.

use std::ops::Range;

use crate::LANES;

/// Where a knob stands, and how far each lane turns it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Position {
    /// The knob's travel before the lanes move it.
    pub travel: f64,
    pub depths: [f64; LANES],
}

/// The steps of one segment. Each list of values is empty, or has one value for each step.
#[derive(Debug)]
pub(crate) struct Glides {
    /// The frames of each step. Together they cover the segment.
    pub steps: Vec<Range<usize>>,
    /// The positions of each knob, indexed by the knob's number.
    pub knobs: Box<[Vec<Position>]>,
    pub mix: Vec<f64>,
}

impl Glides {
    /// Allocates for `knobs` knobs and `steps` steps, so that filling the lists never allocates.
    pub fn with_room(knobs: usize, steps: usize) -> Self {
        Self {
            steps: Vec::with_capacity(steps),
            knobs: (0..knobs).map(|_| Vec::with_capacity(steps)).collect(),
            mix: Vec::with_capacity(steps),
        }
    }

    pub fn clear(&mut self) {
        self.steps.clear();
        self.knobs.iter_mut().for_each(Vec::clear);
        self.mix.clear();
    }
}
