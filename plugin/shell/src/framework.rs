//! The parameters as nice-plug's types. In this crate, "the framework" means nice-plug.
//!
//! The CLAP uses these only so that nice-plug can describe the parameters to the host, and keeps
//! the values in [`Parameters`]. A program that wraps `Processor` in its own nice-plug plugin lets
//! nice-plug set them, and a callback then copies each new value into [`Parameters`].

use std::collections::BTreeMap;
use std::sync::{Arc, LazyLock};

use fermata_patch::Kind;
use nice_plug::prelude::*;

use crate::parameters::{Listing, Parameter, Parameters, Report};
use crate::state;

pub struct FrameworkParams {
    parameters: Arc<Parameters>,
    /// The nice-plug parameter for each listed setting, by the setting's index.
    controls: BTreeMap<usize, Control>,
}

enum Control {
    Switch(BoolParam),
    /// A whole number, or a choice stored as its index in the list.
    Steps(IntParam),
    Knob(FloatParam),
}

/// Runs `$body` on any kind of control. nice-plug's parameter types have the same methods, but a
/// trait object cannot stand for all of them.
macro_rules! with_param {
    ($control:expr, $param:ident => $body:expr) => {
        match $control {
            Control::Switch($param) => $body,
            Control::Steps($param) => $body,
            Control::Knob($param) => $body,
        }
    };
}

impl FrameworkParams {
    pub fn new(parameters: &Arc<Parameters>) -> Self {
        let listed = parameters.values.listing.parameters().iter();
        let controls = listed.map(|one| (one.index(), Control::new(one, parameters.clone())));
        Self { parameters: parameters.clone(), controls: controls.collect() }
    }

    /// Tells nice-plug that the user has begun to change `parameter`, has set its value, or has
    /// finished. nice-plug may not apply the value until the next block.
    pub fn report(&self, host: &ParamSetter, parameter: &Parameter, report: Report) {
        with_param!(&self.controls[&parameter.index()], param => match report {
            Report::Begin => host.begin_set_parameter(param),
            Report::Value(normalized) => host.set_parameter_normalized(param, normalized),
            Report::End => host.end_set_parameter(param),
        });
    }

    pub fn has_slots(&self) -> bool {
        self.parameters.values.listing == Listing::WithSlots
    }

    pub fn add_to(&self, page: &mut impl RemoteControlsPage, parameter: &Parameter) {
        with_param!(&self.controls[&parameter.index()], param => page.add_param(param));
    }
}

/// The functions that turn a value of type `T` into text and back, in the form that nice-plug
/// takes.
type Texts<T> =
    (Arc<dyn Fn(T) -> String + Send + Sync>, Arc<dyn Fn(&str) -> Option<T> + Send + Sync>);

/// For each parameter, the conversions to and from text: one pair for nice-plug's integer
/// parameters and one for its float parameters. They are built once and shared by all instances.
static TEXTS: LazyLock<Vec<(Texts<i32>, Texts<f32>)>> = LazyLock::new(|| {
    let of = |one: &'static Parameter| -> (Texts<i32>, Texts<f32>) {
        (
            (
                Arc::new(|step| one.format(step as f32)),
                Arc::new(|text| Some(one.parse(text)? as i32)),
            ),
            (Arc::new(|plain| one.format(plain)), Arc::new(|text| one.parse(text))),
        )
    };
    Parameter::all().iter().map(of).collect()
});

impl Control {
    fn new(one: &'static Parameter, parameters: Arc<Parameters>) -> Self {
        let (name, start, (min, max)) = (&one.setting.name, parameters.values.get(one), one.range);
        let changed = move |plain: f32| parameters.values.load(one, plain);
        let (of_steps, of_knob) = TEXTS[one.index()].clone();
        match one.setting.kind {
            Kind::Switch => {
                let switch = BoolParam::new(name, start != 0.0)
                    .with_callback(Arc::new(move |on| changed(u8::from(on).into())))
                    .with_value_to_string(Arc::new(|on| one.format(u8::from(on).into())))
                    .with_string_to_value(Arc::new(|text| Some(one.parse(text)? != 0.0)));
                Self::Switch(if one.is_bypass() { switch.make_bypass() } else { switch })
            }
            Kind::Choice(_) | Kind::Integer { .. } => {
                let range = IntRange::Linear { min: min as i32, max: max as i32 };
                let steps = IntParam::new(name, start as i32, range)
                    .with_callback(Arc::new(move |step| changed(step as f32)))
                    .with_value_to_string(of_steps.0)
                    .with_string_to_value(of_steps.1);
                Self::Steps(if one.is_hidden() { steps.hide() } else { steps })
            }
            Kind::Number { .. } => Self::Knob(
                FloatParam::new(name, start, FloatRange::Linear { min, max })
                    .with_callback(Arc::new(changed))
                    .with_value_to_string(of_knob.0)
                    .with_string_to_value(of_knob.1),
            ),
        }
    }
}

#[allow(unsafe_code)]
// SAFETY: the pointers are into `self.controls`, which never changes and lives as long as `self`.
unsafe impl Params for FrameworkParams {
    fn param_map(&self) -> Vec<(String, ParamPtr, String)> {
        let entry = |(index, control): (&usize, &Control)| {
            let one = &Parameter::all()[*index];
            (one.setting.key.clone(), with_param!(control, param => param.as_ptr()), one.group())
        };
        self.controls.iter().map(entry).collect()
    }

    fn serialize_fields(&self) -> BTreeMap<String, String> {
        state::save_fields(&self.parameters, self.parameters.routing().guest)
    }

    fn deserialize_fields(&self, fields: &BTreeMap<String, String>) {
        state::load_fields(&self.parameters, fields);
    }
}
