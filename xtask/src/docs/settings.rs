//! The reference of every setting, from the table.

use fermata_dsp::table::{SOURCES, in_signal_order};
use fermata_patch::{Kind, Setting, Unit, lists};

use super::table::section;

const PREFACE: &str = "\
# Settings

A setting's key is its name in [a preset](presets.md) and for `--set`, and its parameter ID in a host.
Values are given as a preset holds them: the editor and hosts show those marked % multiplied by 100.
[Sources](sources.md), [lanes](lanes.md) and [effects](effects.md) explain how they work together.

The defaults are the default patch's. In a preset file, a missing `to.*` is 0 and a missing `fx.filter`
is `off`.

## The whole patch
";

const LANES: &str = "
## Each lane

These keys stand under `lane1.` to `lane4.`. Where the lanes differ, all four are given in order.
";

pub fn page() -> String {
    let tables = [sections(Some(0)), saved_lists(), sources()].concat();
    format!("{PREFACE}{}{LANES}{tables}", sections(None))
}

fn saved_lists() -> String {
    let title = "### Lists\n\n\
        These are saved with [presets](presets.md) and songs, but are not host parameters.";
    let lists = lists().iter().filter(|list| list.lane == 0);
    let rows = lists.map(|list| [format!("`{}`", list.short_key()), list.help.to_owned()]);
    section(title, ["Key", "Meaning"], rows)
}

fn sources() -> String {
    let rows = SOURCES.iter().map(|source| {
        let plot = format!("[{}](images/source-{}.svg)", source.title, source.name);
        let motion = if source.flows { "Flowing" } else { "Stepped" };
        [format!("`{}`", source.name), plot, source.character.to_owned(), motion.to_owned()]
    });
    section("## The sources", ["`source`", "Plot", "Character", "Motion"], rows)
}

fn sections(lane: Option<usize>) -> String {
    let mut rows: Vec<_> = in_signal_order().map(Setting::whole).collect();
    rows.dedup_by_key(|setting| setting.index);
    rows.retain(|setting| setting.lane == lane);
    let groups = rows.chunk_by(|a, b| a.heading == b.heading).map(|group| {
        let title = format!("### {}", group[0].heading);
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
    let all: Vec<_> = in_signal_order().map(Setting::whole).filter(is_twin).map(describe).collect();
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
