//! The number of the preset format.

use toml::de::DeValue;

use super::value;

/// The `format` that this release writes, and the newest that it reads.
pub(super) const FORMAT: u32 = 1;

pub(super) fn check(value: &DeValue<'_>) -> Result<(), String> {
    match value::plain_number(value) {
        Some(format) if format == f64::from(FORMAT) => Ok(()),
        Some(format) if format > f64::from(FORMAT) => Err(format!(
            "this preset is in the newer format {}, but this version of Fermata reads only format {FORMAT}; update Fermata to load it",
            value::shown(value)
        )),
        _ => Err(value::expected(&FORMAT.to_string(), value)),
    }
}
