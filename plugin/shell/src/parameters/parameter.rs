//! One row of the table as a host parameter.

use std::sync::Arc;

use fermata_dsp::Settings;
use fermata_patch::{Kind, Setting, Taper};
use nice_plug::plugin::ParamValue;
use nice_plug::prelude::*;

use super::Changes;

pub struct Parameter {
    pub setting: &'static Setting,
    control: Control,
}

enum Control {
    Switch(BoolParam),
    /// Whole numbers, and choices by their place in the list.
    Steps(IntParam),
    Knob(FloatParam),
}

/// The framework's parameters share their methods, but no type.
macro_rules! with_param {
    ($control:expr, $param:ident => $body:expr) => {
        match $control {
            Control::Switch($param) => $body,
            Control::Steps($param) => $body,
            Control::Knob($param) => $body,
        }
    };
}

impl Parameter {
    pub(super) fn new(setting: &'static Setting, start: &Settings, changes: Arc<Changes>) -> Self {
        let (name, value) = (setting.name.as_str(), setting.get(start));
        let (min, max) = setting.range();
        let changed = move || changes.mark(setting.index);

        let control = match setting.kind {
            Kind::Switch => {
                let switch = BoolParam::new(name, value != 0.0)
                    .with_callback(Arc::new(move |_| changed()))
                    .with_value_to_string(Arc::new(|on| setting.format(u8::from(on).into())))
                    .with_string_to_value(Arc::new(|text| Some(setting.parse(text)? != 0.0)));
                let is_bypass = setting.key == "bypass";
                Control::Switch(if is_bypass { switch.make_bypass() } else { switch })
            }
            Kind::Choice(_) | Kind::Integer { .. } => {
                // The framework divides by the range, even that of a setting with one value.
                let range = IntRange::Linear { min: min as i32, max: max.max(min + 1.0) as i32 };
                let steps = IntParam::new(name, value as i32, range)
                    .with_callback(Arc::new(move |_| changed()))
                    .with_value_to_string(Arc::new(|step| setting.format(step.into())))
                    .with_string_to_value(Arc::new(|text| Some(setting.parse(text)? as i32)));
                Control::Steps(if min == max { steps.hide() } else { steps })
            }
            Kind::Number { .. } => {
                let range =
                    FloatRange::Linear { min: to_host(setting, min), max: to_host(setting, max) };
                let show = |number| setting.format(from_host(setting, number));
                let read = |text: &str| Some(to_host(setting, setting.parse(text)?));
                Control::Knob(
                    FloatParam::new(name, to_host(setting, value), range)
                        .with_callback(Arc::new(move |_| changed()))
                        .with_value_to_string(Arc::new(show))
                        .with_string_to_value(Arc::new(read)),
                )
            }
        };
        Self { setting, control }
    }

    /// The value to play. Setting it in [`Settings`] rounds it to the row's resolution.
    pub fn modulated(&self) -> f64 {
        match &self.control {
            Control::Switch(switch) => u8::from(switch.value()).into(),
            Control::Steps(steps) => steps.value().into(),
            Control::Knob(knob) => from_host(self.setting, knob.value()),
        }
    }

    /// The value that the user set.
    pub fn unmodulated(&self) -> f64 {
        match &self.control {
            Control::Switch(switch) => u8::from(switch.unmodulated_plain_value()).into(),
            Control::Steps(steps) => steps.unmodulated_plain_value().into(),
            Control::Knob(knob) => from_host(self.setting, knob.unmodulated_plain_value()),
        }
    }

    /// Tells the host that the user has taken hold of this parameter.
    pub fn begin(&self, host: &ParamSetter) {
        with_param!(&self.control, param => host.begin_set_parameter(param));
    }

    /// Asks the host for a new value, which may take until the next block to arrive.
    pub fn set(&self, host: &ParamSetter, value: f64) {
        let travel = self.normalized(value);
        with_param!(&self.control, param => host.set_parameter_normalized(param, travel));
    }

    /// Tells the host that the user has let go.
    pub fn end(&self, host: &ParamSetter) {
        with_param!(&self.control, param => host.end_set_parameter(param));
    }

    pub fn add_to(&self, page: &mut impl RemoteControlsPage) {
        with_param!(&self.control, param => page.add_param(param));
    }

    pub(super) fn pointer(&self) -> ParamPtr {
        with_param!(&self.control, param => param.as_ptr())
    }

    /// Its folder in a host's tree.
    pub(super) fn group(&self) -> String {
        let stage = self.setting.group.name();
        match self.setting.lane {
            Some(lane) => format!("Lane {}/{stage}", lane + 1),
            None => stage.to_owned(),
        }
    }

    fn normalized(&self, value: f64) -> f32 {
        let value = self.setting.snap(value);
        match &self.control {
            Control::Switch(_) => value as f32,
            Control::Steps(steps) => steps.preview_normalized(value as i32),
            Control::Knob(knob) => knob.preview_normalized(to_host(self.setting, value)),
        }
    }
}

/// What a song's state should hold for a setting: what it does hold, brought within range, or the
/// default if that is missing or of the wrong type.
pub fn stored(setting: &Setting, found: Option<&ParamValue>) -> ParamValue {
    let (min, max) = setting.range();
    match (setting.kind, found) {
        (Kind::Switch, Some(ParamValue::Bool(on))) => ParamValue::Bool(*on),
        (Kind::Switch, _) => ParamValue::Bool(setting.default() != 0.0),
        (Kind::Number { .. }, Some(ParamValue::F32(number))) if !number.is_nan() => {
            ParamValue::F32(number.clamp(to_host(setting, min), to_host(setting, max)))
        }
        (Kind::Number { .. }, _) => ParamValue::F32(to_host(setting, setting.default())),
        (_, Some(ParamValue::I32(step))) => ParamValue::I32(setting.snap((*step).into()) as i32),
        (_, _) => ParamValue::I32(setting.default() as i32),
    }
}

/// The framework has no logarithmic range, so a tapered knob goes to the host as its travel. That
/// way automation and modulation sweep it as the editor does, in even octaves.
fn is_tapered(setting: &Setting) -> bool {
    matches!(setting.kind, Kind::Number { taper, .. } if taper != Taper::Linear)
}

fn to_host(setting: &Setting, value: f64) -> f32 {
    if is_tapered(setting) { setting.to_travel(value) as f32 } else { value as f32 }
}

fn from_host(setting: &Setting, number: f32) -> f64 {
    if is_tapered(setting) {
        setting.from_travel(number.into())
    } else {
        setting.snap(number.into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// What arrives after a host has stored `value` and played it back. CLAP's way, by a number of
    /// steps, rounds once more than VST3's.
    fn through_a_host(parameter: &Parameter, value: f64) -> f64 {
        let steps = with_param!(&parameter.control, param => param.step_count()).unwrap_or(1);
        let stored = f64::from(parameter.normalized(value)) * steps as f64;
        let travel = stored as f32 / steps as f32;
        match &parameter.control {
            Control::Switch(switch) => u8::from(switch.preview_plain(travel)).into(),
            Control::Steps(steps) => steps.preview_plain(travel).into(),
            Control::Knob(knob) => from_host(parameter.setting, knob.preview_plain(travel)),
        }
    }

    #[test]
    fn values_all_along_every_knob_come_back_from_a_host_exactly() {
        const PLACES: u32 = 20_011;
        let table = fermata_patch::settings();
        let changes = Arc::new(Changes::new(table.len()));
        // Lanes differ only in their defaults and their links.
        for setting in table {
            let parameter = Parameter::new(setting, &Settings::default(), changes.clone());
            assert_eq!(parameter.modulated(), setting.default(), "{}", setting.key);

            let places = if setting.lane > Some(0) { 7 } else { PLACES };
            for place in 0..=places {
                let value = setting.from_travel(f64::from(place) / f64::from(places));
                assert_eq!(through_a_host(&parameter, value), value, "{}", setting.key);
            }
        }
    }
}
