//! One of a guest's parameters, and how a slot's travel maps onto it.

use fermata_dsp::settings::SlotCurve;

use crate::processor::Value;

/// One of a guest's parameters.
#[derive(Clone, Debug, PartialEq)]
pub struct Parameter {
    /// The ID that the guest knows it by.
    pub id: u32,
    /// Its name, with no control characters.
    pub name: String,
    /// Its lowest and highest value, in the guest's own numbers. A VST3 whose numbers do not follow
    /// the normalized value in a straight line has the range 0 to 1.
    pub range: (f64, f64),
    /// Its default, normalized.
    pub default: f64,
    /// The number of steps from the lowest value to the highest, or 0 if it is continuous.
    pub steps: u32,
    /// Whether a slot may turn it. Meters, hidden parameters and those that the guest does not
    /// allow to be automated are left alone.
    pub is_turnable: bool,
}

impl Parameter {
    /// Whether [`SlotCurve::Log`] has any effect on this parameter.
    pub fn allows_log(&self) -> bool {
        Target::from(self).allows_log()
    }

    /// The guest's own number for a normalized value.
    pub fn plain(&self, normalized: f64) -> f64 {
        self.range.0 + normalized * (self.range.1 - self.range.0)
    }

    /// The normalized value at `travel` along `curve`, rounded to a step if there are steps.
    pub fn normalized_at(&self, travel: f64, curve: SlotCurve) -> f64 {
        Target::from(self).value_at(travel, curve).normalized
    }

    /// The travel along `curve` at which the parameter has the value `normalized`.
    pub fn travel_at(&self, normalized: f64, curve: SlotCurve) -> f64 {
        let ((min, max), normalized) = (self.range, normalized.clamp(0.0, 1.0));
        match curve {
            SlotCurve::Log if self.allows_log() => {
                libm::log(self.plain(normalized) / min) / libm::log(max / min)
            }
            _ => normalized,
        }
    }
}

/// What the audio thread must know of a parameter in order to turn it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Target {
    id: u32,
    range: (f64, f64),
    steps: u32,
}

impl From<&Parameter> for Target {
    fn from(parameter: &Parameter) -> Self {
        Self { id: parameter.id, range: parameter.range, steps: parameter.steps }
    }
}

impl Target {
    fn allows_log(&self) -> bool {
        0.0 < self.range.0 && self.range.0 < self.range.1
    }

    /// The parameter's value at `travel` along `curve`, rounded to a step if there are steps.
    pub fn value_at(&self, travel: f64, curve: SlotCurve) -> Value {
        let (min, max) = self.range;
        let smooth = match curve {
            SlotCurve::Log if self.allows_log() => {
                (min * libm::pow(max / min, travel) - min) / (max - min)
            }
            _ => travel,
        };
        let normalized = match f64::from(self.steps) {
            0.0 => smooth.clamp(0.0, 1.0),
            steps => (smooth.clamp(0.0, 1.0) * steps).round() / steps,
        };
        Value { id: self.id, normalized }
    }
}
