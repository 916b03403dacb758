//! The range of samples that a render covers. A *song sample* is a position in samples, counted
//! from the start of bar 1.

use crate::error::{Error, Result};

/// Samples `start` up to but not including `start + frames`, counted from bar 1.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Span {
    pub start: i64,
    pub frames: u64,
    pub sample_rate: u32,
}

impl Span {
    pub fn new(start: i64, frames: i64, sample_rate: u32) -> Result<Self> {
        if frames < 1 {
            return Err(Error::Request("the length must be at least one sample".to_owned()));
        }
        Ok(Self { start, frames: frames.unsigned_abs(), sample_rate })
    }

    pub fn end(&self) -> i64 {
        self.start + self.frames as i64
    }

    pub fn seconds_at(&self, sample: i64) -> f64 {
        sample as f64 / f64::from(self.sample_rate)
    }

    pub fn length_seconds(&self) -> f64 {
        self.seconds_at(self.frames as i64)
    }
}

/// The first sample at or after a time. A time up to 1/1000 of a sample after a sample counts as
/// being on that sample, as it does for the engine's steps.
pub(crate) fn first_sample_at(seconds: f64, sample_rate: u32) -> i64 {
    (seconds * f64::from(sample_rate) - 1e-3).ceil() as i64
}
