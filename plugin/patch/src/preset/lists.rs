//! Reads the values in a preset that are lists: `tags`, each lane's saved lists, and the arrangement.

use fermata_dsp::table::Unit;
use fermata_dsp::{SCENES, Settings};
use toml::de::DeValue;

use super::syntax::DECIMAL_POINT;
use super::value::{self, Fault};
use crate::error::{excerpt, nearest};
use crate::lists::{Description, Field, FieldKind, Pairs};
use crate::scenes;

pub(super) fn tags(list: &DeValue<'_>) -> Result<Vec<String>, Fault> {
    items(list, "a list such as [\"pad\", \"slow\"]", usize::MAX, "item", |tag| {
        Ok(value::text(tag)?)
    })
}

/// Replaces a lane's list. On an error, the settings are left unchanged.
pub(super) fn set(
    description: &Description,
    lane: usize,
    settings: &mut Settings,
    given: &DeValue<'_>,
) -> Result<(), Fault> {
    let mut draft = Box::new(*settings);
    (description.clear)(&mut draft, lane);
    let add = |item: &DeValue<'_>| {
        let numbers = match description.fields {
            [only] => vec![bare(only, item)?],
            _ => record(description, item)?,
        };
        Ok((description.add)(&mut draft, lane, &numbers)?)
    };
    items(
        given,
        &format!("a list such as [{}]", description.example),
        description.max_items,
        "item",
        add,
    )?;
    (description.copy)(&draft, settings);
    Ok(())
}

/// Fails at the first stretch of the arrangement whose scene does not [exist](scenes::exists).
/// `given` is the list from which the arrangement in `settings` was read.
pub(super) fn check_scenes_exist(
    settings: &Settings,
    names: &[String; SCENES],
    given: &DeValue<'_>,
) -> Result<(), Fault> {
    let mut stretches = settings.scenes.stretches();
    let check = |_: &DeValue<'_>| match stretches.next() {
        Some(stretch) if !scenes::exists(settings, names, stretch.scene) => {
            let number = stretch.scene + 1;
            Err(format!(
                "there is no scene {number}; give it settings in `scene{number}.set`, or choose another scene"
            )
            .into())
        }
        _ => Ok(()),
    };
    items(given, "a list", usize::MAX, "item", check).map(drop)
}

/// Reads each item of a list. An error names the faulty item by `noun` and its number, as in "item
/// 3", and carries the item's offset in the text.
fn items<T>(
    list: &DeValue<'_>,
    form: &str,
    most: usize,
    noun: &str,
    mut read: impl FnMut(&DeValue<'_>) -> Result<T, Fault>,
) -> Result<Vec<T>, Fault> {
    let items = list.as_array().ok_or_else(|| value::expected(form, list))?;
    if let Some(one_too_many) = items.get(most) {
        let plural = if most == 1 { "" } else { "s" };
        let message = format!("expected at most {most} {noun}{plural}, but found {}", items.len());
        return Err(Fault { message, offset: Some(one_too_many.span().start) });
    }
    let numbered = items.iter().zip(1..).map(|(item, number): (_, usize)| {
        read(item.get_ref()).map_err(|fault| Fault {
            message: format!("{noun} {number}: {}", fault.message),
            offset: fault.offset.or(Some(item.span().start)),
        })
    });
    numbered.collect()
}

fn plain(field: &Field, given: &DeValue<'_>) -> Result<f64, String> {
    match field.kind {
        FieldKind::Number { min, max, unit } => value::number((min, max), unit, given),
        FieldKind::Whole { min, max } => value::whole((min, max), Unit::None, given),
        FieldKind::Switch => value::switch(given),
        FieldKind::Choice(names) => value::choice(names, given).map(|place| place as f64),
        FieldKind::Pairs(pairs) => given
            .as_array()
            .map(|given| given.len() as f64)
            .ok_or_else(|| value::expected(&format!("a list such as [{}]", pairs.example), given)),
    }
}

fn named(field: &Field, given: &DeValue<'_>) -> Result<f64, String> {
    plain(field, given).map_err(|fault| format!("{}: {fault}", field.name))
}

fn pair(pairs: &Pairs, given: &DeValue<'_>) -> Result<[f64; 2], Fault> {
    let [first, second] = &pairs.fields;
    let Some([a, b]) = given.as_array().map(|numbers| &numbers[..]) else {
        let (first, second, example) = (first.name, second.name, pairs.example);
        return Err(format!("expected a {first} and a {second}, such as {example}").into());
    };
    Ok([named(first, a.get_ref())?, named(second, b.get_ref())?])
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
fn record(list: &Description, item: &DeValue<'_>) -> Result<Vec<f64>, Fault> {
    let Description { item: noun, example, fields, .. } = *list;
    let names = || fields.iter().map(|field| field.name);
    let mut given = vec![None; fields.len()];
    match item {
        DeValue::Table(table) => {
            for (name, field) in table {
                let name = name.get_ref().trim();
                let Some(place) = names().position(|known| known.eq_ignore_ascii_case(name)) else {
                    let (name, guess) = (excerpt(name), nearest(name, names()).unwrap_or_default());
                    return Err(format!("{noun} has no `{name}`; the nearest is `{guess}`").into());
                };
                if given[place].replace(field.get_ref()).is_some() {
                    return Err(format!("`{name}` is given twice; remove one of the two").into());
                }
            }
        }
        DeValue::Array(values) if values.len() <= fields.len() && !list.is_sparse => {
            given.iter_mut().zip(values).for_each(|(place, value)| *place = Some(value.get_ref()));
        }
        _ => return Err(value::expected(&format!("{noun} such as {example}"), item).into()),
    }
    let read = |(field, given): (&Field, Option<&DeValue<'_>>)| match (given, field.default) {
        (Some(given), _) => named(field, given),
        (None, Some(default)) => Ok(default),
        (None, None) => {
            let needed = fields.iter().filter(|one| one.default.is_none());
            let needed: Vec<_> = needed.map(|one| one.name).collect();
            Err(format!("{noun} needs a {}, as in {example}", needed.join(" and a ")))
        }
    };
    let last = fields.last().map(|field| field.kind).zip(given.last().copied().flatten());
    let mut numbers = fields.iter().zip(given).map(read).collect::<Result<Vec<_>, _>>()?;
    if let Some((FieldKind::Pairs(pairs), given)) = last {
        numbers.extend(
            items(given, "a list", pairs.max, pairs.noun, |one| pair(pairs, one))?.concat(),
        );
    }
    Ok(numbers)
}
