//! A list as a song stores it: an array of items, each a bare value or an array of its fields.

use serde_json::Value;

use super::description::{Field, Values};

pub(super) fn write(fields: &[Field], items: &[Vec<f64>]) -> String {
    let value = |(field, &number): (&Field, &f64)| match field.values {
        Values::Number { .. } => Value::from(number),
        Values::Choice { names, .. } => Value::from(names[number as usize]),
    };
    let item = |item: &Vec<f64>| match fields {
        [only] => value((only, &item[0])),
        _ => fields.iter().zip(item).map(value).collect(),
    };
    items.iter().map(item).collect::<Value>().to_string()
}

/// A name that this release does not know becomes its field's default.
pub(super) fn read(fields: &[Field], text: &str) -> Option<Vec<Vec<f64>>> {
    let number = |(field, value): (&Field, &Value)| match field.values {
        Values::Number { .. } => value.as_f64(),
        Values::Choice { names, default } => {
            let name = value.as_str()?;
            Some(names.iter().position(|known| *known == name).unwrap_or(default) as f64)
        }
    };
    let item = |item: &Value| {
        let values = match fields {
            [_] => std::slice::from_ref(item),
            _ => item.as_array().filter(|values| values.len() == fields.len())?,
        };
        fields.iter().zip(values).map(number).collect()
    };
    serde_json::from_str::<Vec<Value>>(text).ok()?.iter().map(item).collect()
}
