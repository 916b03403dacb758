//! A list of values for a lane to pick from.

use crate::math::unit;

/// A list of up to sixteen values in 0..=1, for a lane to pick from. An empty bank has no effect on
/// the lane.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Bank {
    values: [f64; Self::MAX_VALUES],
    len: usize,
}

impl Bank {
    /// The most values that a bank can hold.
    pub const MAX_VALUES: usize = 16;

    /// A bank of the first [`MAX_VALUES`](Self::MAX_VALUES) of `values`, clamped to 0..=1.
    pub fn new(values: &[f64]) -> Self {
        Self {
            values: std::array::from_fn(|i| values.get(i).map_or(0.0, |&value| unit(value))),
            len: values.len().min(Self::MAX_VALUES),
        }
    }

    /// The values, in the order given.
    pub fn values(&self) -> &[f64] {
        &self.values[..self.len]
    }
}
