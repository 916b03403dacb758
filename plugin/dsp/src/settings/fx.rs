//! The effect knobs, and how far each lane turns them.

use super::division::Division;
use crate::choice::{choice, growing_choice};

choice! {
    /// One of the seven effect knobs that lanes could turn in the first release. Knobs added since
    /// have no variant here. [`KNOBS`](crate::table::KNOBS) lists the old and the new.
    Target {
        /// The level.
        Gain = "gain",
        /// The position between left and right.
        Pan = "pan",
        /// The stereo width.
        Width = "width",
        /// The filter's frequency.
        Cutoff = "cutoff",
        /// The filter's resonance.
        Resonance = "resonance",
        /// The length of a short delay. Changing the length bends the pitch.
        Drift = "drift",
        /// The loss of bits and sample rate.
        Crush = "crush",
    }
}

choice! {
    /// What the filter lets through.
    FilterMode {
        /// The filter is off, and lets everything through.
        Off = "off",
        /// The frequencies below the cutoff.
        Low = "low",
        /// The frequencies around the cutoff.
        Band = "band",
        /// The frequencies above the cutoff.
        High = "high",
        /// Everything except the frequencies around the cutoff.
        Notch = "notch",
    }
}

growing_choice! {
    /// How steeply the filter cuts.
    Slope {
        /// 12 dB an octave.
        Db12 = "12",
        /// 24 dB an octave.
        Db24 = "24",
    }
}

choice! {
    /// Whether a lane turns a knob or a slot both ways from its setting, or only one way. The
    /// Volume knob ignores this, because lanes can only turn it down.
    Polarity {
        /// The lane turns the knob both ways. A lane value of 0.5 leaves the knob where it is set.
        Bipolar = "bipolar",
        /// The lane turns the knob one way only. A lane value of 0 leaves the knob where it is set.
        Unipolar = "unipolar",
    }
}

impl Polarity {
    /// The lane's value at which a knob stays at its setting.
    pub fn centre(self) -> f64 {
        match self {
            Self::Bipolar => 0.5,
            Self::Unipolar => 0.0,
        }
    }
}

/// How much of each knob's travel a lane covers, from −1 to 1, indexed by [`Target`] or by
/// [`Knob`](crate::table::Knob). The depth for the Volume knob cannot be negative.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Depths(pub(crate) [f64; Self::CAPACITY]);

impl Depths {
    /// The most knobs that all the effects together may have. A lane stores one depth for each.
    pub(crate) const CAPACITY: usize = 12;
}

/// The effect knobs. The defaults leave audio untouched.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Fx {
    /// The level in decibels, within [`GAIN_DB`](Self::GAIN_DB).
    pub gain_db: f64,
    /// The stereo position, from −1 (left) to 1 (right).
    pub pan: f64,
    /// The stereo width: 0 is mono, 1 is unchanged and 2 is twice as wide.
    pub width: f64,
    /// What the filter lets through.
    pub filter: FilterMode,
    /// The filter's frequency, within [`CUTOFF_HZ`](Self::CUTOFF_HZ).
    pub cutoff_hz: f64,
    /// The filter's resonance, from 0 (no peak) to 1 (ringing).
    pub resonance: f64,
    /// The length of the drift effect's delay, from 0 (none) to 1 (10 ms). Changing the length
    /// bends the pitch.
    pub drift: f64,
    /// How far the bit depth and the sample rate are lowered, from 0 (clean) to 1.
    pub crush: f64,
    /// The amount of saturation, from 0 (clean) to 1.
    pub drive: f64,
    /// How much is sent to the echo, from 0 to 1.
    pub echo: f64,
    /// How steeply the filter cuts.
    pub slope: Slope,
    /// The lower edge of the band that the effects work in. Lower frequencies bypass the effects.
    /// When this is at its minimum, `BAND_HZ.0`, the band has no lower edge.
    pub band_low_hz: f64,
    /// The upper edge of the band that the effects work in. Higher frequencies bypass the effects.
    /// When this is at its maximum, `BAND_HZ.1`, the band has no upper edge.
    pub band_high_hz: f64,
}

impl Default for Fx {
    fn default() -> Self {
        Self {
            gain_db: 0.0,
            pan: 0.0,
            width: 1.0,
            filter: FilterMode::Off,
            cutoff_hz: 1200.0,
            resonance: 0.2,
            drift: 0.0,
            crush: 0.0,
            drive: 0.0,
            echo: 0.0,
            slope: Slope::Db12,
            band_low_hz: Self::BAND_HZ.0,
            band_high_hz: Self::BAND_HZ.1,
        }
    }
}

impl Fx {
    /// The range of the gain knob. Its lower end is silence.
    pub const GAIN_DB: (f64, f64) = (-60.0, 12.0);
    /// The range of the cutoff knob, whose scale is logarithmic.
    pub const CUTOFF_HZ: (f64, f64) = (20.0, 20_000.0);
    /// The range of [`band_low_hz`](Self::band_low_hz) and [`band_high_hz`](Self::band_high_hz).
    pub const BAND_HZ: (f64, f64) = (20.0, 20_000.0);
}

/// The echo's settings. In a preset, their keys begin with `echo`. How much sound is sent to the
/// echo is set separately, by [`Fx::echo`].
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Echo {
    /// The time between repeats. A time longer than 2 s is halved until it fits.
    pub division: Division,
    /// How much of each repeat is fed back, from 0 to 1.
    pub feedback: f64,
    /// The brightness of the repeats, from 0 (dark) to 1 (unfiltered).
    pub tone: f64,
    /// Whether the repeats alternate between left and right.
    pub pingpong: bool,
}

impl Default for Echo {
    fn default() -> Self {
        Self { division: Division::DOTTED_EIGHTH, feedback: 0.4, tone: 0.7, pingpong: false }
    }
}
