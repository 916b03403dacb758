//! Applies one `KEY=VALUE`, as `--set` does.

use std::collections::HashSet;

use fermata_dsp::scenes;
use toml::de::DeValue;

use super::key::{Key, Parts, scene_called};
use super::{document, guest, lists, syntax, value};
use crate::error::{Error, Problem, excerpt};
use crate::lists::ARRANGEMENT;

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
    if let Some(scene) = scene_called(name.strip_suffix(".set").unwrap_or(name)) {
        return replace_scene(parts, scene, name, text);
    }
    let key = Key::find(name)?;
    let bracketed = format!("[{text}]");
    let value = match key {
        Key::Guest(_) if parts.guest.is_none() => return Err(guest::no_guest_yet()),
        Key::SlotParam(_) => table_or_word(text)?,
        Key::InScene(scene, setting) if text.is_empty() => {
            scenes::remove(&mut parts.patch.settings, scene, setting);
            return Ok(());
        }
        Key::Tags | Key::List(_) | Key::Arrangement => {
            list(if text.starts_with('{') { &bracketed } else { text })?
        }
        _ => parsed(text).filter(DeValue::is_str).unwrap_or(DeValue::String(text.into())),
    };
    let applied = match key {
        Key::Arrangement => replace_arrangement(parts, &value),
        _ => key.apply(parts, &value),
    };
    applied.map_err(|fault| fault.message)
}

/// Replaces the arrangement, if the patch already has every scene that it plays.
fn replace_arrangement(parts: Parts<'_>, given: &DeValue<'_>) -> Result<(), value::Fault> {
    let mut draft = Box::new(parts.patch.settings);
    lists::set(&ARRANGEMENT, 0, &mut draft, given)?;
    lists::check_scenes_exist(&draft, parts.scene_names, given)?;
    parts.patch.settings.scenes = draft.scenes;
    Ok(())
}

/// Replaces the table `name`, which is either a whole scene or only its `set`, with the table in
/// `text`. Empty text empties it. A scene's amount changes only if the table gives one.
fn replace_scene(parts: Parts<'_>, scene: usize, name: &str, text: &str) -> Result<(), String> {
    let given = table_or_word(if text.is_empty() { "{}" } else { text })?;
    let table = given.as_table().ok_or_else(|| value::expected("a table in { }", &given))?;
    let (mut patch, mut scene_names) = (Box::new(parts.patch.clone()), parts.scene_names.clone());
    patch.settings.scenes.clear_scene(scene);
    if !name.ends_with(".set") {
        scene_names[scene].clear();
    }
    let mut seen = HashSet::new();
    for leaf in &document::leaves(table, &format!("{name}.")) {
        let (guest, slot_params) = (&mut *parts.guest, &mut *parts.slot_params);
        let draft = Parts { patch: &mut patch, guest, slot_params, scene_names: &mut scene_names };
        let applied = match seen.insert(leaf.key.clone()) {
            true => Key::find(&leaf.key)
                .and_then(|key| key.apply(draft, leaf.value).map_err(|fault| fault.message)),
            false => Err("this key is given twice; remove one of the two".to_owned()),
        };
        applied.map_err(|fault| format!("{}: {fault}", excerpt(&leaf.key[name.len() + 1..])))?;
    }
    (parts.patch.settings, *parts.scene_names) = (patch.settings, scene_names);
    Ok(())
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
