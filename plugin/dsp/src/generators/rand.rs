//! How a generator asks for its random numbers, and the seeds that vary them.

use super::edition::{Edition, sine_hashes};
use super::hash::mix;
use crate::simd::vectorised;

/// A hash from whole numbers to 0..1. It has separate methods for timing and for values, so that
/// each can have its own seed.
///
/// Any closure will do:
///
/// ```
/// use fermata_dsp::generators::{Fpsr, Generator, Tm};
///
/// let golden = |n: i64| (n as f64 * 0.618_033_988_75).rem_euclid(1.0);
/// let tm = Fpsr::new(Tm::default()).with_rand(golden);
/// assert_eq!(tm.value(5), golden(4));
/// ```
pub trait Rand {
    /// Hashes `n` to a random number that decides which value the generator jumps to.
    fn what(&self, edition: Edition, n: i64) -> f64;

    /// Hashes `n` to a random number that decides when the value jumps, such as by picking a hold's
    /// length.
    fn when(&self, edition: Edition, n: i64) -> f64 {
        self.what(edition, n)
    }

    /// Hashes `n` to 64 random bits. The Bitwise Decode algorithm reads one bit for each step, and
    /// jumps where the bit changes.
    fn bits(&self, n: i64) -> u64 {
        mix(n as u64)
    }
}

impl<F: Fn(i64) -> f64> Rand for F {
    fn what(&self, _: Edition, n: i64) -> f64 {
        self(n)
    }
}

/// The usual source of randomness: the edition's own hash, with a *salt* (a number made from the
/// seeds) added to its input. With the default salts of 0, it gives FPS-R exactly as published.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Salts {
    /// The number added to the input of the hash that decides when the value jumps.
    pub rhythm: u64,
    /// The number added to the input of the hash that decides which values the generator jumps to.
    pub value: u64,
}

impl Salts {
    /// Makes the rhythm salt from `rhythm_seed` and `patch_seed`, and the value salt from
    /// `value_seed` and `patch_seed`. Neighbouring seeds give unrelated salts. A salt is 0 if both
    /// of its seeds are 0.
    pub fn from_seeds(rhythm_seed: u16, value_seed: u16, patch_seed: u16) -> Self {
        let salt = |seed: u16, purpose: u64| match u64::from(seed) | u64::from(patch_seed) << 16 {
            0 => 0,
            seeds => mix(seeds | purpose << 32),
        };
        Self { rhythm: salt(rhythm_seed, 1), value: salt(value_seed, 2) }
    }

    /// Hashes each of `numbers` in place, with the classic editions' hash and the value salt. The
    /// numbers must be whole. This is the batch form of [`Rand::what`].
    pub(crate) fn classic_whats(self, numbers: &mut [f64]) {
        classic_hashes(numbers, self.value);
    }

    /// Hashes each of `numbers` in place, with the classic editions' hash and the rhythm salt. The
    /// numbers must be whole. This is the batch form of [`Rand::when`].
    pub(crate) fn classic_whens(self, numbers: &mut [f64]) {
        classic_hashes(numbers, self.rhythm);
    }
}

fn classic_hashes(numbers: &mut [f64], salt: u64) {
    vectorised!(sine_hashes(numbers, classic_salt(salt) as i64));
}

/// The 20 bits of the salt that the classic editions use. The whole salt would make the hash's
/// inputs so large that neighbouring inputs gave the same result.
#[inline(always)]
fn classic_salt(salt: u64) -> u64 {
    salt >> 44
}

#[inline(always)]
fn salted(edition: Edition, n: i64, salt: u64) -> f64 {
    let salt = if edition == Edition::Current { salt } else { classic_salt(salt) };
    edition.rand(n.wrapping_add(salt as i64))
}

impl Rand for Salts {
    #[inline(always)]
    fn what(&self, edition: Edition, n: i64) -> f64 {
        salted(edition, n, self.value)
    }

    #[inline(always)]
    fn when(&self, edition: Edition, n: i64) -> f64 {
        salted(edition, n, self.rhythm)
    }

    #[inline]
    fn bits(&self, n: i64) -> u64 {
        mix((n as u64).wrapping_add(self.rhythm))
    }
}
