//! Converts the engine's count of samples to a position, such as beats or steps, by a linear
//! function.

use crate::math::ceil;

/// A tolerance, in samples: an event that comes no more than this after a sample counts as on that
/// sample. Hosts round their positions, so without this tolerance, a step that begins exactly on a
/// sample would land on that sample or the next by chance.
pub(crate) const ON_THE_SAMPLE: f64 = 1e-3;

/// A number of samples that is longer than any song is played for, but still far from overflowing.
const NEVER: i64 = 1 << 52;

/// A position that advances evenly with the sample count.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Timebase {
    /// The anchor: a sample count at which the position is known.
    pub sample: i64,
    /// The position at the anchor.
    pub value: f64,
    /// How far the position advances with each sample. It is never negative.
    pub per_sample: f64,
}

impl Timebase {
    /// A timebase that has the position `value` at `sample`, and advances by `per_sample`.
    ///
    /// If the position would be 0 exactly on some sample, give or take an error of `rounding` in
    /// `value`, that sample becomes the timebase's anchor. In a song of one tempo, every
    /// seek then produces exactly the same timebase, and so the same output to the bit.
    pub fn through(sample: i64, value: f64, per_sample: f64, rounding: f64) -> Self {
        let since_zero = libm::round(value / per_sample);
        let slack = rounding + value.abs() * 4.0 * f64::EPSILON;
        if (since_zero * per_sample - value).abs() <= slack && since_zero.abs() < NEVER as f64 {
            Self { sample: sample - since_zero as i64, value: 0.0, per_sample }
        } else {
            Self { sample, value, per_sample }
        }
    }

    /// The position at `sample`.
    #[inline]
    pub fn at(&self, sample: i64) -> f64 {
        self.after((sample - self.sample) as f64)
    }

    /// The position at `samples` samples after the anchor.
    #[inline]
    pub fn after(&self, samples: f64) -> f64 {
        self.value + samples * self.per_sample
    }

    /// The position a tiny fraction of a sample ([`ON_THE_SAMPLE`]) after `sample`. Use it to
    /// decide whether an event such as a step has begun, so that rounding cannot make the event a
    /// sample late.
    #[inline]
    pub fn reached(&self, sample: i64) -> f64 {
        self.after((sample - self.sample) as f64 + ON_THE_SAMPLE)
    }

    /// The first sample that is at or past `position`, within the [`ON_THE_SAMPLE`] tolerance. If
    /// the timebase stands still or `position` is out of reach, the result is a sample in the very
    /// distant future or past.
    pub fn first_sample(&self, position: f64) -> i64 {
        let mut sample = ceil((position - self.value) / self.per_sample - ON_THE_SAMPLE);
        if self.per_sample == 0.0 || !(-NEVER..NEVER).contains(&sample) {
            return self.sample + if position > self.value { NEVER } else { -NEVER };
        }
        sample += self.sample;
        // The division above can round differently from `reached`, so correct the result until the
        // two agree.
        while self.reached(sample) < position {
            sample += 1;
        }
        while self.reached(sample - 1) >= position {
            sample -= 1;
        }
        sample
    }

    /// A timebase that has the same position at `sample`, and goes on from there at another speed.
    pub fn with_speed(&self, sample: i64, per_sample: f64) -> Self {
        if per_sample == self.per_sample {
            *self
        } else {
            Self { sample, value: self.at(sample), per_sample }
        }
    }

    /// A new timebase whose position at every sample is this timebase's position times `factor`,
    /// plus `offset`.
    pub fn scaled(&self, factor: f64, offset: f64) -> Self {
        Self {
            sample: self.sample,
            value: self.value * factor + offset,
            per_sample: self.per_sample * factor,
        }
    }
}
