//! The keys of a preset: one for each row of the table of settings, and a few for text, lists,
//! scenes and the guest.

use std::sync::{Arc, LazyLock};

use fermata_dsp::scenes::{self, Role};
use fermata_dsp::table::{self, Setting};
use fermata_dsp::{SCENES, SLOTS};
use toml::de::DeValue;

use super::guest::{self, GuestKey};
use super::value::{self, Fault};
use super::{format, lists};
use crate::error::nearest;
use crate::full_patch::FullPatch;
use crate::guest::{SavedGuest, SlotParam};
use crate::lists::{ARRANGEMENT, List, lists};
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
    Arrangement,
    /// The name of the scene with this index.
    SceneName(usize),
    /// The value that the scene with this index gives to a setting.
    InScene(usize, &'static Setting),
}

/// The parts of a patch that a preset's keys can change. They are borrowed separately, so that a
/// plain [`Patch`] can be changed without being copied into a [`FullPatch`].
pub(super) struct Parts<'a> {
    pub patch: &'a mut Patch,
    pub guest: &'a mut Option<Arc<SavedGuest>>,
    pub slot_params: &'a mut [Option<SlotParam>; SLOTS],
    pub scene_names: &'a mut [String; SCENES],
}

impl<'a> From<&'a mut FullPatch> for Parts<'a> {
    fn from(FullPatch { patch, guest, slot_params, scene_names }: &'a mut FullPatch) -> Self {
        Self { patch, guest, slot_params, scene_names }
    }
}

/// Every key, except for those of the settings within a scene.
static KEYS: LazyLock<Vec<(String, Key)>> = LazyLock::new(|| {
    let words = [
        ("format", Key::Format),
        ("name", Key::Name),
        ("author", Key::Author),
        ("description", Key::Description),
        ("tags", Key::Tags),
        (ARRANGEMENT.key, Key::Arrangement),
    ];
    let settings = in_presets().map(|setting| (setting.key.clone(), Key::Setting(setting)));
    let lists = lists().iter().map(|list| (list.key.clone(), Key::List(list)));
    let guest = GuestKey::ALL.map(|key| (format!("guest.{}", key.name()), Key::Guest(key)));
    let params = (0..SLOTS).map(|slot| (format!("slot{}.param", slot + 1), Key::SlotParam(slot)));
    let scene_names =
        (0..SCENES).map(|scene| (format!("scene{}.name", scene + 1), Key::SceneName(scene)));
    words
        .map(|(name, key)| (name.to_owned(), key))
        .into_iter()
        .chain(params)
        .chain(settings)
        .chain(lists)
        .chain(guest)
        .chain(scene_names)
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

/// Whether `name` is a table that contains other keys, as `lane1`, `lane1.sm` and `scene1.set` are.
pub(super) fn is_table(name: &str) -> bool {
    match in_scene(name) {
        Some((_, "set")) => true,
        Some((_, rest)) => rest.strip_prefix("set.").and_then(first_key_in).is_some(),
        None => first_key_in(name).is_some(),
    }
}

/// The index of the scene whose table is called `name`, as in `scene1`.
pub(super) fn scene_called(name: &str) -> Option<usize> {
    let number = name.strip_prefix("scene")?;
    (0..SCENES).find(|scene| (scene + 1).to_string() == number)
}

/// Splits a key such as `scene1.set.mix` into the scene's index and the rest, which is `set.mix`.
fn in_scene(name: &str) -> Option<(usize, &str)> {
    let (table, rest) = name.split_once('.')?;
    Some((scene_called(table)?, rest))
}

fn listed(name: &str) -> Option<Key> {
    KEYS.iter().find(|(known, _)| known == name).map(|&(_, key)| key)
}

/// The setting with this key, if a scene may change it.
fn scene_setting(name: &str) -> Option<&'static Setting> {
    match listed(name)? {
        Key::Setting(setting) if scenes::role(setting) != Role::Excluded => Some(setting),
        _ => None,
    }
}

/// Whether this key's own value can be a table, as that of `slot1.param` can.
pub(super) fn takes_a_table(name: &str) -> bool {
    name.ends_with(".param") && names().any(|known| known == name)
}

impl Key {
    /// Finds the key with this lower-case name. The error suggests what the user may have meant.
    pub fn find(name: &str) -> Result<Self, String> {
        match in_scene(name).and_then(|(scene, rest)| Some((scene, rest.strip_prefix("set.")?))) {
            Some((scene, inner)) => scene_setting(inner)
                .map(|setting| Self::InScene(scene, setting))
                .ok_or_else(|| advise_in_scene(inner)),
            None => listed(name).ok_or_else(|| advise(name)),
        }
    }

    pub fn apply(self, parts: Parts<'_>, value: &DeValue<'_>) -> Result<(), Fault> {
        let patch = parts.patch;
        match self {
            Self::Format => format::check(value)?,
            Self::Name => patch.name = value::text(value)?,
            Self::Author => patch.author = value::text(value)?,
            Self::Description => patch.description = value::text(value)?,
            Self::Tags => patch.tags = lists::tags(value)?,
            Self::List(list) => {
                lists::set(list.description, list.lane, &mut patch.settings, value)?
            }
            Self::Setting(setting) => {
                setting.set(&mut patch.settings, value::of_setting(setting, value)?)
            }
            Self::Guest(key) => key.apply(parts.guest.get_or_insert_default(), value)?,
            Self::SlotParam(slot) => parts.slot_params[slot] = guest::slot_param(value)?,
            Self::Arrangement => lists::set(&ARRANGEMENT, 0, &mut patch.settings, value)?,
            Self::SceneName(scene) => parts.scene_names[scene] = value::text(value)?,
            Self::InScene(scene, setting) => {
                let value = value::of_setting(setting, value)?;
                let added = scenes::set(&mut patch.settings, scene, setting, value);
                added.map_err(|error| error.to_string())?;
            }
        }
        Ok(())
    }
}

/// The advice for a key that names a table, or a slot or a scene that there cannot be.
fn advise_on_tables(unknown: &str) -> Option<String> {
    if let Some(inner) = first_key_in(unknown) {
        return Some(format!(
            "this is a table, not a setting; set a key within it, such as `{inner}`"
        ));
    }
    [("slot", SLOTS), ("scene", SCENES)].into_iter().find_map(|(noun, count)| {
        let mut numbers =
            unknown.split('.').filter_map(|part| part.strip_prefix(noun)?.parse().ok());
        numbers.any(|number: usize| !(1..=count).contains(&number)).then(|| {
            format!("there is no such {noun}; the {noun}s are `{noun}1` to `{noun}{count}`")
        })
    })
}

/// The advice for a key in a scene's `set` that is no setting which a scene may change.
fn advise_in_scene(unknown: &str) -> String {
    match listed(unknown) {
        Some(Key::Arrangement) => ARRANGEMENT_IN_SCENE.to_owned(),
        Some(_) => format!("a scene cannot change `{unknown}`; set it outside the scene"),
        None => advise_on_tables(unknown).unwrap_or_else(|| {
            let (table, rest) = unknown.split_once('.').unwrap_or(("", unknown));
            let allowed = in_presets().filter(|setting| scenes::role(setting) != Role::Excluded);
            suggest(unknown, table, rest, &Vec::from_iter(allowed.map(|one| one.key.as_str())))
        }),
    }
}

const ARRANGEMENT_IN_SCENE: &str =
    "the arrangement does not belong to a scene; write it above the first [table] line";

fn advise(unknown: &str) -> String {
    if let Some(advice) = advise_on_tables(unknown) {
        return advice;
    }
    if let Some((scene, rest)) = in_scene(unknown) {
        let set = format!("scene{}.set", scene + 1);
        return match rest {
            "set" => {
                "expected a table of settings, such as { \"lane1.division\" = \"1/32\" }".to_owned()
            }
            "arrangement" => ARRANGEMENT_IN_SCENE.to_owned(),
            _ if scene_setting(rest).is_some() => {
                format!("a scene's settings go in its `set`; write `{set}.{rest}`")
            }
            _ => "there is no such key; a scene has `name`, `amount` and `set`".to_owned(),
        };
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
    suggest(unknown, table, rest, &Vec::from_iter(names()))
}

/// Names the one of the `known` keys that is most like `unknown`, which is `rest` within `table`.
fn suggest(unknown: &str, table: &str, rest: &str, known: &[&str]) -> String {
    let names = || known.iter().copied();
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
