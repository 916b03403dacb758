//! Works out a knob's travel from its position and the lanes' values.

use std::ops::Range;

use super::glides::Position;
use super::knob::Knob;
use crate::math::within;
use crate::signal::LaneValues;
use crate::simd::map_into;
use crate::{LANES, Settings};

/// A knob's position, rearranged so that its travel is quick to calculate.
#[derive(Debug)]
pub(super) struct Turning {
    /// Whether the lanes multiply the travel, as they do for Volume. For other knobs they add to
    /// it.
    pub is_scaled: bool,
    /// The knob's travel before the lanes add to it or multiply it. If the lanes add, half of each
    /// bipolar lane's depth is already subtracted, so that a lane's value of 0.5 leaves the knob at
    /// its setting.
    pub base: f32,
    /// Each lane that turns the knob, as its index and its depth, which is not 0.
    pub turners: Vec<(usize, f32)>,
    /// For each lane that is on, its centre: the value at which it adds nothing to the travel.
    centres: [Option<f64>; LANES],
}

impl Turning {
    pub fn new(knob: &Knob) -> Self {
        let (is_scaled, turners) = (knob.row().is_none(), Vec::with_capacity(LANES));
        Self { is_scaled, base: 0.0, turners, centres: [None; LANES] }
    }

    /// Takes note of which lanes are on, and of their polarities. They apply from the next
    /// [`turn_to`](Self::turn_to).
    pub fn set_lanes(&mut self, settings: &Settings) {
        self.centres =
            settings.lanes.each_ref().map(|lane| lane.on.then(|| lane.polarity.centre()));
    }

    #[inline(always)]
    pub fn turn_to(&mut self, position: &Position) {
        let least = if self.is_scaled { 0.0 } else { -1.0 };
        let mut offset = 0.0;
        self.turners.clear();
        for (lane, (centre, &depth)) in self.centres.iter().zip(&position.depths).enumerate() {
            let depth = within(depth, least, 1.0);
            if let (Some(centre), true) = (centre, depth as f32 != 0.0) {
                offset += depth * centre;
                self.turners.push((lane, depth as f32));
            }
        }
        self.base = (position.travel - if self.is_scaled { 0.0 } else { offset }) as f32;
    }

    /// The knob's travel, from 0 to 1. `value_of` gives each lane's value.
    #[inline(always)]
    pub fn travel(&self, value_of: impl Fn(usize) -> f32) -> f32 {
        let turn =
            |travel, &(lane, depth): &_| moved(self.is_scaled, travel, depth, value_of(lane));
        within(self.turners.iter().fold(self.base, turn), 0.0, 1.0)
    }

    /// Writes the knob's travel at these `frames` of a segment to the same frames of `out`. The
    /// travel is not yet clamped to 0..=1.
    #[inline(always)]
    pub fn write_travels(
        &self,
        lanes: &[LaneValues<'_>; LANES],
        frames: Range<usize>,
        out: &mut [f32],
    ) {
        let values = |lane: usize| &lanes[lane].samples[frames.clone()];
        let out = &mut out[frames.clone()];
        if self.is_scaled { self.sum::<true>(values, out) } else { self.sum::<false>(values, out) }
    }

    #[inline(always)]
    fn sum<'a, const IS_SCALED: bool>(&self, values: impl Fn(usize) -> &'a [f32], out: &mut [f32]) {
        let (base, &[(first, depth), ref others @ ..]) = (self.base, &self.turners[..]) else {
            return out.fill(self.base);
        };
        map_into(values(first), out, |value| moved(IS_SCALED, base, depth, value));
        for &(lane, depth) in others {
            for (sum, &value) in out.iter_mut().zip(values(lane)) {
                *sum = moved(IS_SCALED, *sum, depth, value);
            }
        }
    }
}

#[inline(always)]
fn moved(is_scaled: bool, travel: f32, depth: f32, value: f32) -> f32 {
    if is_scaled { travel * (1.0 - depth * (1.0 - value)) } else { travel + depth * value }
}
