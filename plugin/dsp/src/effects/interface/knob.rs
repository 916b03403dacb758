//! The description of an effect knob that lanes can turn.
//!
//! A knob's *travel* is how far it is turned, from 0 to 1. A lane's *depth* for a knob is how much
//! of that travel the lane covers.

use std::ops::{Index, IndexMut};

use super::glides::Position;
use crate::Settings;
use crate::effects::parts::declick::fixed;
use crate::math::{unit, within};
use crate::schema::row::Row;
use crate::settings::{Depths, Fx, LaneSettings};
use crate::simd::{map_into, vectorised};

/// An effect knob that lanes can turn. [`KNOBS`](crate::table::KNOBS) lists them all.
#[derive(Debug)]
#[non_exhaustive]
pub struct Knob {
    /// The knob's index in `KNOBS` and in a lane's depths. It never changes once released.
    pub(crate) number: usize,
    pub(in crate::effects) base: Base,
    /// The key of the setting that holds a lane's depth for this knob, without the lane's prefix,
    /// such as `to.cutoff`.
    pub depth_key: &'static str,
    pub(crate) depth_help: &'static str,
    pub(in crate::effects) measure: Measure,
    pub(in crate::effects) ramp: Ramp,
}

/// Where a knob stands before the lanes move it.
#[derive(Debug)]
pub(crate) enum Base {
    /// The knob has a setting, which `travel` converts to 0..=1. The lanes add to that travel.
    Setting { row: Row, travel: fn(&Fx) -> f64 },
    /// The knob has no setting, and is fully up until a lane turns it down. Each lane multiplies
    /// the knob's travel by `1 − depth · (1 − value)`.
    Full { label: &'static str, addition: u8 },
}

impl Knob {
    /// The knob's name, such as "Cutoff".
    pub fn label(&self) -> &'static str {
        match &self.base {
            Base::Setting { row, .. } => row.label,
            Base::Full { label, .. } => label,
        }
    }

    /// The key of the knob's own setting. Volume has none: it rests at the top, and only lanes turn
    /// it down.
    pub fn key(&self) -> Option<&'static str> {
        self.row().map(|row| row.key)
    }

    /// Whether turning the knob changes the sound with these `settings`. For example, Cutoff and
    /// Resonance change nothing while the filter is off.
    pub fn is_heard(&self, settings: &Settings) -> bool {
        self.row().is_none_or(|row| (row.applies)(settings, 0))
    }

    /// The lowest and highest travel, within 0..=1, to which the lanes can turn the knob.
    pub fn modulation_range(&self, settings: &Settings) -> (f64, f64) {
        let set = self.travel(&settings.fx);
        let lanes = settings.lanes.iter().filter(|lane| lane.on);
        let (low, high) = lanes.fold((set, set), |(low, high), lane| {
            let (least, most) = lane.value_range();
            let reached = |from: f64| [least, most].map(|value| self.moved(from, lane, value));
            let ([a, b], [c, d]) = (reached(low), reached(high));
            (a.min(b), c.max(d))
        });
        (unit(low), unit(high))
    }

    /// The knob's travel, within 0..=1, when `lane` is at `value` and the other lanes are ignored.
    pub fn travel_at(&self, settings: &Settings, lane: usize, value: f64) -> f64 {
        unit(self.moved(self.travel(&settings.fx), &settings.lanes[lane], value))
    }

    fn moved(&self, travel: f64, lane: &LaneSettings, value: f64) -> f64 {
        match self.base {
            Base::Setting { .. } => travel + lane.to[self] * (value - lane.polarity.centre()),
            Base::Full { .. } => travel * (1.0 - unit(lane.to[self]) * (1.0 - value)),
        }
    }

    /// The knob's travel before the lanes move it, from 0 to 1.
    pub(crate) fn travel(&self, fx: &Fx) -> f64 {
        match self.base {
            Base::Setting { travel, .. } => unit(travel(fx)),
            Base::Full { .. } => 1.0,
        }
    }

    pub(crate) fn position(&self, settings: &Settings) -> Position {
        let depths = settings.lanes.each_ref().map(|lane| lane.to[self]);
        Position { travel: self.travel(&settings.fx), depths }
    }

    pub(crate) fn row(&self) -> Option<&Row> {
        match &self.base {
            Base::Setting { row, .. } => Some(row),
            Base::Full { .. } => None,
        }
    }

    /// The number of the batch of new settings that brought this knob, counting from 1, or 0 if the
    /// knob was in the first release. Hosts list the batches in this order. See [`Row::added`].
    pub(crate) fn addition(&self) -> u8 {
        match &self.base {
            Base::Setting { row, .. } => row.addition,
            Base::Full { addition, .. } => *addition,
        }
    }
}

impl Index<&Knob> for Depths {
    type Output = f64;

    fn index(&self, knob: &Knob) -> &f64 {
        &self.0[knob.number]
    }
}

impl IndexMut<&Knob> for Depths {
    fn index_mut(&mut self, knob: &Knob) -> &mut f64 {
        &mut self.0[knob.number]
    }
}

/// How a knob smooths a jump in its value.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ramp {
    /// The knob ramps over the patch's declick time.
    Declick,
    /// The knob ramps over the longest possible declick time, whatever the patch's setting, and
    /// does so even while the effect is inaudible.
    Glide,
}

/// Converts a knob's travel into the amount that its effect is given. An amount of 0 must leave the
/// sound unchanged. The declick ramps linearly in the amount, not in the travel.
pub(crate) trait Law {
    fn amount(travel: f32) -> f32;
}

/// Uses a knob's travel, unchanged, as the effect's amount, so the knob changes nothing when it is
/// fully down.
pub(crate) struct FromBottom;

impl Law for FromBottom {
    #[inline(always)]
    fn amount(travel: f32) -> f32 {
        travel
    }
}

/// Maps a knob's travel to an effect amount from −1 to 1, so the knob changes nothing when it is
/// centred.
pub(crate) struct FromCentre;

impl Law for FromCentre {
    #[inline(always)]
    fn amount(travel: f32) -> f32 {
        2.0 * travel - 1.0
    }
}

/// Converts a knob's travel into the amount that its effect is given. It holds a [`Law`] as
/// function pointers, so that a [`Knob`] need not be generic.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Measure {
    /// Converts one travel into the amount that the effect is given.
    pub one: fn(f32) -> f32,
    /// Converts a slice of one lane's values into amounts for the effect. The arguments are
    /// `[base, depth]`, the values and the output. Each value gives the travel
    /// `base + depth · value`, clamped to 0..=1. The amount for that travel is written in the
    /// fixed-point form that the declick uses.
    pub run: fn([f32; 2], &[f32], &mut [i32]),
}

impl Measure {
    pub const fn of<L: Law>() -> Self {
        fn run<L: Law>([base, depth]: [f32; 2], values: &[f32], out: &mut [i32]) {
            vectorised!(map_into(
                values,
                out,
                #[inline(always)]
                move |value| fixed(L::amount(within(base + depth * value, 0.0, 1.0)))
            ));
        }
        Self { one: L::amount, run: run::<L> }
    }
}
