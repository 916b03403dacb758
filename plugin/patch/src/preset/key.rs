//! The keys of a preset: every row of the table, and the few that are not numbers.

use std::sync::LazyLock;

use fermata_dsp::LANES;
use toml::de::DeValue;

use super::value::{self, Fault};
use super::{FORMAT, lists};
use crate::error::nearest;
use crate::patch::Patch;
use crate::table::{self, Setting};

#[derive(Clone, Copy)]
pub(super) enum Key {
    Format,
    Name,
    Author,
    Description,
    Tags,
    Points { lane: usize },
    Bank { lane: usize },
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
    let settings =
        table::settings().iter().map(|setting| (setting.key.clone(), Key::Setting(setting)));
    let lists = (0..LANES).flat_map(|lane| {
        [("keys.points", Key::Points { lane }), ("bank", Key::Bank { lane })]
            .map(|(name, key)| (format!("lane{}.{name}", lane + 1), key))
    });
    words
        .map(|(name, key)| (name.to_owned(), key))
        .into_iter()
        .chain(settings)
        .chain(lists)
        .collect()
});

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
    /// The key of this lower-case name, or advice on what was meant.
    pub fn find(name: &str) -> Result<Self, String> {
        let found = KEYS.iter().find(|(known, _)| known == name);
        found.map(|&(_, key)| key).ok_or_else(|| advise(name))
    }

    pub fn takes_a_list(self) -> bool {
        matches!(self, Self::Tags | Self::Points { .. } | Self::Bank { .. })
    }

    pub fn apply(self, patch: &mut Patch, value: &DeValue<'_>) -> Result<(), Fault> {
        match self {
            Self::Format => check_format(value)?,
            Self::Name => patch.name = value::text(value)?,
            Self::Author => patch.author = value::text(value)?,
            Self::Description => patch.description = value::text(value)?,
            Self::Tags => patch.tags = lists::tags(value)?,
            Self::Points { lane } => {
                patch.settings.lanes[lane].keys.set_points(&lists::points(value)?)
            }
            Self::Bank { lane } => patch.settings.lanes[lane].bank = lists::bank(value)?,
            Self::Setting(setting) => {
                setting.set(&mut patch.settings, value::of_setting(setting, value)?)
            }
        }
        Ok(())
    }
}

fn check_format(value: &DeValue<'_>) -> Result<(), String> {
    match value::plain_number(value) {
        Some(format) if format == f64::from(FORMAT) => Ok(()),
        Some(format) if format > f64::from(FORMAT) => Err(format!(
            "this preset is in the newer format {}, and this Fermata reads format {FORMAT}; update Fermata to load it",
            value::shown(value)
        )),
        _ => Err(value::expected(&FORMAT.to_string(), value)),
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
            "`{rest}` does not belong to a lane; write it without one, above the first [table] line"
        );
    }
    // A key that is spelt well but lacks a table, as `lane1.min_hold` lacks `sm`.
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
