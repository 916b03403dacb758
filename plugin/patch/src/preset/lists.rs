//! Reads the values in a preset that are lists: `tags`, and each lane's saved lists.

use fermata_dsp::Settings;
use fermata_dsp::table::Unit;
use toml::de::DeValue;

use super::syntax::DECIMAL_POINT;
use super::value::{self, Fault};
use crate::error::{excerpt, nearest};
use crate::lists::{Description, Field, FieldKind, List};

pub(super) fn tags(list: &DeValue<'_>) -> Result<Vec<String>, Fault> {
    items(list, "a list such as [\"pad\", \"slow\"]", usize::MAX, value::text)
}

/// Replaces a lane's list. On an error, the settings are left unchanged.
pub(super) fn set(list: &List, settings: &mut Settings, given: &DeValue<'_>) -> Result<(), Fault> {
    let (description, mut draft) = (list.description, Box::new(*settings));
    (description.clear)(&mut draft, list.lane);
    let add = |item: &DeValue<'_>| {
        let numbers = match description.fields {
            [only] => vec![bare(only, item)?],
            _ => record(description, item)?,
        };
        (description.add)(&mut draft, list.lane, &numbers)
    };
    items(given, &format!("a list such as [{}]", description.example), description.max_items, add)?;
    (description.copy)(&draft, settings);
    Ok(())
}

fn items<T>(
    list: &DeValue<'_>,
    form: &str,
    most: usize,
    mut read: impl FnMut(&DeValue<'_>) -> Result<T, String>,
) -> Result<Vec<T>, Fault> {
    let items = list.as_array().ok_or_else(|| value::expected(form, list))?;
    if let Some(one_too_many) = items.get(most) {
        let message = format!("expected at most {most} items, but found {}", items.len());
        return Err(Fault { message, offset: Some(one_too_many.span().start) });
    }
    let numbered = items.iter().zip(1..).map(|(item, number): (_, usize)| {
        read(item.get_ref()).map_err(|message| Fault {
            message: format!("item {number}: {message}"),
            offset: Some(item.span().start),
        })
    });
    numbered.collect()
}

fn plain(field: &Field, given: &DeValue<'_>) -> Result<f64, String> {
    match field.kind {
        FieldKind::Number { min, max, unit } => value::number((min, max), unit, given),
        FieldKind::Whole { max } => value::whole((0.0, max), Unit::None, given),
        FieldKind::Switch => value::switch(given),
        FieldKind::Choice(names) => value::choice(names, given).map(|place| place as f64),
    }
}

fn bare(field: &Field, item: &DeValue<'_>) -> Result<f64, String> {
    // Someone who uses decimal commas may write `[0,5, 0,25]`, which TOML reads as four whole
    // numbers.
    plain(field, item).map_err(|complaint| match value::plain_number(item) {
        Some(number) if number > 1.0 && number.fract() == 0.0 => {
            format!("{complaint}; {DECIMAL_POINT}")
        }
        _ => complaint,
    })
}

/// Reads an item that has several fields, given either as a table or as a list in the fields'
/// order.
fn record(list: &Description, item: &DeValue<'_>) -> Result<Vec<f64>, String> {
    let Description { item: noun, example, fields, .. } = *list;
    let names = || fields.iter().map(|field| field.name);
    let mut given = vec![None; fields.len()];
    match item {
        DeValue::Table(table) => {
            for (name, field) in table {
                let name = name.get_ref().trim();
                let Some(place) = names().position(|known| known.eq_ignore_ascii_case(name)) else {
                    let (name, guess) = (excerpt(name), nearest(name, names()).unwrap_or_default());
                    return Err(format!("{noun} has no `{name}`; the nearest is `{guess}`"));
                };
                if given[place].replace(field.get_ref()).is_some() {
                    return Err(format!("`{name}` is given twice; remove one of the two"));
                }
            }
        }
        DeValue::Array(values) if values.len() <= fields.len() && !list.is_sparse => {
            given.iter_mut().zip(values).for_each(|(place, value)| *place = Some(value.get_ref()));
        }
        _ => return Err(value::expected(&format!("{noun} such as {example}"), item)),
    }
    let read = |(field, given): (&Field, Option<&DeValue<'_>>)| match (given, field.default) {
        (Some(given), _) => plain(field, given).map_err(|fault| format!("{}: {fault}", field.name)),
        (None, Some(default)) => Ok(default),
        (None, None) => {
            let needed = fields.iter().filter(|one| one.default.is_none());
            let needed: Vec<_> = needed.map(|one| one.name).collect();
            Err(format!("{noun} needs a {}, as in {example}", needed.join(" and a ")))
        }
    };
    fields.iter().zip(given).map(read).collect()
}
