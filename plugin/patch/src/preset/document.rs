//! Walks a TOML document and applies each key, gathering everything that is wrong.

use std::collections::HashMap;

use fermata_dsp::Settings;
use toml::de::{DeTable, DeValue};

use super::format::FORMAT;
use super::guest::{self, GuestKey};
use super::key::{Key, is_table, takes_a_table};
use super::value::Fault;
use super::{lists, syntax};
use crate::error::{Error, Problem};
use crate::full_patch::FullPatch;
use crate::lists::ARRANGEMENT;
use crate::patch::Patch;

/// The most problems that are reported. A file with more is probably not a preset at all.
const MAX_PROBLEMS: usize = 20;

/// A value with its full dotted key in lower case, however the tables were nested.
pub(super) struct Leaf<'a> {
    pub key: String,
    offset: usize,
    pub value: &'a DeValue<'a>,
}

/// Reads a preset's text. A preset without a name gets `fallback_name`. The patch is returned in a
/// box because it is large, and each function that returned it by value would need room for another
/// copy on the stack.
pub(super) fn read(text: &str, fallback_name: &str) -> Result<Box<FullPatch>, Error> {
    let table = DeTable::parse(text).map_err(|error| syntax::explain(text, &error))?;
    let leaves = leaves(table.get_ref(), "");

    let mut full = blank();
    let problem = |leaf: &Leaf<'_>, fault: Fault| Problem {
        line: Some(syntax::line_at(text, fault.offset.unwrap_or(leaf.offset))),
        key: Some(leaf.key.clone()),
        message: fault.message,
    };
    // The format is checked first, and its error is reported alone. Otherwise a preset in a newer
    // format would produce a list of unknown keys.
    let Some(format) = leaves.iter().find(|leaf| leaf.key == "format") else {
        let message =
            format!("this key is missing; start the preset with the line `format = {FORMAT}`");
        return Err(Problem { line: Some(1), key: Some("format".to_owned()), message }.into());
    };
    Key::Format
        .apply(full.as_mut().into(), format.value)
        .map_err(|fault| problem(format, fault))?;

    let mut seen = HashMap::new();
    let problems = leaves.iter().filter_map(|leaf| {
        let applied = match seen.insert(&leaf.key, leaf.offset) {
            Some(first) => Err(format!(
                "this key is also given on line {}; remove one of the two",
                syntax::line_at(text, first)
            )
            .into()),
            None => Key::find(&leaf.key)
                .map_err(Fault::from)
                .and_then(|key| key.apply(full.as_mut().into(), leaf.value)),
        };
        applied.err().map(|fault| problem(leaf, fault))
    });
    let problems = problems.chain(missing_guest_keys(text, &leaves));
    Error::check(problems.take(MAX_PROBLEMS).collect())?;
    // A scene may be written after the arrangement that plays it, so this check comes last.
    if let Some(leaf) = leaves.iter().find(|leaf| leaf.key == ARRANGEMENT.key) {
        lists::check_scenes_exist(&full.patch.settings, &full.scene_names, leaf.value)
            .map_err(|fault| problem(leaf, fault))?;
    }
    if full.patch.name.trim().is_empty() {
        fallback_name.clone_into(&mut full.patch.name);
    }
    Ok(full)
}

/// Returns a problem for each required `guest.*` key that is missing from a preset that has a
/// guest. The problems are reported at the line of the first `guest.*` key.
fn missing_guest_keys(text: &str, leaves: &[Leaf<'_>]) -> Vec<Problem> {
    let is_of_guest = |leaf: &&Leaf<'_>| {
        let name = leaf.key.strip_prefix("guest.");
        GuestKey::ALL.iter().any(|key| Some(key.name()) == name)
    };
    let Some(first) = leaves.iter().find(is_of_guest) else { return Vec::new() };
    let line = Some(syntax::line_at(text, first.offset));
    let needed = GuestKey::NEEDED.iter().map(|key| format!("guest.{}", key.name()));
    let missing = needed.filter(|key| leaves.iter().all(|leaf| leaf.key != *key));
    missing.map(|key| Problem { line, key: Some(key), message: guest::missing() }).collect()
}

fn blank() -> Box<FullPatch> {
    Box::new(Patch { name: String::new(), settings: Settings::blank(), ..Patch::default() }.into())
}

/// Every value in `table`, in the order of the text, with `prefix` in front of its key.
pub(super) fn leaves<'a>(table: &'a DeTable<'a>, prefix: &str) -> Vec<Leaf<'a>> {
    let mut leaves = Vec::new();
    flatten(table, prefix, &mut leaves);
    leaves.sort_by_key(|leaf| leaf.offset);
    leaves
}

fn flatten<'a>(table: &'a DeTable<'a>, prefix: &str, leaves: &mut Vec<Leaf<'a>>) {
    // A table whose key is at least this long is not flattened, so that a huge name is not copied
    // into every leaf. No real key comes near this length.
    const MAX_KEY_BYTES: usize = 100;
    for (name, value) in table {
        let key = format!("{prefix}{}", name.get_ref().trim().to_lowercase());
        match value.get_ref() {
            DeValue::Table(inner)
                if key.len() < MAX_KEY_BYTES
                    && !takes_a_table(&key)
                    && (!inner.is_empty() || is_table(&key)) =>
            {
                flatten(inner, &format!("{key}."), leaves);
            }
            value => leaves.push(Leaf { key, offset: name.span().start, value }),
        }
    }
}
