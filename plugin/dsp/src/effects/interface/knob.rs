//! The description of an effect knob that lanes can turn.

use std::ops::{Index, IndexMut};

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
    /// Its place among all knobs, which never changes.
    pub(crate) number: usize,
    pub(in crate::effects) base: Base,
    /// The key of a lane's depth for it, without the lane, such as `to.cutoff`.
    pub depth_key: &'static str,
    pub(crate) depth_help: &'static str,
    pub(in crate::effects) measure: Measure,
    pub(in crate::effects) ramp: Ramp,
}

/// Where a knob stands before the lanes move it.
#[derive(Debug)]
pub(crate) enum Base {
    /// Where its setting has it, and the lanes add to that.
    Setting { row: Row, travel: fn(&Fx) -> f64 },
    /// At the top, with no setting. Each lane scales it by `1 − depth · (1 − value)`.
    Full { label: &'static str, addition: u8 },
}

impl Knob {
    /// Its name, such as "Cutoff".
    pub fn label(&self) -> &'static str {
        match &self.base {
            Base::Setting { row, .. } => row.label,
            Base::Full { label, .. } => label,
        }
    }

    /// The key of its own setting. Volume has none: it stands at the top until a lane falls.
    pub fn key(&self) -> Option<&'static str> {
        self.row().map(|row| row.key)
    }

    /// Whether turning it changes the sound: the filter's knobs do not while it is off.
    pub fn is_heard(&self, settings: &Settings) -> bool {
        self.row().is_none_or(|row| (row.applies)(settings, 0))
    }

    /// The lowest and highest travel, within 0..=1, to which the lanes can take it.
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

    /// Its travel, within 0..=1, with one lane at `value` and no other moving it.
    pub fn travel_at(&self, settings: &Settings, lane: usize, value: f64) -> f64 {
        unit(self.moved(self.travel(&settings.fx), &settings.lanes[lane], value))
    }

    fn moved(&self, travel: f64, lane: &LaneSettings, value: f64) -> f64 {
        match self.base {
            Base::Setting { .. } => travel + lane.to[self] * (value - lane.polarity.centre()),
            Base::Full { .. } => travel * (1.0 - unit(lane.to[self]) * (1.0 - value)),
        }
    }

    /// How far it is turned before the lanes move it, from 0 to 1.
    pub(crate) fn travel(&self, fx: &Fx) -> f64 {
        match self.base {
            Base::Setting { travel, .. } => unit(travel(fx)),
            Base::Full { .. } => 1.0,
        }
    }

    pub(crate) fn row(&self) -> Option<&Row> {
        match &self.base {
            Base::Setting { row, .. } => Some(row),
            Base::Full { .. } => None,
        }
    }

    /// See [`Row::added`].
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

/// How a knob takes a jump.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ramp {
    /// Over the patch's declick time.
    Declick,
    /// Over the longest declick time, whatever the patch's, and even while the effect is unheard.
    Glide,
}

/// Turns a knob's travel into the amount that its effect is given. Ramps are straight in that
/// amount, and 0 is neutral.
pub(crate) trait Law {
    fn amount(travel: f32) -> f32;
}

/// The travel itself.
pub(crate) struct FromBottom;

impl Law for FromBottom {
    #[inline(always)]
    fn amount(travel: f32) -> f32 {
        travel
    }
}

/// From −1 to 1.
pub(crate) struct FromCentre;

impl Law for FromCentre {
    #[inline(always)]
    fn amount(travel: f32) -> f32 {
        2.0 * travel - 1.0
    }
}

/// A [`Law`], for one travel and as the declick takes it for a run of them. Those are a base plus
/// a depth times each value, and may be out of range.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Measure {
    pub one: fn(f32) -> f32,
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
