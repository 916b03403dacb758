//! Buffers for control signals, and functions that replace harmful audio samples with 0: those that
//! are NaN, infinite, absurdly large, or subnormal or nearly so.
//!
//! The engine cuts each of the host's blocks into *segments* of at most [`MAX_FRAMES`] samples.

use fearless_simd::prelude::*;
use fearless_simd::{Simd, f32x16, u32x16};

use crate::simd::aligned::AlignedArray;

/// The most samples that the engine processes at once. With fewer, the overhead of going from stage
/// to stage would take more of the time. With more, the running sums from which the declick makes
/// its ramps could overflow.
pub(crate) const MAX_FRAMES: usize = 512;

/// Room for one channel of the longest segment.
pub(crate) type Samples = AlignedArray<f32, MAX_FRAMES>;

/// A buffer for up to [`MAX_FRAMES`] samples of a control signal. It remembers when it is filled
/// with a constant, so that it need not be filled again while that constant stays the same.
#[derive(Debug, Clone)]
pub(crate) struct Signal {
    samples: Samples,
    held: Option<f32>,
}

impl Default for Signal {
    fn default() -> Self {
        Self { samples: Samples::default(), held: Some(0.0) }
    }
}

impl Signal {
    /// Makes every sample `value`.
    #[inline]
    pub fn hold(&mut self, value: f32) {
        if self.held.map(f32::to_bits) != Some(value.to_bits()) {
            self.samples.fill(value);
            self.held = Some(value);
        }
    }

    /// The first `frames` samples, for the caller to overwrite.
    #[inline]
    pub fn write(&mut self, frames: usize) -> &mut [f32] {
        self.held = None;
        &mut self.samples[..frames]
    }

    #[inline]
    pub fn read(&self, frames: usize) -> &[f32] {
        &self.samples[..frames]
    }

    /// The value of every sample, if the signal is known to be constant.
    #[inline]
    pub fn held(&self) -> Option<f32> {
        self.held
    }
}

/// A lane's values over one segment, which is a part of the host's block of at most [`MAX_FRAMES`]
/// samples.
#[derive(Debug, Clone, Copy)]
pub(crate) struct LaneValues<'a> {
    /// One value for each frame. It is never empty.
    pub samples: &'a [f32],
    /// Whether the values are known to be all equal.
    pub steady: bool,
}

/// The left and right of one or two `channels`. A mono sound is both.
#[inline(always)]
pub(crate) fn left_and_right<'a>(channels: &'a [&mut [f32]]) -> [&'a [f32]; 2] {
    [channels[0], channels[channels.len() - 1]]
}

/// A sample whose magnitude is not between these limits is replaced with 0. They are −360 and
/// +120 dBFS.
const AUDIBLE: (f32, f32) = (1e-18, 1e6);

/// Returns `sample`, or 0 if it is NaN, absurdly large, or so small that arithmetic on it would be
/// slow.
#[inline(always)]
pub(crate) fn audible(sample: f32) -> f32 {
    if (sample.abs() > AUDIBLE.0) & (sample.abs() < AUDIBLE.1) { sample } else { 0.0 }
}

/// Returns the sixteen samples, with 0 in place of each that is NaN or whose magnitude is outside
/// [`AUDIBLE`].
#[inline(always)]
pub(crate) fn audible_of<S: Simd>(samples: f32x16<S>) -> f32x16<S> {
    let is_audible = samples.abs().simd_gt(AUDIBLE.0) & samples.abs().simd_lt(AUDIBLE.1);
    is_audible.select(samples, f32x16::splat(samples.simd, 0.0))
}

/// Zeroes each sample that is NaN or whose magnitude is outside [`AUDIBLE`]. The `+ 0.0` in the
/// loop stops the compiler from writing only the changed samples with a masked store, which can be
/// slow.
#[inline(always)]
pub(crate) fn keep_audible<S: Simd>(simd: S, samples: &mut [f32]) {
    let (vectors, rest) = samples.as_chunks_mut();
    for vector in vectors {
        (audible_of(f32x16::load_array_ref(simd, vector)) + 0.0).store_array(vector);
    }
    rest.iter_mut().for_each(|sample| *sample = audible(*sample));
}

/// Returns `sample` with its bits unchanged, or 0 if it is subnormal. A subnormal would slow down
/// whatever processes it next.
#[inline(always)]
pub(crate) fn without_subnormal(sample: f32) -> f32 {
    if rank(sample) < LEAST_NORMAL_RANK { 0.0 } else { sample }
}

/// Zeroes each sample that is subnormal. The samples that fill whole vectors are first scanned, and
/// are rewritten only if one of them is subnormal. That is rare, and a scan is much cheaper.
#[inline(always)]
pub(crate) fn clear_subnormals<S: Simd>(simd: S, samples: &mut [f32]) {
    let (vectors, rest) = samples.as_chunks_mut::<16>();
    let mut least = u32x16::splat(simd, u32::MAX);
    for vector in &*vectors {
        // The same calculation as in `rank`.
        let bits: u32x16<S> = f32x16::load_array_ref(simd, vector).bitcast();
        least = least.min((bits & !SIGN_BIT) - 1);
    }
    let to_clear = if least.simd_lt(LEAST_NORMAL_RANK).any_true() { samples } else { rest };
    to_clear.iter_mut().for_each(|sample| *sample = without_subnormal(*sample));
}

const SIGN_BIT: u32 = 1 << 31;
const LEAST_NORMAL_RANK: u32 = rank(f32::MIN_POSITIVE);

/// A sort key that orders samples by magnitude, except that 0 comes last, so the subnormals come
/// first. It uses the sample's bits because a host may set the processor to treat subnormals as 0
/// in arithmetic. A float comparison would then miss a subnormal, which would be copied to the
/// output unchanged.
#[inline(always)]
const fn rank(sample: f32) -> u32 {
    (sample.to_bits() & !SIGN_BIT).wrapping_sub(1)
}
