//! The keys of a preset: one for each row of the table of settings, and a few for text, lists
//! and the guest.

use std::sync::{Arc, LazyLock};

use fermata_dsp::SLOTS;
use fermata_dsp::table::{self, Setting};
use toml::de::DeValue;

use super::guest::{self, GuestKey};
use super::value::{self, Fault};
use super::{format, lists};
use crate::error::nearest;
use crate::full_patch::FullPatch;
use crate::guest::{SavedGuest, SlotParam};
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
    Guest(GuestKey),
    /// The parameter of the slot with this index.
    SlotParam(usize),
}

/// The parts of a patch that a preset's keys can change. They are borrowed separately, so that a
/// plain [`Patch`] can be changed without being copied into a [`FullPatch`].
pub(super) struct Parts<'a> {
    pub patch: &'a mut Patch,
    pub guest: &'a mut Option<Arc<SavedGuest>>,
    pub slot_params: &'a mut [Option<SlotParam>; SLOTS],
}

impl<'a> From<&'a mut FullPatch> for Parts<'a> {
    fn from(FullPatch { patch, guest, slot_params, .. }: &'a mut FullPatch) -> Self {
        Self { patch, guest, slot_params }
    }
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
    let guest = GuestKey::ALL.map(|key| (format!("guest.{}", key.name()), Key::Guest(key)));
    let params = (0..SLOTS).map(|slot| (format!("slot{}.param", slot + 1), Key::SlotParam(slot)));
    words
        .map(|(name, key)| (name.to_owned(), key))
        .into_iter()
        .chain(params)
        .chain(settings)
        .chain(lists)
        .chain(guest)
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

/// Whether `name` is a table that contains other keys, as `lane1` and `lane1.sm` are.
pub(super) fn is_table(name: &str) -> bool {
    first_key_in(name).is_some()
}

/// Whether this key's own value can be a table, as that of `slot1.param` can.
pub(super) fn takes_a_table(name: &str) -> bool {
    name.ends_with(".param") && names().any(|known| known == name)
}

impl Key {
    /// Finds the key with this lower-case name. The error suggests what the user may have meant.
    pub fn find(name: &str) -> Result<Self, String> {
        let found = KEYS.iter().find(|(known, _)| known == name);
        found.map(|&(_, key)| key).ok_or_else(|| advise(name))
    }

    pub fn apply(self, parts: Parts<'_>, value: &DeValue<'_>) -> Result<(), Fault> {
        let patch = parts.patch;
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
            Self::Guest(key) => key.apply(parts.guest.get_or_insert_default(), value)?,
            Self::SlotParam(slot) => parts.slot_params[slot] = guest::slot_param(value)?,
        }
        Ok(())
    }
}

fn advise(unknown: &str) -> String {
    if let Some(inner) = first_key_in(unknown) {
        return format!("this is a table, not a setting; set a key within it, such as `{inner}`");
    }
    let mut slots = unknown.split('.').filter_map(|part| part.strip_prefix("slot")?.parse().ok());
    if slots.any(|number: usize| !(1..=SLOTS).contains(&number)) {
        return format!("there is no such slot; the slots are `slot1` to `slot{SLOTS}`");
    }
    if unknown == "guest.path" {
        return "a preset never holds a path; give only the file's name, as `guest.file`"
            .to_owned();
    }
    let owner = unknown.split_once('.').and_then(|(table, rest)| {
        let noun = ["lane", "slot", "guest"].into_iter().find(|noun| table.starts_with(noun))?;
        is_table(table).then_some((table, noun, rest))
    });
    let (table, noun, rest) = owner.unwrap_or(("", "", unknown));
    // The user may have written a top-level key after a header such as `[lane1]`. TOML puts every
    // key after a header into that header's table.
    if names().any(|name| name == rest) {
        return format!(
            "`{rest}` does not belong to a {noun}; write it with no {noun} in front, above the first [table] line"
        );
    }
    // Prefer a key that was spelt correctly but without one of its tables, as `lane1.min_hold` is
    // for `lane1.sm.min_hold`.
    let ending = format!(".{rest}");
    let mut completions =
        names().filter(|name| name.starts_with(table) && name.ends_with(&ending)).peekable();
    let guess = if completions.peek().is_some() {
        nearest(unknown, completions)
    } else {
        nearest(unknown, names())
    };
    format!("there is no such key; the nearest is `{}`", guess.unwrap_or_default())
}
