//! The description of an effect knob that lanes can turn.

use std::ops::{Index, IndexMut};

use crate::Settings;
use crate::math::{unit, within};
use crate::schema::row::Row;
use crate::settings::{Depths, Fx};
use crate::simd::{map_in_place, vectorised};

/// An effect knob that lanes can turn. [`KNOBS`](crate::table::KNOBS) lists them all.
#[derive(Debug)]
#[non_exhaustive]
pub struct Knob {
    /// Its place among all knobs, which never changes.
    pub(crate) number: usize,
    /// Its own setting.
    pub(crate) row: Row,
    /// The key of a lane's depth for it, without the lane, such as `to.cutoff`.
    pub depth_key: &'static str,
    pub(crate) depth_help: &'static str,
    /// How far it is turned, from 0 to 1.
    pub(super) travel: fn(&Fx) -> f64,
    pub(super) measure: Measure,
    pub(super) ramp: Ramp,
}

impl Knob {
    /// Its name, such as "Cutoff".
    pub fn label(&self) -> &'static str {
        self.row.label
    }

    /// Whether turning it changes the sound: the filter's knobs do not while it is off.
    pub fn is_heard(&self, settings: &Settings) -> bool {
        (self.row.applies)(settings, 0)
    }

    /// The lowest and highest travel, within 0..=1, to which the lanes can take it.
    pub fn modulation_range(&self, settings: &Settings) -> (f64, f64) {
        let set = self.travel(&settings.fx);
        let lanes = settings.lanes.iter().filter(|lane| lane.on);
        let (low, high) = lanes.fold((set, set), |(low, high), lane| {
            let (least, most) = lane.value_range();
            let [a, b] =
                [least, most].map(|value| lane.to[self] * (value - lane.polarity.centre()));
            (low + a.min(b), high + a.max(b))
        });
        (unit(low), unit(high))
    }

    /// How far it is turned, from 0 to 1. Lanes add to this.
    pub(crate) fn travel(&self, fx: &Fx) -> f64 {
        unit((self.travel)(fx))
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
pub(super) enum Ramp {
    /// Over the patch's declick time.
    Declick,
    /// Over the longest declick time, whatever the patch's, and even while the effect is unheard.
    Glide,
}

/// Turns a knob's travel into the amount that its effect is given. Ramps are straight in that
/// amount, and 0 is neutral.
pub(super) trait Law {
    fn amount(travel: f32) -> f32;
}

/// The travel itself.
pub(super) struct FromBottom;

impl Law for FromBottom {
    #[inline(always)]
    fn amount(travel: f32) -> f32 {
        travel
    }
}

/// From −1 to 1.
pub(super) struct FromCentre;

impl Law for FromCentre {
    #[inline(always)]
    fn amount(travel: f32) -> f32 {
        2.0 * travel - 1.0
    }
}

/// A [`Law`], for one travel and for a run of them that may be out of range.
#[derive(Debug, Clone, Copy)]
pub(super) struct Measure {
    pub one: fn(f32) -> f32,
    pub run: fn(&mut [f32]),
}

impl Measure {
    pub const fn of<L: Law>() -> Self {
        fn run<L: Law>(travels: &mut [f32]) {
            vectorised!(map_in_place(
                travels,
                #[inline(always)]
                |travel| L::amount(within(travel, 0.0, 1.0))
            ));
        }
        Self { one: L::amount, run: run::<L> }
    }
}
