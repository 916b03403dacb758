//! Applies one `KEY=VALUE`, as `--set` does.

use toml::de::DeValue;

use super::key::{Key, Parts};
use super::{guest, syntax};
use crate::error::{Error, Problem, excerpt};

pub(super) fn assign(parts: Parts<'_>, assignment: &str) -> Result<(), Error> {
    let Some((name, text)) = assignment.split_once('=') else {
        return Err(Error::new(format!(
            "expected KEY=VALUE, as in lane1.source=qs, but found `{}`",
            excerpt(assignment)
        )));
    };
    let name = name.trim().to_lowercase();
    let assigned = apply(parts, &name, text.trim());
    assigned.map_err(|message| Problem { line: None, key: Some(name), message }.into())
}

fn apply(parts: Parts<'_>, name: &str, text: &str) -> Result<(), String> {
    // A guest needs both an `id` and a `file`, so `guest=` sets the whole table in one assignment.
    if name == "guest" {
        *parts.guest = guest::whole_guest(&table_or_word(text)?)?;
        return Ok(());
    }
    let key = Key::find(name)?;
    let bracketed = format!("[{text}]");
    let value = match key {
        Key::Guest(_) if parts.guest.is_none() => return Err(guest::no_guest_yet()),
        Key::SlotParam(_) => table_or_word(text)?,
        Key::Tags | Key::List(_) if text.starts_with('{') => list(&bracketed)?,
        Key::Tags | Key::List(_) => list(text)?,
        _ => parsed(text).filter(DeValue::is_str).unwrap_or(DeValue::String(text.into())),
    };
    key.apply(parts, &value).map_err(|fault| fault.message)
}

fn parsed(text: &str) -> Option<DeValue<'_>> {
    DeValue::parse(text).ok().map(|value| value.into_inner())
}

/// Parses `text` as a TOML value. A syntax error is reported, rather than the text being taken as
/// an unquoted string.
fn strictly_parsed(text: &str) -> Result<DeValue<'_>, String> {
    let value = DeValue::parse(text).map_err(|error| syntax::explain(text, &error).message)?;
    Ok(value.into_inner())
}

/// Reads a TOML table, whole number or quoted string. Anything else is unquoted text.
fn table_or_word(text: &str) -> Result<DeValue<'_>, String> {
    if text.starts_with('{') {
        return strictly_parsed(text);
    }
    let value = parsed(text).filter(|value| value.is_str() || value.is_integer());
    Ok(value.unwrap_or(DeValue::String(text.into())))
}

/// Reads a TOML list or quoted string. Anything else is unquoted items between commas.
fn list(text: &str) -> Result<DeValue<'_>, String> {
    let value = if text.contains('{') { Some(strictly_parsed(text)?) } else { parsed(text) };
    Ok(value.filter(|value| value.is_str() || value.is_array()).unwrap_or_else(|| {
        let items = text.split_terminator(',');
        let items = items.map(|item| toml::Spanned::new(0..0, DeValue::String(item.trim().into())));
        DeValue::Array(items.collect())
    }))
}
