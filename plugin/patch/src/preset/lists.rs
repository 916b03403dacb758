//! The values that are lists: `tags`, and each lane's.

use toml::de::DeValue;

use super::syntax::DECIMAL_POINT;
use super::value::{self, Fault};
use crate::error::{excerpt, nearest};
use crate::lists::{Description, Field, Items, Values};

pub(super) fn tags(list: &DeValue<'_>) -> Result<Vec<String>, Fault> {
    items(list, "a list such as [\"pad\", \"slow\"]", usize::MAX, value::text)
}

pub(super) fn of_lane(list: &Description, given: &DeValue<'_>) -> Result<Items, Fault> {
    let read = |item: &DeValue<'_>| match list.fields {
        [only] => bare(only, item).map(|number| vec![number]),
        _ => record(list, item),
    };
    items(given, &format!("a list such as [{}]", list.example), list.max_items, read).map(Items)
}

fn items<T>(
    list: &DeValue<'_>,
    form: &str,
    most: usize,
    read: impl Fn(&DeValue<'_>) -> Result<T, String>,
) -> Result<Vec<T>, Fault> {
    let items = list.as_array().ok_or_else(|| value::expected(form, list))?;
    if items.len() > most {
        return Err(format!("expected at most {most} items, but found {}", items.len()).into());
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
    match field.values {
        Values::Number { min, max, unit } => value::number((min, max), unit, given),
        Values::Choice { names, .. } => value::choice(names, given).map(|place| place as f64),
    }
}

fn bare(field: &Field, item: &DeValue<'_>) -> Result<f64, String> {
    // `[0,5, 0,25]` is good TOML for four whole numbers.
    plain(field, item).map_err(|complaint| match value::plain_number(item) {
        Some(number) if number > 1.0 && number.fract() == 0.0 => {
            format!("{complaint}; {DECIMAL_POINT}")
        }
        _ => complaint,
    })
}

/// A table of the fields, or a list of them in order.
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
                    return Err(format!("a {noun} has no `{name}`; the nearest is `{guess}`"));
                };
                if given[place].replace(field.get_ref()).is_some() {
                    return Err(format!("`{name}` is given twice; keep one"));
                }
            }
        }
        DeValue::Array(values) if values.len() <= fields.len() => {
            given.iter_mut().zip(values).for_each(|(place, value)| *place = Some(value.get_ref()));
        }
        _ => return Err(value::expected(&format!("a {noun} such as {example}"), item)),
    }
    let read = |(field, given): (&Field, Option<&DeValue<'_>>)| match (given, field.values) {
        (Some(given), _) => plain(field, given).map_err(|fault| format!("{}: {fault}", field.name)),
        (None, Values::Choice { default, .. }) => Ok(default as f64),
        (None, Values::Number { .. }) => {
            let needed = fields.iter().filter(|one| matches!(one.values, Values::Number { .. }));
            let needed: Vec<_> = needed.map(|one| one.name).collect();
            Err(format!("a {noun} needs a {}, as in {example}", needed.join(" and a ")))
        }
    };
    fields.iter().zip(given).map(read).collect()
}
