//! Width and pan.

use std::f32::consts::FRAC_PI_4;

/// Scales the difference between the channels by 1 plus each of `extra`, which is within ±1.
#[inline(always)]
pub(super) fn widen(left: &mut [f32], right: &mut [f32], extra: &[f32]) {
    for ((left, right), extra) in left.iter_mut().zip(right).zip(extra) {
        let more_side = (*left - *right) * 0.5 * extra;
        *left += more_side;
        *right -= more_side;
    }
}

/// Pans to each of `places`, from −1 to 1, at constant power: unity in the middle, and 3 dB up on
/// the one side left at an end. The gains are within 1e-6 of the sine law.
#[inline(always)]
pub(super) fn pan(left: &mut [f32], right: &mut [f32], places: &[f32]) {
    for ((left, right), place) in left.iter_mut().zip(right).zip(places) {
        let angle = place * FRAC_PI_4;
        let square = angle * angle;
        let sin = angle
            * (1.0 + square * (-1.0 / 6.0 + square * (1.0 / 120.0 - square * (1.0 / 5040.0))));
        let cos = 1.0
            + square
                * (-0.5
                    + square * (1.0 / 24.0 + square * (-1.0 / 720.0 + square * (1.0 / 40_320.0))));
        *left *= cos - sin;
        *right *= cos + sin;
    }
}
