//! Reads the keys of a preset that name its guest, and the parameter that each slot turns.

use std::sync::Arc;

use toml::de::{DeTable, DeValue};

use super::value;
use crate::error::{excerpt, nearest};
use crate::guest::{SavedGuest, SlotParam, decode_state, is_file_name};

/// An example, for error messages, of a guest given as one inline table.
const WHOLE_GUEST: &str = "{ id = \"com.zamaudio.ZamEQ2\", file = \"ZamEQ2.clap\" }";
const WHOLE_PARAM: &str = "{ name = \"Master Gain\", id = 10 }";

/// One of the keys in the table `guest`.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum GuestKey {
    Id,
    File,
    Name,
    State,
}

impl GuestKey {
    pub const ALL: [Self; 4] = [Self::Id, Self::File, Self::Name, Self::State];
    /// The keys without which a guest cannot be found.
    pub const NEEDED: [Self; 2] = [Self::Id, Self::File];

    pub fn name(self) -> &'static str {
        match self {
            Self::Id => "id",
            Self::File => "file",
            Self::Name => "name",
            Self::State => "state",
        }
    }

    /// Sets this key of the guest. On an error, the guest is left unchanged.
    pub fn apply(self, guest: &mut Arc<SavedGuest>, given: &DeValue<'_>) -> Result<(), String> {
        let text = value::text(given)?;
        match self {
            Self::Id if text.trim().is_empty() => {
                return Err(value::expected(
                    "the plugin's ID, which `fermata params` shows",
                    given,
                ));
            }
            Self::File if !is_file_name(&text) => {
                let what = "the name of a file without any folder, such as \"ZamEQ2.clap\"";
                return Err(value::expected(what, given));
            }
            Self::Id => Arc::make_mut(guest).id = text,
            Self::File => Arc::make_mut(guest).file = text,
            Self::Name => Arc::make_mut(guest).name = text,
            Self::State => {
                let state = decode_state(&text).ok_or(
                    "this is not valid base64; copy it again whole, or remove it to start the guest from its defaults",
                )?;
                Arc::make_mut(guest).state = state;
            }
        }
        Ok(())
    }
}

/// The error message for setting one `guest.*` key in a patch that has no guest.
pub(super) fn no_guest_yet() -> String {
    format!("the patch has no guest; give one whole first, as in guest={WHOLE_GUEST}")
}

/// Reads a guest that is given as one table. Empty text means no guest.
pub(super) fn whole_guest(given: &DeValue<'_>) -> Result<Option<Arc<SavedGuest>>, String> {
    let table = match given {
        DeValue::String(text) if text.is_empty() => return Ok(None),
        DeValue::Table(table) => table,
        _ => return Err(value::expected(&format!("a table such as {WHOLE_GUEST}"), given)),
    };
    let mut guest = Arc::default();
    let values = fields(table, GuestKey::ALL.map(GuestKey::name))?;
    for (key, given) in GuestKey::ALL.into_iter().zip(values) {
        let applied = match given {
            Some(given) => key.apply(&mut guest, given),
            None if GuestKey::NEEDED.contains(&key) => Err(missing()),
            None => Ok(()),
        };
        applied.map_err(|fault| format!("{}: {fault}", key.name()))?;
    }
    Ok(Some(guest))
}

/// The message for a guest without one of its [needed](GuestKey::NEEDED) keys.
pub(super) fn missing() -> String {
    "this key is missing; a guest needs both an `id` and a `file`".to_owned()
}

/// Reads `slotN.param`, which is a parameter's name, its ID, or a table of both. An empty string
/// gives `None`, which frees the slot.
pub(super) fn slot_param(given: &DeValue<'_>) -> Result<Option<SlotParam>, String> {
    match given {
        DeValue::String(name) => Ok((!name.is_empty()).then(|| SlotParam::new(name, None))),
        DeValue::Integer(_) => Ok(Some(SlotParam::new("", Some(parameter_id(given)?)))),
        DeValue::Table(table) => {
            let [name, id] = fields(table, ["name", "id"])?;
            let name =
                name.map(value::text).transpose().map_err(|fault| format!("name: {fault}"))?;
            let id = id.map(parameter_id).transpose().map_err(|fault| format!("id: {fault}"))?;
            match (name.unwrap_or_default(), id) {
                (name, None) if name.is_empty() => {
                    Err(format!("a parameter needs a name or an ID, as in {WHOLE_PARAM}"))
                }
                (name, id) => Ok(Some(SlotParam { name, id })),
            }
        }
        _ => Err(value::expected(
            &format!("a parameter's name in quotes, its ID, or both as in {WHOLE_PARAM}"),
            given,
        )),
    }
}

fn parameter_id(given: &DeValue<'_>) -> Result<u32, String> {
    let is_id = |id: &f64| id.fract() == 0.0 && (0.0..=f64::from(u32::MAX)).contains(id);
    let id = value::plain_number(given).filter(is_id).map(|id| id as u32);
    id.ok_or_else(|| value::expected(&format!("a whole number from 0 to {}", u32::MAX), given))
}

/// The value that `table` has for each of `names`, in any letter case. Any other key is an error.
fn fields<'a, const N: usize>(
    table: &'a DeTable<'a>,
    names: [&str; N],
) -> Result<[Option<&'a DeValue<'a>>; N], String> {
    let mut values = [None; N];
    for (name, value) in table {
        let name = name.get_ref().trim();
        let Some(place) = names.iter().position(|known| known.eq_ignore_ascii_case(name)) else {
            let (name, guess) = (excerpt(name), nearest(name, names).unwrap_or_default());
            return Err(format!("it has no `{name}`; the nearest is `{guess}`"));
        };
        if values[place].replace(value.get_ref()).is_some() {
            return Err(format!("`{name}` is given twice; remove one of the two"));
        }
    }
    Ok(values)
}
