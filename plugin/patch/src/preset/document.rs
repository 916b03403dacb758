//! Walks a TOML document and applies each key, gathering everything that is wrong.

use std::collections::HashMap;

use fermata_dsp::Settings;
use toml::de::{DeTable, DeValue};

use super::format::FORMAT;
use super::key::{Key, is_table};
use super::syntax;
use super::value::Fault;
use crate::error::{Error, Problem};
use crate::patch::Patch;

/// The most problems that are reported. A file with more is probably not a preset at all.
const MAX_PROBLEMS: usize = 20;

/// A value with its full dotted key in lower case, however the tables were nested.
struct Leaf<'a> {
    key: String,
    offset: usize,
    value: &'a DeValue<'a>,
}

/// Returns the patch in a box. A patch is large, and each function that returned it by value would
/// need room for another copy on the stack.
pub(super) fn read(text: &str, fallback_name: &str) -> Result<Box<Patch>, Error> {
    let table = DeTable::parse(text).map_err(|error| syntax::explain(text, &error))?;
    let mut leaves = Vec::new();
    flatten(table.get_ref(), "", &mut leaves);
    leaves.sort_by_key(|leaf| leaf.offset);

    let mut patch = blank();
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
    Key::Format.apply(&mut patch, format.value).map_err(|fault| problem(format, fault))?;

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
                .and_then(|key| key.apply(&mut patch, leaf.value)),
        };
        applied.err().map(|fault| problem(leaf, fault))
    });
    Error::check(problems.take(MAX_PROBLEMS).collect())?;
    if patch.name.trim().is_empty() {
        fallback_name.clone_into(&mut patch.name);
    }
    Ok(patch)
}

fn blank() -> Box<Patch> {
    Box::new(Patch { name: String::new(), settings: Settings::blank(), ..Patch::default() })
}

fn flatten<'a>(table: &'a DeTable<'a>, prefix: &str, leaves: &mut Vec<Leaf<'a>>) {
    // Far longer than any real key, so that a huge table name is not copied into every leaf.
    const MAX_KEY_BYTES: usize = 100;
    for (name, value) in table {
        let key = format!("{prefix}{}", name.get_ref().trim().to_lowercase());
        match value.get_ref() {
            DeValue::Table(inner)
                if key.len() < MAX_KEY_BYTES && (!inner.is_empty() || is_table(&key)) =>
            {
                flatten(inner, &format!("{key}."), leaves);
            }
            value => leaves.push(Leaf { key, offset: name.span().start, value }),
        }
    }
}
