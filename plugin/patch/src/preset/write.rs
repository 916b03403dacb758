//! Writes a patch as a person would: only what differs from the defaults, in signal order.

use fermata_dsp::settings::KeyPoint;
use fermata_dsp::{Choice, LANES, Settings};
use toml_writer::{ToTomlValue, TomlStringBuilder};

use super::FORMAT;
use crate::patch::Patch;
use crate::table::{self, Kind, Setting};

pub(crate) fn write(patch: &Patch) -> String {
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
    let (own, blank) = (&settings.lanes[lane], &Settings::blank().lanes[lane]);
    let mut lines = setting_lines(settings, Some(lane));
    if own.bank != blank.bank {
        lines.push(format!("bank = {}", list(own.bank.values().iter().map(f64::to_string))));
    }
    if own.keys.points() != blank.keys.points() {
        lines.push("keys.points = [".to_owned());
        lines.extend(own.keys.points().iter().map(|KeyPoint { step, value, ease }| {
            format!("    {{ step = {step}, value = {value}, ease = \"{}\" }},", ease.name())
        }));
        lines.push("]".to_owned());
    }
    if !lines.is_empty() {
        lines.insert(0, format!("[lane{}]", lane + 1));
    }
    lines
}

fn setting_lines(settings: &Settings, lane: Option<usize>) -> Vec<String> {
    let blank = Settings::blank();
    // A reader looks first for what a lane plays, so that is said even when it is the default.
    let is_worth_saying = |setting: &Setting| {
        setting.get(settings) != setting.get(&blank)
            || setting.short_key() == "source" && lane.is_some_and(|lane| settings.lanes[lane].on)
    };
    let said =
        table::settings().iter().filter(|setting| setting.lane == lane && is_worth_saying(setting));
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

/// On one line, so that no change of line ends can alter the text.
fn quoted(text: &str) -> String {
    TomlStringBuilder::new(text).as_basic().to_toml_value()
}

fn list(items: impl Iterator<Item = String>) -> String {
    format!("[{}]", items.collect::<Vec<_>>().join(", "))
}
