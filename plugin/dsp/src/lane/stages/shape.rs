//! Shape: how the values are distributed, and what they snap to.

use crate::generators::random;
use crate::math::{exp2, slice_of, unit, within};
use crate::settings::{Bank, LaneSettings};
use crate::simd::map_in_place;

/// At its maximum, the `bias` setting doubles the odds of a high value this many times. That moves
/// the median of evenly spread values from 0.5 to 0.94.
const BIAS_DOUBLINGS: f64 = 4.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Shape {
    spread: f64,
    /// The factor by which the bias multiplies the odds of a high value.
    odds: f64,
    levels: usize,
    bank: Bank,
}

impl Shape {
    pub fn new(lane: &LaneSettings) -> Self {
        Self {
            spread: within(lane.spread, -1.0, 1.0),
            odds: exp2(within(lane.bias, -1.0, 1.0) * BIAS_DOUBLINGS),
            levels: lane.levels.into(),
            bank: lane.bank,
        }
    }

    pub fn is_neutral(&self) -> bool {
        self.spread == 0.0 && self.odds == 1.0 && self.levels == 0 && self.bank.values().is_empty()
    }

    /// Whether the shape allows only a limited set of values, as it does with `levels`, a bank or
    /// full `spread`. Two random values may then well be equal after shaping.
    pub fn snaps(&self) -> bool {
        self.levels > 0 || self.spread == 1.0 || !self.bank.values().is_empty()
    }

    /// Picks a replacement for a hold's value, `own`: a random value that the shape allows, and
    /// that differs from `own` and, if possible, from both `neighbours`. `draws` is the seed for
    /// the choice. If the shape allows no other value, the result is `own`.
    pub fn other_than(&self, own: f64, neighbours: [f64; 2], draws: u64) -> f64 {
        /// How many random values to try first. Each is shaped, so it follows the spread and the
        /// bias. If none of them differs from `own` and from both neighbours, every value that the
        /// shape can snap to is tried in turn.
        const DRAWS: i64 = 6;
        let count = match self.bank.values() {
            [] => self.levels.max(2),
            bank => bank.len(),
        };
        let even = Self { spread: 0.0, odds: 1.0, ..*self };
        let drawn = (0..DRAWS).map(|draw| self.apply(random(draw, draws)));
        let in_turn = (0..count).map(|place| match self.spread {
            1.0 => self.apply((place % 2) as f64),
            _ => even.apply((((draws >> 32) as usize + place) % count) as f64 / count as f64),
        });
        let in_turn = in_turn.filter(|_| self.snaps());
        let mut others = drawn.chain(in_turn).filter(|&value| value != own);
        let first = others.clone().next();
        others.find(|value| !neighbours.contains(value)).or(first).unwrap_or(own)
    }

    /// Applies spread and bias to one value, and then snaps it to the bank or the levels, if any.
    ///
    /// A negative spread is applied before the bias, so that the bias moves the narrowed band of
    /// values as a whole. A positive spread is applied after the bias, so that the bias decides how
    /// often each extreme comes up.
    #[inline]
    pub fn apply(&self, mut value: f64) -> f64 {
        let Self { spread, odds, levels, .. } = *self;
        if spread < 0.0 {
            value = 0.5 + (value - 0.5) * (1.0 + spread);
        }
        if odds != 1.0 {
            value = unit(value * odds / (1.0 - value + value * odds));
        }
        if spread == 1.0 {
            value = f64::from(value >= 0.5);
        } else if spread > 0.0 {
            value = unit(0.5 + (value - 0.5) / (1.0 - spread + spread * (2.0 * value - 1.0).abs()));
        }
        match (self.bank.values(), levels) {
            ([], 0) => value,
            ([], 1) => 0.5,
            ([], _) => slice_of(value, levels) as f64 / (levels - 1) as f64,
            (bank, _) => bank[slice_of(value, bank.len())],
        }
    }

    /// Applies spread, bias and the bank or levels to every value in place, with the same results
    /// as [`apply`](Self::apply). Each stage has its own loop over the slice, so that it can be
    /// vectorised.
    #[inline(always)]
    pub fn apply_to(&self, values: &mut [f64]) {
        let Self { spread, odds, levels, .. } = *self;
        if spread < 0.0 {
            map_in_place(values, |value| 0.5 + (value - 0.5) * (1.0 + spread));
        }
        if odds != 1.0 {
            map_in_place(values, |value| unit(value * odds / (1.0 - value + value * odds)));
        }
        if spread == 1.0 {
            map_in_place(values, |value| if value < 0.5 { 0.0 } else { 1.0 });
        } else if spread > 0.0 {
            map_in_place(values, |value| {
                unit(0.5 + (value - 0.5) / (1.0 - spread + spread * (2.0 * value - 1.0).abs()))
            });
        }
        match (self.bank.values(), levels) {
            ([], 0) => {}
            ([], 1) => values.fill(0.5),
            ([], _) => {
                map_in_place(values, |value| slice_of(value, levels) as f64 / (levels - 1) as f64)
            }
            (bank, _) => map_in_place(values, |value| bank[slice_of(value, bank.len())]),
        }
    }
}
