//! The JSON form in which a song stores a list. It is an array of items. An item with one field is
//! just that field's value. An item of a sparse list is an object of the fields that are not at
//! their defaults. Any other item is an array of all its fields.

use serde_json::Value;
use serde_json::value::RawValue;

use super::description::{Description, Field, FieldKind};

pub(crate) fn write(list: &Description, items: &[Vec<f64>]) -> String {
    let value = |(field, number): (&Field, f64), item: &[f64]| match field.kind {
        FieldKind::Number { .. } => Value::from(number),
        FieldKind::Whole { .. } => Value::from(number as u64),
        FieldKind::Switch => Value::from(number != 0.0),
        FieldKind::Choice(names) => Value::from(names[number as usize]),
        FieldKind::Pairs(_) => list.pairs(item).iter().map(|pair| Value::from(&pair[..])).collect(),
    };
    let item = |item: &Vec<f64>| match list.fields {
        [only] => value((only, item[0]), item),
        _ if list.is_sparse => {
            list.written(item).map(|pair| (pair.0.name, value(pair, item))).collect()
        }
        _ => list.written(item).map(|pair| value(pair, item)).collect(),
    };
    items.iter().map(item).collect::<Value>().to_string()
}

/// Reads a list's items. In a sparse list, damaged items are skipped. In any other list, one
/// damaged item makes the result `None`. If a choice has a name that this release does not know,
/// the field gets its default.
pub(crate) fn read(list: &Description, text: &str) -> Option<Vec<Vec<f64>>> {
    let items = serde_json::from_str::<Vec<&RawValue>>(text).ok()?;
    let items = items.iter().map(|item| serde_json::from_str::<Value>(item.get()).ok());
    match list.is_sparse {
        true => Some(items.filter_map(|item| by_name(list.fields, &item?)).collect()),
        false => items.map(|item| in_order(list.fields, &item?)).collect(),
    }
}

fn in_order(fields: &[Field], item: &Value) -> Option<Vec<f64>> {
    let values = match fields {
        [_] => std::slice::from_ref(item),
        _ => item.as_array().filter(|values| values.len() == fields.len())?,
    };
    fields.iter().zip(values).map(|(field, value)| number(field, value)).collect()
}

fn by_name(fields: &[Field], item: &Value) -> Option<Vec<f64>> {
    let item = item.as_object()?;
    let read = |field: &Field| match item.get(field.name) {
        Some(value) => number(field, value).filter(|&number| field.kind.allows(number)),
        None => field.default,
    };
    let mut numbers = fields.iter().map(read).collect::<Option<Vec<_>>>()?;
    if let Some(Field { name, kind: FieldKind::Pairs(pairs), .. }) = fields.last() {
        for pair in item.get(*name).and_then(Value::as_array).into_iter().flatten() {
            numbers.extend(in_order(&pairs.fields, pair)?);
        }
    }
    Some(numbers)
}

fn number(field: &Field, value: &Value) -> Option<f64> {
    match field.kind {
        FieldKind::Number { .. } | FieldKind::Whole { .. } => value.as_f64(),
        FieldKind::Pairs(_) => value.as_array().map(|pairs| pairs.len() as f64),
        FieldKind::Switch => value.as_bool().map(f64::from),
        FieldKind::Choice(names) => {
            let name = value.as_str()?;
            let place = names.iter().position(|known| *known == name);
            place.map(|place| place as f64).or(field.default)
        }
    }
}
