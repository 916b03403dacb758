//! Arithmetic that gives the same bits on every processor, and that the compiler can vectorise.
//!
//! These functions use only addition, multiplication and division, and never a fused multiply-add.
//! They replace the standard library's `floor`, `sin` and `exp2`, which on baseline x86-64 are
//! calls into the platform's maths library. Its `sin` and `exp2` also differ between platforms.

use std::f64::consts::{LN_2, TAU};

/// Adding and then subtracting this rounds an `f64` within ±2^51 to a whole number.
const ROUNDER: f64 = 6_755_399_441_055_744.0;
/// Adding and then subtracting this rounds an `f32` within ±2^22 to a whole number.
const ROUNDER_F32: f32 = 12_582_912.0;

/// The greatest whole number at or below `x`, limited to the range of an `i64`. NaN gives 0.
#[inline(always)]
pub(crate) fn floor(x: f64) -> i64 {
    let toward_zero = x as i64;
    toward_zero.saturating_sub(i64::from(toward_zero as f64 > x))
}

/// The least whole number at or above `x`, limited to the range of an `i64`. NaN gives 0.
#[inline(always)]
pub(crate) fn ceil(x: f64) -> i64 {
    floor(-x).saturating_neg()
}

/// The greatest whole number at or below `x`, as a float. Unlike [`floor`], it can be vectorised.
/// `|x|` must be below 2^51.
#[inline(always)]
pub(crate) fn floor_small(x: f64) -> f64 {
    let nearest = (x + ROUNDER) - ROUNDER;
    // Subtract 1 by means of a mask, because a branch here would be mispredicted half the time.
    nearest - f64::from_bits(1_f64.to_bits() & u64::from(nearest > x).wrapping_neg())
}

/// Converts `x`, a float with no fractional part, to an integer. `|x|` must be below 2^51. This is
/// faster than a cast, which has to check for overflow.
#[inline(always)]
pub(crate) fn whole_to_i64(x: f64) -> i64 {
    ((x + ROUNDER).to_bits() as i64).wrapping_sub(ROUNDER.to_bits() as i64)
}

/// Converts `n` to an `f64`, faster in a loop than `n as f64` does. On baseline x86-64, the cast's
/// instruction waits for the previous contents of its destination register. Those contents are
/// often the previous iteration's result, so the iterations could not overlap.
#[inline(always)]
pub(crate) fn from_i32(n: i32) -> f64 {
    f64::from_bits(ROUNDER.to_bits().wrapping_add(n as u64)) - ROUNDER
}

/// The nearest whole number to `x`. `|x|` must be below 2^22.
#[inline(always)]
pub(crate) fn round_f32(x: f32) -> f32 {
    (x + ROUNDER_F32) - ROUNDER_F32
}

/// Rounds `x` to the nearest integer. `|x|` must be below 2^22. It avoids a cast, whose check for
/// overflow would prevent vectorising.
#[inline(always)]
pub(crate) fn round_to_i32(x: f32) -> i32 {
    ((x + ROUNDER_F32).to_bits() as i32).wrapping_sub(ROUNDER_F32.to_bits() as i32)
}

/// Clamps `x` to `low..=high`. Unlike with `clamp`, NaN gives `low`.
#[inline(always)]
pub(crate) fn within<T: PartialOrd>(x: T, low: T, high: T) -> T {
    let x = if x > low { x } else { low };
    if x < high { x } else { high }
}

/// Clamps `x` to 0..=1. NaN gives 0.
#[inline(always)]
pub(crate) fn unit(x: f64) -> f64 {
    within(x, 0.0, 1.0)
}

/// The value that is `part` of the way from `from` to `to`.
#[inline(always)]
pub(crate) fn lerp(from: f64, to: f64, part: f64) -> f64 {
    from + (to - from) * part
}

/// Divides 0..=1 into `count` equal slices, and returns the index of the slice that holds `value`.
/// A value that falls just short of a slice through rounding error counts as inside it, so that a
/// saw wave of twelve steps visits each of twelve levels.
#[inline(always)]
pub(crate) fn slice_of(value: f64, count: usize) -> usize {
    whole_to_i64(within(floor_small(value * count as f64 + 1e-12), 0.0, count as f64 - 1.0))
        as usize
}

/// The first `N` coefficients of a Taylor series, such as that of a sine or an exponential. The
/// first term is `first · x^degree`, and each later term's power is `stride` higher. Each
/// coefficient is the previous one times `factor · n! / m!`, where `n` is the previous term's power
/// and `m` is its own.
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

#[inline(always)]
fn polynomial<const N: usize>(terms: &[f64; N], x: f64) -> f64 {
    let mut sum = terms[N - 1];
    for term in terms[..N - 1].iter().rev() {
        sum = sum * x + term;
    }
    sum
}

/// The sine of an angle measured in turns (1 is a full circle), accurate to 1e-11.
#[inline(always)]
pub(crate) fn sin_turns(turns: f64) -> f64 {
    sin_folded(fold_turns(turns))
}

/// Returns the angle from −0.25 to 0.25 that has the same sine as `turns`. Both angles are in
/// turns, where 1 is a full circle.
#[inline(always)]
pub(crate) fn fold_turns(turns: f64) -> f64 {
    let centred = turns - ((turns + ROUNDER) - ROUNDER);
    (0.25 - (0.25 - centred.abs()).abs()).copysign(centred)
}

/// The sine of an angle from −0.25 to 0.25 turns (1 is a full circle). [`fold_turns`] brings any
/// angle into that range.
#[inline(always)]
pub(crate) fn sin_folded(folded: f64) -> f64 {
    const TERMS: [f64; 8] = taylor(TAU, -TAU * TAU, 1, 2);
    folded * polynomial(&TERMS, folded * folded)
}

/// Returns exactly `rounded(libm::sin(radians))`, but faster. `rounded` must never decrease as its
/// input increases.
///
/// FPS-R's classic editions take sines of numbers in the millions, which is slow, and then round
/// most of the digits away. So this function computes a fast approximate sine, and calls `libm`
/// only when the approximation's error could change the rounded result: about once in a thousand
/// calls.
#[inline(always)]
pub(crate) fn rounded_sin(radians: f64, rounded: impl Fn(f64) -> f64) -> f64 {
    let (least, is_sure) = round_quick(radians, quick_sin(radians), &rounded);
    if is_sure { least } else { rounded(libm::sin(radians)) }
}

/// The most angles that one call of [`rounded_sines`] can process.
pub(crate) const SINES: usize = 64;

/// Replaces each of `angles`, in radians, with `rounded(index, sine)`, where `index` is the angle's
/// index in the slice and `sine` is its sine. This is the batch form of [`rounded_sin`], and takes
/// at most [`SINES`] angles.
#[inline(always)]
pub(crate) fn rounded_sines(angles: &mut [f64], rounded: impl Fn(usize, f64) -> f64) {
    let results = &mut [0.0; SINES][..angles.len()];
    for (result, &radians) in results.iter_mut().zip(&*angles) {
        *result = quick_sin(radians);
    }
    for (place, (result, &radians)) in results.iter_mut().zip(&*angles).enumerate() {
        let (least, is_sure) = round_quick(radians, *result, |sine| rounded(place, sine));
        *result = if is_sure { least } else { f64::NAN };
    }
    for (place, (angle, &result)) in angles.iter_mut().zip(&*results).enumerate() {
        *angle = if result.is_nan() { rounded(place, libm::sin(*angle)) } else { result };
    }
}

#[inline(always)]
fn quick_sin(radians: f64) -> f64 {
    const fn top_half(x: f64) -> f64 {
        f64::from_bits(x.to_bits() & !0 << 27)
    }
    // 1 / 2π is stored as `HIGH + LOW`, to hold more digits than one `f64` can. `top_half` keeps
    // only the upper half of a number's significant bits, so the product of two of its results has
    // no rounding error.
    const HIGH: f64 = top_half(1.0 / TAU);
    const LOW: f64 = (1.0 / TAU - HIGH) - 9.839_338_337_591_243e-18;
    let top = top_half(radians);
    let turns = top * HIGH;
    sin_turns((turns - ((turns + ROUNDER) - ROUNDER)) + ((radians - top) * HIGH + radians * LOW))
}

/// Applies `rounded` to `quick`, an approximate sine of `radians`. Returns the result, and whether
/// the exact sine is certain to give the same result. If it is not certain, the caller must discard
/// the result.
#[inline(always)]
fn round_quick(radians: f64, quick: f64, rounded: impl Fn(f64) -> f64) -> (f64, bool) {
    const ERROR: f64 = 2e-11;
    let least = rounded(quick - ERROR);
    (least, (radians.abs() < 6e10) & (least == rounded(quick + ERROR)))
}

/// Two to the power of `x`, with a relative error below 1e-9, for `x` within ±1,000.
#[inline(always)]
pub(crate) fn exp2(x: f64) -> f64 {
    const TERMS: [f64; 9] = taylor(1.0, LN_2, 0, 1);
    let shifted = x + ROUNDER;
    let power = f64::from_bits(shifted.to_bits().wrapping_add(1023) << 52);
    power * polynomial(&TERMS, x - (shifted - ROUNDER))
}

const EXP2_TERMS: [f64; 6] = taylor(1.0, LN_2, 0, 1);

/// Splits `x` into the nearest whole number and a remainder. Returns two to the power of that whole
/// number, and the remainder.
#[inline(always)]
fn split_exponent(x: f32) -> (f32, f32) {
    let shifted = x + ROUNDER_F32;
    let power = f32::from_bits(shifted.to_bits().wrapping_add(127) << 23);
    (power, x - (shifted - ROUNDER_F32))
}

/// Two to the power of `x`, with a relative error below 4e-6, for `x` within ±120. It is exact at
/// whole numbers.
#[inline(always)]
pub(crate) fn exp2_f32(x: f32) -> f32 {
    let (power, rest) = split_exponent(x);
    let mut sum = EXP2_TERMS[5] as f32;
    for &term in EXP2_TERMS[..5].iter().rev() {
        sum = sum * rest + term as f32;
    }
    power * sum
}

/// Two to the power of `x`. It evaluates the polynomial of [`exp2_f32`] by Estrin's scheme, which
/// halves the chain of dependent operations. The two functions round differently, so swapping one
/// for the other changes the output's bits.
#[inline(always)]
pub(crate) fn exp2_f32_estrin(x: f32) -> f32 {
    let (power, rest) = split_exponent(x);
    let (pair, square) =
        (|at: usize| EXP2_TERMS[at] as f32 + EXP2_TERMS[at + 1] as f32 * rest, rest * rest);
    power * ((pair(0) + square * pair(2)) + square * square * pair(4))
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
            for power in [exp2_f32(single), exp2_f32_estrin(single)] {
                let ratio = f64::from(power) / libm::exp2(single.into());
                assert!((ratio - 1.0).abs() < 4e-6, "{x}");
            }
        }
        assert_eq!(exp2_f32(0.0), 1.0);
    }

    #[test]
    fn the_quick_sine_rounds_as_the_exact_one_does() {
        let rounded = |sine: f64| f64::from((sine * 43_758.545_3) as f32);
        for n in (i32::MIN..i32::MAX).step_by(4999).chain(-200_000..200_000) {
            let radians = f64::from(n as f32) * 12.9898;
            assert_eq!(
                rounded_sin(radians, rounded).to_bits(),
                rounded(libm::sin(radians)).to_bits(),
                "{n}"
            );
        }
    }

    #[test]
    fn so_does_a_batch_of_them() {
        let rounded = |place: usize, sine: f64| f64::from((sine * 999.9 * place as f64) as f32);
        for batch in 0..4000 {
            let angles: [f64; SINES] =
                std::array::from_fn(|i| (batch * SINES + i).pow(2) as f64 * 1.3);
            let mut sines = angles;
            rounded_sines(&mut sines, rounded);
            assert_eq!(sines, std::array::from_fn(|i| rounded(i, libm::sin(angles[i]))));
        }
    }

    #[test]
    fn rounding_agrees_with_the_standard_library() {
        for x in [-2.5, -2.0, -1e-30, 0.0, 0.4, 3.0, 1e15 + 0.5, 1e30, -1e30] {
            assert_eq!(floor(x), f64::floor(x) as i64);
            assert!(x.abs() > 2e15 || whole_to_i64(floor_small(x)) == floor(x));
        }
        assert_eq!([ceil(-2.5), ceil(2.0), ceil(2.1)], [-2, 2, 3]);
        assert_eq!([round_to_i32(-7.6), round_to_i32(4e6)], [-8, 4_000_000]);
    }
}
