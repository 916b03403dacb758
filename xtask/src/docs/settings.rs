//! The reference of every setting, from the table.

use fermata_patch::{Kind, Setting, Unit, settings};

use super::section;

const PREFACE: &str = "\
# Settings

A setting's key is its name in [a preset](presets.md) and for `--set`, and its parameter ID in a host.
Values are given as a preset holds them: the editor and hosts show those marked % multiplied by 100.
[Sources](sources.md) and [lanes and effects](lanes.md) explain how they work together.

The defaults are the default patch's. In a preset file, a missing `to.*` is 0 and a missing `fx.filter`
is `off`.

## The whole patch
";

const LANES: &str = "
## Each lane

These keys stand under `lane1.` to `lane4.`. Where the lanes differ, all four are given in order.
A lane also has two lists, which are saved with presets and songs but are not host parameters:
[`bank`](presets.md#a-bank) and [`keys.points`](presets.md#a-drawn-curve).
";

pub fn page() -> String {
    format!("{PREFACE}{}{LANES}{}", sections(None), sections(Some(0)))
}

fn sections(lane: Option<usize>) -> String {
    let rows: Vec<_> = settings().iter().filter(|setting| setting.lane == lane).collect();
    let groups = rows.chunk_by(|a, b| a.group == b.group).map(|group| {
        let title = format!("### {}", group[0].group.name());
        let header = ["Key", "Values", "Default", "Meaning"];
        section(&title, header, group.iter().map(|setting| row(setting)))
    });
    groups.collect()
}

fn row(setting: &Setting) -> [String; 4] {
    [
        format!("`{}`", setting.short_key()),
        for_each_lane(setting, values),
        for_each_lane(setting, default),
        setting.help.to_owned(),
    ]
}

/// What `describe` says of a setting: once if the lanes agree, and otherwise for each.
fn for_each_lane(setting: &Setting, describe: fn(&Setting) -> String) -> String {
    let is_twin = |other: &&Setting| {
        other.lane.is_some() == setting.lane.is_some() && other.short_key() == setting.short_key()
    };
    let all: Vec<_> = settings().iter().filter(is_twin).map(describe).collect();
    if all.iter().all(|one| *one == all[0]) { all[0].clone() } else { all.join(", ") }
}

fn values(setting: &Setting) -> String {
    let (min, max) = setting.range();
    match setting.kind {
        Kind::Switch => "`false`, `true`".to_owned(),
        Kind::Choice(names) => format!("`{}`", names.join("`, `")),
        _ if min == max => min.to_string(),
        _ if setting.unit == Unit::Percent => format!("{min} to {max} (%)"),
        _ => format!("{min} to {max} {}", setting.unit.symbol()).trim_end().to_owned(),
    }
}

fn default(setting: &Setting) -> String {
    match setting.kind {
        Kind::Switch => format!("`{}`", setting.default() != 0.0),
        Kind::Choice(_) => format!("`{}`", setting.format(setting.default())),
        _ => setting.default().to_string(),
    }
}
