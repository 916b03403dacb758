//! The values that are lists: `tags`, a lane's `bank`, and the points of its drawn curve.

use fermata_dsp::Choice;
use fermata_dsp::settings::{Bank, Ease, KeyPoint, Keys};
use toml::de::DeValue;

use super::syntax::DECIMAL_POINT;
use super::value::{self, Fault};
use crate::error::{excerpt, nearest};
use crate::table::Unit;

const POINT_FIELDS: [&str; 3] = ["step", "value", "ease"];
const POINT_FORM: &str = "{ step = 0, value = 0.5, ease = \"linear\" }";

pub(super) fn tags(list: &DeValue<'_>) -> Result<Vec<String>, Fault> {
    items(list, "a list such as [\"pad\", \"slow\"]", usize::MAX, value::text)
}

pub(super) fn bank(list: &DeValue<'_>) -> Result<Bank, Fault> {
    // `[0,5, 0,25]` is good TOML for four whole numbers.
    let level = |item: &DeValue<'_>| match value::plain_number(item) {
        Some(number) if number > 1.0 && number.fract() == 0.0 => {
            level(item).map_err(|complaint| format!("{complaint}; {DECIMAL_POINT}"))
        }
        _ => level(item),
    };
    Ok(Bank::new(&items(list, "a list such as [0, 0.5, 1]", Bank::MAX_VALUES, level)?))
}

pub(super) fn points(list: &DeValue<'_>) -> Result<Vec<KeyPoint>, Fault> {
    items(list, &format!("a list such as [{POINT_FORM}]"), Keys::MAX_POINTS, point)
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

fn level(item: &DeValue<'_>) -> Result<f64, String> {
    value::number((0.0, 1.0), Unit::None, item)
}

/// A table of the fields, or a list of them in order. Without an ease it is linear.
fn point(item: &DeValue<'_>) -> Result<KeyPoint, String> {
    let mut fields = [None; 3];
    match item {
        DeValue::Table(table) => {
            for (name, field) in table {
                let name = name.get_ref().trim();
                let Some(place) =
                    POINT_FIELDS.iter().position(|known| known.eq_ignore_ascii_case(name))
                else {
                    let guess = nearest(name, POINT_FIELDS).unwrap_or_default();
                    return Err(format!(
                        "a point has no `{}`; the nearest is `{guess}`",
                        excerpt(name)
                    ));
                };
                if fields[place].replace(field.get_ref()).is_some() {
                    return Err(format!("`{name}` is given twice; keep one"));
                }
            }
        }
        DeValue::Array(list) if list.len() <= fields.len() => {
            fields = [0, 1, 2].map(|place| list.get(place).map(|field| field.get_ref()));
        }
        _ => return Err(value::expected(&format!("a point such as {POINT_FORM}"), item)),
    }
    let [Some(step), Some(level_field), ease] = fields else {
        return Err(format!("a point needs a step and a value, as in {POINT_FORM}"));
    };
    let ease = ease.map(|ease| value::choice(Ease::NAMES, ease)).transpose();
    Ok(KeyPoint {
        step: value::number((0.0, Keys::MAX_STEPS.into()), Unit::Steps, step)
            .map_err(|complaint| format!("step: {complaint}"))?,
        value: level(level_field).map_err(|complaint| format!("value: {complaint}"))?,
        ease: ease
            .map_err(|complaint| format!("ease: {complaint}"))?
            .map_or(Ease::Linear, Ease::from_index),
    })
}
