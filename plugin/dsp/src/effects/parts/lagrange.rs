//! Interpolation between samples, for delays that are not a whole number of samples.

/// Interpolates with the cubic through four consecutive samples, given oldest first. `part` runs
/// backward in time: 0 gives `c`, and 1 gives `b`.
#[inline(always)]
pub(crate) fn lagrange([a, b, c, d]: [f32; 4], part: f32) -> f32 {
    let cube = (a - d) * (1.0 / 6.0) + (c - b) * 0.5;
    let square = (b + d) * 0.5 - c;
    let linear = b - c - square - cube;
    ((cube * part + square) * part + linear) * part + c
}
