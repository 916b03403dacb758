//! Arithmetic that gives the same bits on every processor, and that the compiler can vectorise.
//!
//! Only add, multiply and divide are used, never fused. The standard library's `floor`, `sin` and
//! `exp2` are calls into the platform on plain x86-64, and the last two differ between platforms.

use std::f64::consts::{LN_2, TAU};

/// Adding and then subtracting this rounds an `f64` below 2^51 to a whole number.
const ROUNDER: f64 = 6_755_399_441_055_744.0;
/// The same for an `f32` below 2^22.
const ROUNDER_F32: f32 = 12_582_912.0;

/// The greatest whole number at or below `x`, saturating. NaN gives 0.
#[inline]
pub(crate) fn floor(x: f64) -> i64 {
    let toward_zero = x as i64;
    toward_zero.saturating_sub(i64::from(toward_zero as f64 > x))
}

/// The least whole number at or above `x`, saturating. NaN gives 0.
#[inline]
pub(crate) fn ceil(x: f64) -> i64 {
    floor(-x).saturating_neg()
}

/// The nearest whole number to `x`, which must be below 2^22 in size.
#[inline]
pub(crate) fn round_f32(x: f32) -> f32 {
    (x + ROUNDER_F32) - ROUNDER_F32
}

/// [`round_f32`] as an integer. A cast would saturate, which does not vectorise.
#[inline]
pub(crate) fn round_to_i32(x: f32) -> i32 {
    ((x + ROUNDER_F32).to_bits() as i32).wrapping_sub(ROUNDER_F32.to_bits() as i32)
}

/// `x` kept within `low..=high`. Unlike `clamp`, NaN gives `low`.
#[inline]
pub(crate) fn within<T: PartialOrd>(x: T, low: T, high: T) -> T {
    let x = if x > low { x } else { low };
    if x < high { x } else { high }
}

/// `x` kept within 0..=1. NaN gives 0.
#[inline]
pub(crate) fn unit(x: f64) -> f64 {
    within(x, 0.0, 1.0)
}

/// The value that is `part` of the way from `from` to `to`.
#[inline]
pub(crate) fn lerp(from: f64, to: f64, part: f64) -> f64 {
    from + (to - from) * part
}

/// Which of `count` equal slices of 0..=1 holds `value`.
#[inline]
pub(crate) fn slice_of(value: f64, count: usize) -> usize {
    ((value * count as f64) as u32 as usize).min(count.saturating_sub(1))
}

/// The first `N` terms of a Taylor series: `first`, then each the last times `factor` over the
/// next `stride` whole numbers after `degree`.
const fn taylor<const N: usize>(first: f64, factor: f64, degree: usize, stride: usize) -> [f64; N] {
    let mut terms = [first; N];
    let (mut i, mut degree) = (1, degree);
    while i < N {
        terms[i] = terms[i - 1] * factor;
        let next = degree + stride;
        while degree < next {
            degree += 1;
            terms[i] /= degree as f64;
        }
        i += 1;
    }
    terms
}

#[inline]
fn polynomial<const N: usize>(terms: &[f64; N], x: f64) -> f64 {
    terms[..N - 1].iter().rfold(terms[N - 1], |sum, term| sum * x + term)
}

/// The sine of an angle in whole turns, within 1e-11.
#[inline]
pub(crate) fn sin_turns(turns: f64) -> f64 {
    const TERMS: [f64; 8] = taylor(TAU, -TAU * TAU, 1, 2);
    let centred = turns - ((turns + ROUNDER) - ROUNDER);
    let folded = (0.25 - (0.25 - centred.abs()).abs()).copysign(centred);
    folded * polynomial(&TERMS, folded * folded)
}

/// Two to the power of `x`, within 1e-9 of itself, for `x` within ±1,000.
#[inline]
pub(crate) fn exp2(x: f64) -> f64 {
    const TERMS: [f64; 9] = taylor(1.0, LN_2, 0, 1);
    let shifted = x + ROUNDER;
    let power = f64::from_bits(shifted.to_bits().wrapping_add(1023) << 52);
    power * polynomial(&TERMS, x - (shifted - ROUNDER))
}

/// Two to the power of `x`, within 4e-6 of itself, for `x` within ±120. Exact at whole numbers.
#[inline]
pub(crate) fn exp2_f32(x: f32) -> f32 {
    const TERMS: [f64; 6] = taylor(1.0, LN_2, 0, 1);
    let shifted = x + ROUNDER_F32;
    let power = f32::from_bits(shifted.to_bits().wrapping_add(127) << 23);
    let rest = x - (shifted - ROUNDER_F32);
    power * TERMS[..5].iter().rfold(TERMS[5] as f32, |sum, &term| sum * rest + term as f32)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_approximations_are_within_their_stated_errors() {
        for i in -40_000..40_000 {
            let x = f64::from(i) * 0.000_731;
            assert!((sin_turns(x) - libm::sin(x * TAU)).abs() < 1e-11, "{x}");
            assert!((exp2(x) / libm::exp2(x) - 1.0).abs() < 1e-9, "{x}");
            let single = x as f32;
            let ratio = f64::from(exp2_f32(single)) / libm::exp2(single.into());
            assert!((ratio - 1.0).abs() < 4e-6, "{x}");
        }
        assert_eq!(exp2_f32(0.0), 1.0);
    }

    #[test]
    fn rounding_agrees_with_the_standard_library() {
        for x in [-2.5, -2.0, -1e-30, 0.0, 0.4, 3.0, 1e15 + 0.5, 1e30, -1e30] {
            assert_eq!(floor(x), f64::floor(x) as i64);
        }
        assert_eq!([ceil(-2.5), ceil(2.0), ceil(2.1)], [-2, 2, 3]);
        assert_eq!([round_to_i32(-7.6), round_to_i32(4e6)], [-8, 4_000_000]);
    }
}
