//! Reads one value and checks it against what its key accepts. A value that is out of range is an
//! error in a preset, although hosts and the editor would clamp it.

use fermata_dsp::table::{Kind, Setting, Unit};
use toml::de::DeValue;

use super::syntax::{DECIMAL_POINT, is_decimal_comma};
use crate::error::{excerpt, nearest};

/// What is wrong with a value.
pub(super) struct Fault {
    pub message: String,
    /// The problem's byte offset in the text, or `None` to report it at the key.
    pub offset: Option<usize>,
}

impl From<String> for Fault {
    fn from(message: String) -> Self {
        Self { message, offset: None }
    }
}

pub(super) fn of_setting(setting: &Setting, value: &DeValue<'_>) -> Result<f64, String> {
    match setting.kind {
        Kind::Switch => switch(value),
        Kind::Choice(names) => choice(names, value).map(|index| index as f64),
        Kind::Integer { .. } => whole(setting.range(), setting.unit, value),
        Kind::Number { .. } => number(setting.range(), setting.unit, value),
    }
}

pub(super) fn switch(value: &DeValue<'_>) -> Result<f64, String> {
    match (value, plain_number(value)) {
        (DeValue::Boolean(on), _) => Some(f64::from(*on)),
        (_, Some(number)) => [0.0, 1.0].contains(&number).then_some(number),
        _ => value.as_str().and_then(Kind::parse_switch),
    }
    .ok_or_else(|| expected("true or false", value))
}

pub(super) fn whole(range: (f64, f64), unit: Unit, value: &DeValue<'_>) -> Result<f64, String> {
    match number(range, unit, value)? {
        whole if whole.fract() == 0.0 => Ok(whole),
        _ => Err(expected("a whole number", value)),
    }
}

/// The index of a word in `names`, ignoring letter case, spaces, hyphens and underscores.
pub(super) fn choice(names: &[&str], value: &DeValue<'_>) -> Result<usize, String> {
    let bare = |name: &str| {
        name.to_lowercase().replace(|c: char| c.is_whitespace() || "-_".contains(c), "")
    };
    // A choice such as `24` may be written as a number, without quotes.
    let word = plain_number(value).map(|number| number.to_string());
    let word = word.or_else(|| value.as_str().map(bare));
    names.iter().position(|name| Some(bare(name)) == word).ok_or_else(|| {
        let complaint = expected(&format!("one of {}", names.join(", ")), value);
        match value.as_str().and_then(|word| nearest(word, names.iter().copied())) {
            Some(guess) => format!("{complaint}; the nearest is `{guess}`"),
            None => complaint,
        }
    })
}

/// A number within `range`: a plain one, or text with a unit such as "2 kHz" or "30 %".
pub(super) fn number(
    (min, max): (f64, f64),
    unit: Unit,
    value: &DeValue<'_>,
) -> Result<f64, String> {
    let range = format!("a number from {min} to {max} {}", unit.symbol());
    let complaint = || expected(range.trim_end(), value);
    let text = value.as_str().map(|text| text.trim().to_lowercase());
    if let Some(text) = text.as_ref().filter(|text| text.contains(',')) {
        let is_decimal = is_decimal_comma(text.trim_end_matches(|c: char| !c.is_ascii_digit()));
        return Err(if is_decimal {
            format!("{DECIMAL_POINT}: write {}", excerpt(&text.replace(',', ".")))
        } else {
            complaint()
        });
    }
    let plain = plain_number(value);
    match plain.or_else(|| unit.parse(text.as_ref()?)) {
        Some(number) if (min..=max).contains(&number) => Ok(number),
        // The editor shows this setting as a percentage, so the user may have written 30 for 0.3.
        Some(number)
            if plain.is_some()
                && unit == Unit::Percent
                && number >= 5.0
                && number <= max * 100.0 =>
        {
            Err(format!(
                "{}; for {number} %, write {}",
                complaint(),
                (number * 100.0).round() / 10_000.0
            ))
        }
        _ => Err(complaint()),
    }
}

pub(super) fn plain_number(value: &DeValue<'_>) -> Option<f64> {
    match value {
        DeValue::Integer(integer) => {
            i64::from_str_radix(integer.as_str(), integer.radix()).ok().map(|whole| whole as f64)
        }
        DeValue::Float(float) => float.as_str().parse().ok(),
        DeValue::String(text) => text.trim().replace('\u{2212}', "-").parse().ok(),
        _ => None,
    }
}

pub(super) fn text(value: &DeValue<'_>) -> Result<String, String> {
    value.as_str().map(str::to_owned).ok_or_else(|| expected("text in quotes", value))
}

pub(super) fn expected(what: &str, found: &DeValue<'_>) -> String {
    format!("expected {what}, but found {}", shown(found))
}

pub(super) fn shown(value: &DeValue<'_>) -> String {
    match value {
        DeValue::String(text) if text.is_empty() => "nothing".to_owned(),
        DeValue::String(text) => format!("`{}`", excerpt(text)),
        DeValue::Integer(integer) => excerpt(&integer.to_string()),
        DeValue::Float(float) => excerpt(float.as_str()),
        DeValue::Boolean(switch) => switch.to_string(),
        DeValue::Datetime(_) => "a date".to_owned(),
        DeValue::Array(_) => "a list".to_owned(),
        DeValue::Table(_) => "a table".to_owned(),
    }
}
