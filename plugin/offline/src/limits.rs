//! The limits of a render. Each is checked before any work is done.

use std::ops::RangeInclusive;

use crate::error::{Error, Result};

pub(crate) const SAMPLE_RATES: RangeInclusive<u32> = 8_000..=768_000;

/// The tempos that are allowed, in BPM. A MIDI file cannot state a tempo much slower than 4 BPM.
pub(crate) const TEMPOS: RangeInclusive<f64> = 4.0..=1000.0;

const HOUR_SECONDS: f64 = 3600.0;
const MAX_LENGTH_HOURS: f64 = 24.0;

/// How far from bar 1 a render may start. Up to here, an `f64` of seconds still places a step
/// within 1/1000 of a sample at any rate.
const MAX_POSITION_HOURS: f64 = 240.0;

pub(crate) fn sample_rate(hz: u32) -> Result<()> {
    require(SAMPLE_RATES.contains(&hz), || {
        let (low, high) = SAMPLE_RATES.into_inner();
        format!("a sample rate of {hz} Hz is outside the limits of {low} to {high} Hz")
    })
}

pub(crate) fn tempo(bpm: f64) -> Result<()> {
    require(TEMPOS.contains(&bpm), || {
        let (low, high) = TEMPOS.into_inner();
        format!("a tempo of {bpm} BPM is outside the limits of {low} to {high} BPM")
    })
}

pub(crate) fn length(seconds: f64) -> Result<()> {
    // The added microsecond allows for the rounding error in a length that is the difference of two
    // positions. It is less than one sample.
    require(seconds <= MAX_LENGTH_HOURS * HOUR_SECONDS + 1e-6, || {
        format!("the length is over the limit of {MAX_LENGTH_HOURS} hours")
    })
}

pub(crate) fn position(seconds: f64) -> Result<()> {
    require(seconds.abs() <= MAX_POSITION_HOURS * HOUR_SECONDS, || {
        format!("the start is beyond the limit of {MAX_POSITION_HOURS} hours before or after bar 1")
    })
}

fn require(holds: bool, message: impl FnOnce() -> String) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::Request(message())) }
}
