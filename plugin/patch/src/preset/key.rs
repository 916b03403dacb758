//! The keys of a preset: one for each row of the table of settings, and a few for text and lists.

use std::sync::LazyLock;

use fermata_dsp::table::{self, Setting};
use toml::de::DeValue;

use super::value::{self, Fault};
use super::{format, lists};
use crate::error::nearest;
use crate::lists::{List, lists};
use crate::patch::Patch;

#[derive(Clone, Copy)]
pub(super) enum Key {
    Format,
    Name,
    Author,
    Description,
    Tags,
    List(&'static List),
    Setting(&'static Setting),
}

static KEYS: LazyLock<Vec<(String, Key)>> = LazyLock::new(|| {
    let words = [
        ("format", Key::Format),
        ("name", Key::Name),
        ("author", Key::Author),
        ("description", Key::Description),
        ("tags", Key::Tags),
    ];
    let settings = in_presets().map(|setting| (setting.key.clone(), Key::Setting(setting)));
    let lists = lists().iter().map(|list| (list.key.clone(), Key::List(list)));
    words
        .map(|(name, key)| (name.to_owned(), key))
        .into_iter()
        .chain(settings)
        .chain(lists)
        .collect()
});

/// The settings that a preset can hold. A setting that hosts see as several parameters appears
/// once, as its [`Setting::whole`].
pub(super) fn in_presets() -> impl Iterator<Item = &'static Setting> {
    let firsts = table::in_signal_order().filter(|setting| setting.whole().index == setting.index);
    firsts.map(Setting::whole)
}

fn names() -> impl Iterator<Item = &'static str> {
    KEYS.iter().map(|(name, _)| name.as_str())
}

fn first_key_in(table: &str) -> Option<&'static str> {
    names().find(|name| name.strip_prefix(table).is_some_and(|rest| rest.starts_with('.')))
}

/// Whether other keys stand under this name, as they do under `lane1` and `lane1.sm`.
pub(super) fn is_table(name: &str) -> bool {
    first_key_in(name).is_some()
}

impl Key {
    /// Finds the key with this lower-case name. The error suggests what the user may have meant.
    pub fn find(name: &str) -> Result<Self, String> {
        let found = KEYS.iter().find(|(known, _)| known == name);
        found.map(|&(_, key)| key).ok_or_else(|| advise(name))
    }

    pub fn takes_a_list(self) -> bool {
        matches!(self, Self::Tags | Self::List(_))
    }

    pub fn apply(self, patch: &mut Patch, value: &DeValue<'_>) -> Result<(), Fault> {
        match self {
            Self::Format => format::check(value)?,
            Self::Name => patch.name = value::text(value)?,
            Self::Author => patch.author = value::text(value)?,
            Self::Description => patch.description = value::text(value)?,
            Self::Tags => patch.tags = lists::tags(value)?,
            Self::List(list) => lists::set(list, &mut patch.settings, value)?,
            Self::Setting(setting) => {
                setting.set(&mut patch.settings, value::of_setting(setting, value)?)
            }
        }
        Ok(())
    }
}

fn advise(unknown: &str) -> String {
    if let Some(inner) = first_key_in(unknown) {
        return format!("this is a table, not a setting; set a key within it, such as `{inner}`");
    }
    let (lane, rest) = match unknown.split_once('.') {
        Some((lane, rest)) if lane.starts_with("lane") && is_table(lane) => (lane, rest),
        _ => ("", unknown),
    };
    // TOML puts every key after a `[lane1]` line into that table, whatever it is.
    if names().any(|name| name == rest) {
        return format!(
            "`{rest}` does not belong to a lane; write it with no lane in front, above the first [table] line"
        );
    }
    // Prefer a key that was spelt correctly but without one of its tables, as `lane1.min_hold` is
    // for `lane1.sm.min_hold`.
    let ending = format!(".{rest}");
    let mut completions =
        names().filter(|name| name.starts_with(lane) && name.ends_with(&ending)).peekable();
    let guess = if completions.peek().is_some() {
        nearest(unknown, completions)
    } else {
        nearest(unknown, names())
    };
    format!("there is no such key; the nearest is `{}`", guess.unwrap_or_default())
}
