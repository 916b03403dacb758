//! One of a guest's parameters, and how a slot's *travel* maps onto it. The travel is the position
//! of the slot's knob, from 0 to 1.

use fermata_dsp::settings::SlotCurve;
use fermata_patch::SlotParam;

use crate::processor::Value;

/// One of a guest's parameters.
#[derive(Clone, Debug, PartialEq)]
pub struct Parameter {
    /// The ID that the guest knows it by.
    pub id: u32,
    /// The parameter's name, with no control characters.
    pub name: String,
    /// The lowest and highest value, in the guest's own units. The range is 0 to 1 for a VST3
    /// parameter whose units are not a linear function of its normalized value.
    pub range: (f64, f64),
    /// The default value, normalized.
    pub default: f64,
    /// The number of steps from the lowest value to the highest, or 0 if it is continuous.
    pub steps: u32,
    /// Whether a slot may control this parameter. That is false for a read-only parameter (a
    /// meter), a hidden one, and one that the guest does not allow to be automated.
    pub is_turnable: bool,
}

impl Parameter {
    /// The parameter's name and ID, as a patch stores them for a slot.
    pub fn slot_param(&self) -> SlotParam {
        SlotParam::new(&self.name, Some(self.id))
    }

    /// Whether [`SlotCurve::Log`] has any effect on this parameter.
    pub fn allows_log(&self) -> bool {
        Target::from(self).allows_log()
    }

    /// Converts a normalized value to the guest's own units.
    pub fn plain(&self, normalized: f64) -> f64 {
        self.range.0 + normalized * (self.range.1 - self.range.0)
    }

    /// The parameter's normalized value when a slot with this `curve` is at `travel`, its position
    /// from 0 to 1. A stepped parameter is rounded to a step.
    pub fn normalized_at(&self, travel: f64, curve: SlotCurve) -> f64 {
        Target::from(self).value_at(travel, curve).normalized
    }

    /// The position, from 0 to 1, at which a slot with this `curve` gives the parameter the value
    /// `normalized`.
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

/// The parameter that a slot turns, reduced to what the audio thread needs. Copying it does not
/// allocate.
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

    /// The parameter's value when a slot with this `curve` is at `travel`, its position
    /// from 0 to 1. A stepped parameter is rounded to a step.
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
