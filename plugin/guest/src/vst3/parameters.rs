//! Asks a controller about its parameters.

use std::collections::HashSet;

use vst3::ComPtr;
use vst3::Steinberg::Vst::ParameterInfo_::ParameterFlags_::*;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;

use super::mailbox::checked;
use super::strings::{from_wide, to_wide};
use crate::parameter::Parameter;
use crate::processor::Value;

/// The most parameters that are read. No real plugin has so many, and the limit stops a wrong count
/// from wasting memory.
const MAX_PARAMETERS: i32 = 1 << 16;

pub type Controller = ComPtr<IEditController>;

/// A parameter, with the details that only VST3 gives: its unit and its flags.
pub struct Described {
    pub parameter: Parameter,
    pub unit: String,
    flags: i32,
}

impl Described {
    pub fn is_read_only(&self) -> bool {
        self.flags & kIsReadOnly != 0
    }

    pub fn is_program(&self) -> bool {
        self.flags & kIsProgramChange != 0
    }

    /// Whether the parameter is an ordinary setting, which can be sent its current value again with
    /// no side effect. A read-only, hidden or program-change parameter is not.
    pub fn is_setting(&self) -> bool {
        self.flags & (kIsReadOnly | kIsHidden | kIsProgramChange) == 0
    }
}

/// Every parameter, in the guest's order. If several share an ID, only the first is kept.
pub fn describe_all(controller: &Controller) -> Vec<Described> {
    // SAFETY: the controller is alive.
    let count = unsafe { controller.getParameterCount() }.min(MAX_PARAMETERS);
    let mut seen = HashSet::new();
    let all = (0..count).filter_map(|index| describe(controller, index));
    all.filter(|one| seen.insert(one.parameter.id)).collect()
}

fn describe(controller: &Controller, index: i32) -> Option<Described> {
    // SAFETY: the description is plain data, for which all zeros is valid.
    let mut info: ParameterInfo = unsafe { std::mem::zeroed() };
    // SAFETY: the description outlives the call.
    if unsafe { controller.getParameterInfo(index, &mut info) } != kResultOk {
        return None;
    }
    let steps = info.stepCount.max(0) as u32;
    // SAFETY: the controller is alive.
    let plain = |normalized| unsafe { controller.normalizedParamToPlain(info.id, normalized) };
    let parameter = Parameter {
        id: info.id,
        name: from_wide(if info.title[0] == 0 { &info.shortTitle } else { &info.title }),
        range: straight_range(plain, steps).unwrap_or((0.0, 1.0)),
        default: checked(info.defaultNormalizedValue).unwrap_or(0.0),
        steps,
        // A slot may turn only a visible, writable parameter that can be automated and does not
        // change the program. That test also rules out the parameters that stand for MIDI
        // controllers, because they are either hidden or not automatable.
        is_turnable: info.flags & (kCanAutomate | kIsReadOnly | kIsHidden | kIsProgramChange)
            == kCanAutomate,
    };
    Some(Described { parameter, unit: from_wide(&info.units).trim().to_owned(), flags: info.flags })
}

/// A parameter's lowest and highest value in its own units, where `plain` converts a normalized
/// value to those units. Returns `None` unless `plain` is linear and increasing.
fn straight_range(plain: impl Fn(f64) -> f64, steps: u32) -> Option<(f64, f64)> {
    let (min, max) = (plain(0.0), plain(1.0));
    let is_on_line = |share: f64| {
        let steps = f64::from(steps);
        let share = if steps > 0.0 { (share * steps).round() / steps } else { share };
        (plain(share) - (min + share * (max - min))).abs() <= 1e-4 * (max - min)
    };
    let rises = min < max && (max - min).is_finite();
    (rises && [0.1, 0.25, 0.5, 0.7, 0.9].into_iter().all(is_on_line)).then_some((min, max))
}

pub fn value(controller: &Controller, id: u32) -> Option<f64> {
    // SAFETY: the controller is alive.
    checked(unsafe { controller.getParamNormalized(id) })
}

pub fn text(controller: &Controller, value: Value, unit: &str) -> Option<String> {
    let (normalized, mut text) = (checked(value.normalized)?, [0; 128]);
    // SAFETY: the string has the length that VST3 lays down.
    let result = unsafe { controller.getParamStringByValue(value.id, normalized, &mut text) };
    (result == kResultOk).then(|| with_unit(from_wide(&text).trim(), unit))
}

/// Appends `unit` to `text` if the text is a bare number. Any other text is left alone, because it
/// is a word or already has a unit, which may differ from the parameter's (kHz rather than Hz).
fn with_unit(text: &str, unit: &str) -> String {
    let is_bare = text.ends_with(|last: char| last.is_ascii_digit() || ".∞".contains(last))
        || text.parse::<f64>().is_ok();
    if is_bare && !text.contains(unit) { format!("{text} {unit}") } else { text.to_owned() }
}

pub fn parse(controller: &Controller, id: u32, text: &str, unit: &str) -> Option<f64> {
    let read = |text: &str| {
        let (mut text, mut value) = (to_wide(text.trim()), f64::NAN);
        // SAFETY: the string is terminated, and both it and the value outlive the call.
        let result = unsafe { controller.getParamValueByString(id, text.as_mut_ptr(), &mut value) };
        checked(value).filter(|_| result == kResultOk)
    };
    read(text).or_else(|| read(text.trim().strip_suffix(unit)?))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_rising_straight_line_gives_a_range() {
        assert_eq!(straight_range(|x| 24.0 * x - 12.0, 0), Some((-12.0, 12.0)));
        assert_eq!(straight_range(|x| 1.0 + (x * 4.0).floor().min(3.0), 3), Some((1.0, 4.0)));
        assert_eq!(straight_range(|x| 20.0 * 1000_f64.powf(x), 0), None);
        assert_eq!(straight_range(|x| (2.0 * x - 1.0).powi(3), 0), None);
        assert_eq!(straight_range(|x| 1.0 - x, 0), None);
        assert_eq!(straight_range(f64::ln, 0), None);
        assert_eq!(straight_range(|_| f64::NAN, 0), None);
    }

    #[test]
    fn only_a_bare_number_is_given_its_unit() {
        assert_eq!(with_unit("-3.5", "dB"), "-3.5 dB");
        assert_eq!(with_unit("-inf", "dB"), "-inf dB");
        assert_eq!(with_unit("-3.5 dB", "dB"), "-3.5 dB");
        assert_eq!(with_unit("1.2 s", "ms"), "1.2 s");
        assert_eq!(with_unit("Off", "Hz"), "Off");
        assert_eq!(with_unit("7", ""), "7");
    }
}
