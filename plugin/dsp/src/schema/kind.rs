//! The values that a setting takes, and how they are spread along a knob.

/// How values are spread along a knob.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Taper {
    /// Equal turns of the knob add equal amounts to the value.
    Linear,
    /// Equal turns of the knob multiply the value by equal factors. The lowest value must be
    /// above 0.
    Log,
    /// The value follows the knob's travel raised to this power, which gives finer control at the
    /// low end.
    Power(f64),
    /// The value follows the knob's distance from its centre raised to this power, which gives
    /// finer control around the centre.
    Centred(f64),
}

/// The precision to which a number is rounded.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Resolution {
    /// This many decimal places.
    Decimals(u8),
    /// This many significant digits.
    Digits(u8),
}

/// The values that a setting takes.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Kind {
    /// Off or on.
    Switch,
    /// One of these names.
    Choice(&'static [&'static str]),
    /// A whole number.
    Integer {
        /// The lowest value.
        min: i32,
        /// The highest value.
        max: i32,
        /// How the values are spread along a knob.
        taper: Taper,
    },
    /// A decimal number.
    Number {
        /// The lowest value.
        min: f64,
        /// The highest value.
        max: f64,
        /// The precision to which the value is rounded.
        resolution: Resolution,
        /// How the values are spread along a knob.
        taper: Taper,
    },
}

/// An `f64` holds each of these powers exactly. So rounding a number to decimal places with one of
/// them gives the same `f64` as parsing the rounded number from text.
const POWERS_OF_TEN: [f64; 10] = [1.0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9];

impl Resolution {
    fn round(self, value: f64) -> f64 {
        let scale = match self {
            Self::Decimals(places) => POWERS_OF_TEN[usize::from(places)],
            Self::Digits(digits) => {
                let least = POWERS_OF_TEN[usize::from(digits) - 1];
                POWERS_OF_TEN.into_iter().find(|scale| value.abs() * scale >= least).unwrap_or(1e9)
            }
        };
        (value * scale).round() / scale
    }
}

impl Kind {
    /// Returns 1 for a word such as "on" or "yes", and 0 for a word such as "off" or "no", in any
    /// letter case.
    pub fn parse_switch(text: &str) -> Option<f64> {
        match text.trim().to_lowercase().as_str() {
            "on" | "true" | "yes" | "1" => Some(1.0),
            "off" | "false" | "no" | "0" => Some(0.0),
            _ => None,
        }
    }

    pub(crate) fn range(self) -> (f64, f64) {
        match self {
            Self::Switch => (0.0, 1.0),
            Self::Choice(names) => (0.0, (names.len() - 1) as f64),
            Self::Integer { min, max, .. } => (min.into(), max.into()),
            Self::Number { min, max, .. } => (min, max),
        }
    }

    pub(crate) fn snap(self, value: f64) -> f64 {
        let (min, max) = self.range();
        let value = value.clamp(min, max);
        let rounded = match self {
            Self::Number { resolution, .. } => resolution.round(value),
            _ => value.round(),
        };
        // Adding 0 turns −0 into 0, which would otherwise be shown and saved with its sign.
        rounded + 0.0
    }

    fn taper(self) -> Taper {
        match self {
            Self::Integer { taper, .. } | Self::Number { taper, .. } => taper,
            Self::Switch | Self::Choice(_) => Taper::Linear,
        }
    }

    pub(crate) fn travel_at(self, value: f64) -> f64 {
        let (min, max) = self.range();
        let part = if max > min { (value - min) / (max - min) } else { 0.0 };
        match self.taper() {
            Taper::Linear => part,
            Taper::Log => libm::log(value / min) / libm::log(max / min),
            Taper::Power(power) => libm::pow(part, power.recip()),
            Taper::Centred(power) => from_middle(part, power.recip()),
        }
    }

    pub(crate) fn value_at(self, travel: f64) -> f64 {
        let ((min, max), travel) = (self.range(), travel.clamp(0.0, 1.0));
        match self.taper() {
            Taper::Linear => min + (max - min) * travel,
            Taper::Log => min * libm::pow(max / min, travel),
            Taper::Power(power) => min + (max - min) * libm::pow(travel, power),
            Taper::Centred(power) => min + (max - min) * from_middle(travel, power),
        }
    }
}

fn from_middle(part: f64, power: f64) -> f64 {
    let signed = 2.0 * part - 1.0;
    0.5 + 0.5 * libm::pow(signed.abs(), power).copysign(signed)
}
