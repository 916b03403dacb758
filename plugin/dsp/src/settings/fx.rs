//! The effect knobs, and how far each lane turns them.

use super::division::Division;
use crate::choice::{choice, growing_choice};

choice! {
    /// The first seven knobs that lanes can turn. [`KNOBS`](crate::table::KNOBS) lists them all.
    Target {
        /// The level.
        Gain = "gain",
        /// The place between left and right.
        Pan = "pan",
        /// The stereo width.
        Width = "width",
        /// The filter's frequency.
        Cutoff = "cutoff",
        /// The filter's resonance.
        Resonance = "resonance",
        /// A short delay, which bends the pitch while it moves.
        Drift = "drift",
        /// The loss of bits and sample rate.
        Crush = "crush",
    }
}

choice! {
    /// What the filter lets through.
    FilterMode {
        /// Everything.
        Off = "off",
        /// What is below the cutoff.
        Low = "low",
        /// What is around it.
        Band = "band",
        /// What is above it.
        High = "high",
        /// All but what is around it.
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
    /// Which way from its setting a lane turns a knob.
    Polarity {
        /// Both ways: a value of 0.5 leaves the knob where it is.
        Bipolar = "bipolar",
        /// One way: a value of 0 leaves the knob where it is.
        Unipolar = "unipolar",
    }
}

impl Polarity {
    /// The value that leaves a knob where it is.
    pub fn centre(self) -> f64 {
        match self {
            Self::Bipolar => 0.5,
            Self::Unipolar => 0.0,
        }
    }
}

/// How much of each knob's travel a lane covers, from −1 to 1, indexed by [`Target`] or by
/// [`Knob`](crate::table::Knob).
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Depths(pub(crate) [f64; Self::CAPACITY]);

impl Depths {
    /// The most knobs that the effects may have between them.
    pub(crate) const CAPACITY: usize = 12;
}

/// The effect knobs. The defaults leave audio untouched.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Fx {
    /// The level, within [`GAIN_DB`](Self::GAIN_DB).
    pub gain_db: f64,
    /// From −1, left, to 1, right.
    pub pan: f64,
    /// From 0, mono, through 1, unchanged, to 2.
    pub width: f64,
    /// What the filter lets through.
    pub filter: FilterMode,
    /// The filter's frequency, within [`CUTOFF_HZ`](Self::CUTOFF_HZ).
    pub cutoff_hz: f64,
    /// From 0, flat, to 1, ringing.
    pub resonance: f64,
    /// The delay, from 0 to 1 of its 10 ms.
    pub drift: f64,
    /// From 0, clean, to 1.
    pub crush: f64,
    /// From 0, clean, to 1.
    pub drive: f64,
    /// How much is sent to the echo, from 0 to 1.
    pub echo: f64,
    /// How steeply the filter cuts.
    pub slope: Slope,
    /// The effects leave what is below this alone, unless it is the bottom of [`BAND_HZ`](Self::BAND_HZ).
    pub band_low_hz: f64,
    /// And what is above this, unless it is the top.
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
    /// The ends of the gain knob. The lower one is silence.
    pub const GAIN_DB: (f64, f64) = (-60.0, 12.0);
    /// The ends of the cutoff knob, which turns evenly in octaves.
    pub const CUTOFF_HZ: (f64, f64) = (20.0, 20_000.0);
    /// The ends of the band's two knobs.
    pub const BAND_HZ: (f64, f64) = (20.0, 20_000.0);
}

/// The `echo` keys. How much is sent to it is [`Fx::echo`].
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Echo {
    /// The time between repeats.
    pub division: Division,
    /// How much of each comes round again, from 0 to 1.
    pub feedback: f64,
    /// From 0, dark, to 1, unfiltered.
    pub tone: f64,
    /// Whether they come from the left and the right in turn.
    pub pingpong: bool,
}

impl Default for Echo {
    fn default() -> Self {
        Self { division: Division::DOTTED_EIGHTH, feedback: 0.4, tone: 0.7, pingpong: false }
    }
}
