//! A segment of a control signal, and what counts as a sound.

use fearless_simd::prelude::*;
use fearless_simd::{Simd, f32x8};

/// The most samples that the engine works on at once. With fewer, more of the time goes on moving
/// from stage to stage. With more, a declick's sums could overflow.
pub(crate) const MAX_FRAMES: usize = 512;

/// Samples that know when they are all alike, so that a held value is written only once.
#[derive(Debug, Clone)]
#[repr(align(64))]
pub(crate) struct Signal {
    samples: [f32; MAX_FRAMES],
    held: Option<f32>,
}

impl Default for Signal {
    fn default() -> Self {
        Self { samples: [0.0; MAX_FRAMES], held: Some(0.0) }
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

    /// The first `frames` samples, to be written one by one.
    #[inline]
    pub fn write(&mut self, frames: usize) -> &mut [f32] {
        self.held = None;
        &mut self.samples[..frames]
    }

    #[inline]
    pub fn read(&self, frames: usize) -> &[f32] {
        &self.samples[..frames]
    }

    /// The value of every sample, if they are sure to be alike.
    #[inline]
    pub fn held(&self) -> Option<f32> {
        self.held
    }
}

/// A lane's next values.
#[derive(Debug, Clone, Copy)]
pub(crate) struct LaneValues<'a> {
    /// At least one.
    pub samples: &'a [f32],
    /// Whether they are sure to be all alike.
    pub steady: bool,
}

/// −360 and +120 dBFS.
const AUDIBLE: (f32, f32) = (1e-18, 1e6);

/// `sample`, or 0 if it is not a number, absurdly large, or so small that arithmetic on it is slow.
#[inline(always)]
pub(crate) fn audible(sample: f32) -> f32 {
    if (sample.abs() > AUDIBLE.0) & (sample.abs() < AUDIBLE.1) { sample } else { 0.0 }
}

/// [`audible`] for a vector.
#[inline(always)]
pub(crate) fn audible_of<S: Simd>(samples: f32x8<S>) -> f32x8<S> {
    let is_audible = samples.abs().simd_gt(AUDIBLE.0) & samples.abs().simd_lt(AUDIBLE.1);
    is_audible.select(samples, f32x8::splat(samples.simd, 0.0))
}

/// The same in place. Adding 0 keeps the compiler from making a masked store, which can be slow.
#[inline(always)]
pub(crate) fn keep_audible<S: Simd>(simd: S, samples: &mut [f32]) {
    let (eights, rest) = samples.as_chunks_mut();
    for eight in eights {
        (audible_of(f32x8::load_array_ref(simd, eight)) + 0.0).store_array(eight);
    }
    rest.iter_mut().for_each(|sample| *sample = audible(*sample));
}

/// `sample` to the bit, or 0 if it is subnormal, which would slow whatever processes it next.
#[inline(always)]
pub(crate) fn without_subnormal(sample: f32) -> f32 {
    if rank(sample) < LEAST_NORMAL_RANK { 0.0 } else { sample }
}

/// The same in place. There is seldom one, and looking is much cheaper than a masked store.
#[inline(always)]
pub(crate) fn clear_subnormals(samples: &mut [f32]) {
    let mut least = u32::MAX;
    for &sample in &*samples {
        least = least.min(rank(sample));
    }
    if least < LEAST_NORMAL_RANK {
        samples.iter_mut().for_each(|sample| *sample = without_subnormal(*sample));
    }
}

const LEAST_NORMAL_RANK: u32 = rank(f32::MIN_POSITIVE);

/// Orders samples by size, but with 0 last. It goes by the bits, since a host may have the
/// processor read subnormals as 0 while storing them whole.
#[inline(always)]
const fn rank(sample: f32) -> u32 {
    (sample.to_bits() & !(1 << 31)).wrapping_sub(1)
}
