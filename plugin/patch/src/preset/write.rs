//! Writes a patch as a person would: only what differs from the defaults, in signal order.

use fermata_dsp::table::{Kind, Setting};
use fermata_dsp::{LANES, Settings};
use toml_writer::{ToTomlValue, TomlStringBuilder};

use super::format::FORMAT;
use super::key::in_presets;
use crate::lists::{Field, FieldKind, List, lists};
use crate::patch::Patch;

pub(super) fn write(patch: &Patch) -> String {
    let mut lines = vec![format!("format = {FORMAT}"), format!("name = {}", quoted(&patch.name))];
    for (key, text) in [("author", &patch.author), ("description", &patch.description)] {
        if !text.is_empty() {
            lines.push(format!("{key} = {}", quoted(text)));
        }
    }
    if !patch.tags.is_empty() {
        lines.push(format!("tags = {}", list(patch.tags.iter().map(|tag| quoted(tag)))));
    }
    let mut paragraphs = vec![lines, setting_lines(&patch.settings, None)];
    paragraphs.extend((0..LANES).map(|lane| lane_lines(&patch.settings, lane)));
    paragraphs.retain(|lines| !lines.is_empty());
    paragraphs.iter().map(|lines| lines.join("\n") + "\n").collect::<Vec<_>>().join("\n")
}

fn lane_lines(settings: &Settings, lane: usize) -> Vec<String> {
    let mut lines = setting_lines(settings, Some(lane));
    let is_changed = |list: &&List| list.get(settings) != list.get(&Settings::blank());
    let changed = lists().iter().filter(|list| list.lane == lane).filter(is_changed);
    lines.extend(changed.flat_map(|list| list_lines(list, settings)));
    if !lines.is_empty() {
        lines.insert(0, format!("[lane{}]", lane + 1));
    }
    lines
}

fn list_lines(saved: &List, settings: &Settings) -> Vec<String> {
    let (key, items) = (saved.short_key(), saved.get(settings).0);
    let written = |field: &Field, number: f64, item: &[f64]| match field.kind {
        FieldKind::Number { .. } | FieldKind::Whole { .. } => number.to_string(),
        FieldKind::Switch => (number != 0.0).to_string(),
        FieldKind::Choice(names) => quoted(names[number as usize]),
        FieldKind::Pairs(_) => {
            list(saved.description.pairs(item).iter().map(|[a, b]| format!("[{a}, {b}]")))
        }
    };
    if let [only] = saved.description.fields {
        return vec![format!(
            "{key} = {}",
            list(items.iter().map(|item| written(only, item[0], item)))
        )];
    }
    let records = items.into_iter().map(|item| {
        let pair = |(field, number): (&Field, f64)| {
            format!("{} = {}", field.name, written(field, number, &item))
        };
        let pairs: Vec<_> = saved.description.written(&item).map(pair).collect();
        format!("    {{ {} }},", pairs.join(", "))
    });
    [format!("{key} = [")].into_iter().chain(records).chain(["]".to_owned()]).collect()
}

fn setting_lines(settings: &Settings, lane: Option<usize>) -> Vec<String> {
    let blank = Settings::blank();
    // A reader looks first for a lane's source, so it is written for every lane that is on, even if
    // it is the default.
    let is_worth_saying = |setting: &Setting| {
        setting.get(settings) != setting.get(&blank)
            || setting.short_key() == "source" && lane.is_some_and(|lane| settings.lanes[lane].on)
    };
    let said = in_presets().filter(|setting| setting.lane == lane && is_worth_saying(setting));
    said.map(|setting| format!("{} = {}", setting.short_key(), written(setting, settings)))
        .collect()
}

fn written(setting: &Setting, settings: &Settings) -> String {
    let value = setting.snap(setting.get(settings));
    match setting.kind {
        Kind::Switch => (value != 0.0).to_string(),
        Kind::Choice(names) => quoted(names[value as usize]),
        Kind::Integer { .. } | Kind::Number { .. } => value.to_string(),
    }
}

/// Quotes text as a one-line TOML string, so that converting the file's line ends cannot alter it.
pub(super) fn quoted(text: &str) -> String {
    TomlStringBuilder::new(text).as_basic().to_toml_value()
}

fn list(items: impl Iterator<Item = String>) -> String {
    format!("[{}]", items.collect::<Vec<_>>().join(", "))
}
