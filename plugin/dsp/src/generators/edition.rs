//! The arithmetic that differs between FPS-R's releases.

use super::hash::random;
use crate::choice::choice;
use crate::math::{SINES, floor_small, from_i32, rounded_sin, rounded_sines, whole_to_i64};
use crate::simd::map_in_place;

choice! {
    /// Which release of FPS-R to reproduce. The releases give different values, and all are still
    /// in use.
    ///
    /// The classic editions keep their quirks: they have few distinct values, neighbouring steps
    /// begin to hash to the same value past step 2^24, and the hold around step 0 is nearly twice
    /// as long as usual.
    Edition {
        /// 64-bit integers, an integer hash and `f64` results.
        Current = "current",
        /// 32-bit integers, a sine hash and `f32` results.
        Classic = "classic",
        /// The same arithmetic as `Classic` (32-bit integers, a sine hash and `f32` results), but
        /// the QS algorithm quantises a wave that runs from −1 to 1 instead of from 0 to 1.
        ClassicBipolar = "classic-bipolar",
    }
}

impl Edition {
    /// This edition's own hash of `n`, in 0..=1.
    ///
    /// ```
    /// use fermata_dsp::generators::Edition;
    ///
    /// assert_eq!(Edition::Classic.rand(0), 0.0);
    /// assert_ne!(Edition::Current.rand(0), Edition::Current.rand(1));
    /// ```
    #[inline(always)]
    pub fn rand(self, n: i64) -> f64 {
        if self == Self::Current { random(n, 0) } else { sine_hash(n as i32) }
    }

    /// `a + b`, wrapping at this edition's integer width.
    #[inline]
    pub(super) fn add(self, a: i64, b: i32) -> i64 {
        let sum = a.wrapping_add(b.into());
        if self == Self::Current { sum } else { (sum as i32).into() }
    }

    /// `a` modulo `length`. The result is never negative in the current edition. In the classic
    /// editions it has the sign of `a`.
    #[inline]
    pub(super) fn modulo(self, a: i64, length: i32) -> i64 {
        let length = length.max(1);
        if self == Self::Current { a.rem_euclid(length.into()) } else { (a as i32 % length).into() }
    }

    /// Rounds `a` to a multiple of `length`: downward in the current edition, and toward 0 in the
    /// classic editions. When steps are divided into runs of that length, the result identifies the
    /// run that step `a` is in.
    #[inline]
    pub(super) fn down(self, a: i64, length: i32) -> i64 {
        self.add(a, -(self.modulo(a, length) as i32))
    }

    /// Rounds `x` to this edition's floating-point precision.
    #[inline]
    pub(super) fn round(self, x: f64) -> f64 {
        if self == Self::Current { x } else { (x as f32).into() }
    }
}

#[inline(always)]
fn sine_hash(n: i32) -> f64 {
    fraction(rounded_sin(angle(n), scaled))
}

/// Replaces each of `numbers`, which must be whole, with the classic hash of that number plus
/// `salt`.
#[inline(always)]
pub(super) fn sine_hashes(numbers: &mut [f64], salt: i64) {
    for batch in numbers.chunks_mut(SINES) {
        map_in_place(batch, |n| angle(whole_to_i64(n).wrapping_add(salt) as i32));
        rounded_sines(batch, |_, sine| scaled(sine));
        map_in_place(batch, fraction);
    }
}

#[inline(always)]
fn angle(n: i32) -> f64 {
    f64::from(from_i32(n) as f32) * 12.9898
}

#[inline(always)]
fn scaled(sine: f64) -> f64 {
    ((sine * 43_758.545_3) as f32).into()
}

#[inline(always)]
fn fraction(scaled: f64) -> f64 {
    ((scaled - floor_small(scaled)) as f32).into()
}
