//! The reference of every setting, from the table.

use fermata_dsp::table::{SOURCES, in_signal_order};
use fermata_patch::{Group, Kind, Setting, Unit, lists};

use super::table::section;

const PREFACE: &str = "\
# Settings

Use this page to look up a setting's key, range and default. [Sources](sources.md), [lanes](lanes.md) and
[effects](effects.md) explain how the settings work together, and [the glossary](glossary.md) explains
words such as lane, step and hold.

The key is the setting's name in [a preset](presets.md) and for `--set`. A host identifies the
setting by a parameter ID, which is a hash of the key. Values are listed as you write them in a preset.
The editor and hosts show the values marked % as percentages, so 0.2 appears as 20 %.

The defaults are those of a new instance of Fermata. A setting that a preset file leaves out also takes
its default, with two exceptions: a missing `lane1.to.cutoff` is 0, and a missing `fx.filter` is `off`.

## The whole patch
";

const LANES: &str = "
## Each lane

Put the lane's name before each of these keys, as in `lane1.source`. The lanes are `lane1` to `lane4`.
Where a setting's range or default differs between the lanes, the table lists all four, starting with
lane 1. `to.slotN` stands for 16 keys, `to.slot1` to `to.slot16`, which set how far the lane turns each slot.
";

const SLOTS: &str = "

A slot turns one parameter of [a guest](presets.md#guests-and-slots), which is another plugin that Fermata
hosts. Write a number from 1 to 16 in place of `N`. The slots have an effect only where there is a guest: in
Fermata Rack, in Fermata Rack Instrument, and in the standalone or `fermata render` with `--plugin`.
`slotN.param` is saved with presets and songs, but is not a host parameter.";

/// This key holds text, so the table of settings has no row for it.
const SLOT_PARAM: [&str; 4] = [
    "`slotN.param`",
    "A name, an ID, or both",
    "None",
    "The guest's parameter that the slot turns. `fermata params` lists a plugin's parameters.",
];

const SCENES_NOTE: &str = "

A [scene](scenes.md) is a short list of settings that differ from the knobs. Write a number from 1 to 8 in place
of `N`. `sceneN.name`, `sceneN.set` and `arrangement` are saved with [presets](presets.md#scenes-and-the-arrangement)
and songs, but are not host parameters.";

/// These keys hold text, a table and a list, so the table of settings has no rows for them.
const SCENE_KEYS: [[&str; 4]; 3] = [
    ["`sceneN.name`", "Text", "None", "The scene's name, for the editor and for plots."],
    [
        "`sceneN.set`",
        "Up to 32 settings",
        "None",
        "The settings that the scene changes, with their values in it.",
    ],
    [
        "`arrangement`",
        "Up to 256 stretches",
        "None",
        "The stretches of the song in which the scenes play.",
    ],
];

pub fn page() -> String {
    let tables = [sections(Some(0)), saved_lists(), sources()].concat();
    format!("{PREFACE}{}{LANES}{tables}", sections(None))
}

fn saved_lists() -> String {
    let title = "### Lists\n\n\
        These lists are saved with [presets](presets.md) and songs, but are not host parameters.";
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
    // The slots are all alike, so the first stands for the rest.
    rows.retain(|setting| setting.lane == lane && setting.slot().is_none_or(|slot| slot == 0));
    // So are the scenes' amounts.
    rows.retain(|setting| {
        !setting.key.ends_with(".amount")
            || setting.group != Group::Scenes
            || setting.key == "scene1.amount"
    });
    // A lane's depths for the slots stand among its other depths.
    let is_slot_depth = |setting: &Setting| setting.lane.is_some() && setting.slot().is_some();
    let is_same_group =
        |a: &&Setting, b: &&Setting| a.heading == b.heading || is_slot_depth(a) || is_slot_depth(b);
    let groups = rows.chunk_by(is_same_group).map(|group| {
        let (note, first_rows): (_, &[[&str; 4]]) = match group[0].group {
            Group::Scenes => (SCENES_NOTE, &SCENE_KEYS),
            _ if group[0].slot().is_some() => (SLOTS, &[SLOT_PARAM]),
            _ => ("", &[]),
        };
        let first_rows = first_rows.iter().map(|cells| cells.map(str::to_owned));
        let title = format!("### {}{note}", group[0].heading);
        let header = ["Key", "Values", "Default", "Meaning"];
        section(&title, header, first_rows.chain(group.iter().map(|one| row(one))))
    });
    groups.collect()
}

fn row(setting: &Setting) -> [String; 4] {
    [
        format!("`{}`", setting.short_key().replace("slot1", "slotN").replace("scene1", "sceneN")),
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
