//! The slots, through which lanes turn the parameters of a guest: another plugin that Fermata hosts.

use crate::LANES;
use crate::choice::growing_choice;
use crate::math::{unit, within};

growing_choice! {
    /// How a slot's *travel*, its position from 0 to 1, maps onto its parameter's range.
    SlotCurve {
        /// Equal moves of the slot add equal amounts to the parameter.
        Linear = "linear",
        /// Equal moves of the slot multiply the parameter by equal factors, which suits a frequency
        /// in hertz. This needs a range above 0, and acts as `Linear` for any other range.
        Log = "log",
    }
}

/// A slot's value is stored in millionths. That is fine enough that a guest's knob does not audibly
/// move when its value is copied into a slot.
const VALUE_UNITS: f64 = 1e6;
/// A depth is stored in ten-thousandths, the precision of every other depth.
const DEPTH_UNITS: f64 = 1e4;

/// One slot's numeric settings. The name of the parameter that the slot turns is text, so it is
/// saved separately from the settings. The numbers are stored as small integers, because the
/// settings are copied and compared at every point of automation.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Slot {
    value: u32,
    depths: [i16; LANES],
    /// How the slot's position, from 0 to 1, maps onto the parameter's range.
    pub curve: SlotCurve,
}

impl Default for Slot {
    fn default() -> Self {
        Self { value: (0.5 * VALUE_UNITS) as u32, depths: [0; LANES], curve: SlotCurve::Linear }
    }
}

impl Slot {
    /// The slot's *resting value*: its position before the lanes move it, from 0 to 1 along the
    /// parameter's range.
    pub fn value(&self) -> f64 {
        f64::from(self.value) / VALUE_UNITS
    }

    /// Sets [`value`](Self::value), to six decimal places.
    pub fn set_value(&mut self, value: f64) {
        self.value = (unit(value) * VALUE_UNITS).round() as u32;
    }

    /// How far `lane` moves the slot, as a fraction of the slot's whole range, from −1 to 1. Lanes
    /// count from 0.
    pub fn depth(&self, lane: usize) -> f64 {
        f64::from(self.depths[lane]) / DEPTH_UNITS
    }

    /// Sets a lane's [`depth`](Self::depth), to four decimal places.
    pub fn set_depth(&mut self, lane: usize, depth: f64) {
        self.depths[lane] = (within(depth, -1.0, 1.0) * DEPTH_UNITS).round() as i16;
    }
}
