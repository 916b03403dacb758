//! Writes a patch as a preset's text. To keep it short and readable, it has mainly the settings
//! that differ from a blank patch, in the order of the signal path.

use fermata_dsp::table::{Kind, Setting};
use fermata_dsp::{LANES, SCENES, SLOTS, Settings, scenes};
use toml_writer::{ToTomlValue, TomlStringBuilder};

use super::format::FORMAT;
use super::key::{in_presets, scene_called};
use crate::full_patch::FullPatch;
use crate::guest::{SavedGuest, SlotParam, encode_state};
use crate::lists::{ARRANGEMENT, Description, Field, FieldKind, List, lists};
use crate::patch::Patch;
use crate::scenes::{exists, is_arranged};

/// The length of each line of a guest's base64 state. 76 is the usual length, as in MIME.
const STATE_COLUMNS: usize = 76;

/// Whether a guest's state is written.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum State {
    Written,
    LeftOut,
}

pub(super) fn patch(patch: &Patch) -> String {
    joined(paragraphs(patch, &Default::default(), &Default::default()))
}

/// The preset's text, with its slots and guest. The guest comes last, because its state can run to
/// thousands of lines.
pub(super) fn full_patch(full: &FullPatch, state: State) -> String {
    let mut paragraphs = paragraphs(&full.patch, &full.slot_params, &full.scene_names);
    paragraphs.extend(full.guest.as_deref().map(|guest| guest_lines(guest, state)));
    joined(paragraphs)
}

fn paragraphs(
    patch: &Patch,
    slot_params: &[Option<SlotParam>; SLOTS],
    scene_names: &[String; SCENES],
) -> Vec<Vec<String>> {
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
    // The arrangement comes before the lanes, because TOML would put it into any table above it.
    if patch.settings.scenes.stretches().len() > 0 {
        paragraphs.push(list_lines(&ARRANGEMENT, 0, &patch.settings));
    }
    paragraphs.extend((0..LANES).map(|lane| lane_lines(&patch.settings, lane)));
    let slots = slot_params.iter().enumerate();
    paragraphs.extend(slots.map(|(slot, param)| slot_lines(&patch.settings, slot, param.as_ref())));
    paragraphs.extend((0..SCENES).map(|scene| scene_lines(&patch.settings, scene_names, scene)));
    paragraphs
}

fn joined(mut paragraphs: Vec<Vec<String>>) -> String {
    paragraphs.retain(|lines| !lines.is_empty());
    paragraphs.iter().map(|lines| lines.join("\n") + "\n").collect::<Vec<_>>().join("\n")
}

fn lane_lines(settings: &Settings, lane: usize) -> Vec<String> {
    let mut lines = setting_lines(settings, Some(lane));
    let is_changed = |list: &&List| list.get(settings) != list.get(&Settings::blank());
    let changed = lists().iter().filter(|list| list.lane == lane).filter(is_changed);
    lines.extend(changed.flat_map(|list| list_lines(list.description, lane, settings)));
    if !lines.is_empty() {
        lines.insert(0, format!("[lane{}]", lane + 1));
    }
    lines
}

fn slot_lines(settings: &Settings, slot: usize, param: Option<&SlotParam>) -> Vec<String> {
    let param = param.and_then(|SlotParam { name, id }| match (name.is_empty(), id) {
        (true, None) => None,
        (true, Some(id)) => Some(id.to_string()),
        (false, None) => Some(quoted(name)),
        (false, Some(id)) => Some(format!("{{ name = {}, id = {id} }}", quoted(name))),
    });
    let mut lines = Vec::from_iter(param.iter().map(|param| format!("param = {param}")));
    for setting in in_presets().filter(|one| one.lane.is_none() && one.slot() == Some(slot)) {
        let (_, key) = setting.key.split_once('.').unwrap_or_default();
        // A slot in use always has its `value` written, even at the default of 0.5, because that
        // default has nothing to do with the guest's own default for the parameter.
        if setting.get(settings) != setting.default() || key == "value" && param.is_some() {
            lines.push(format!("{key} = {}", written(setting, setting.get(settings))));
        }
    }
    if !lines.is_empty() {
        lines.insert(0, format!("[slot{}]", slot + 1));
    }
    lines
}

fn scene_lines(settings: &Settings, names: &[String; SCENES], scene: usize) -> Vec<String> {
    let (number, mut lines) = (scene + 1, Vec::new());
    if !names[scene].is_empty() {
        lines.push(format!("name = {}", quoted(&names[scene])));
    } else if is_arranged(settings, scene) && !exists(settings, names, scene) {
        // A preset may not arrange a scene that has neither settings nor a name. Naming the scene
        // keeps its stretches.
        lines.push(format!("name = \"Scene {number}\""));
    }
    for setting in in_presets().filter(|setting| scene_of(setting) == Some(scene)) {
        let (_, key) = setting.key.split_once('.').unwrap_or_default();
        if setting.get(settings) != setting.default() {
            lines.push(format!("{key} = {}", written(setting, setting.get(settings))));
        }
    }
    lines.extend(in_presets().filter_map(|setting| {
        let value = scenes::value(settings, scene, setting)?;
        Some(format!("set.{} = {}", setting.key, written(setting, value)))
    }));
    if !lines.is_empty() {
        lines.insert(0, format!("[scene{number}]"));
    }
    lines
}

/// The scene in whose table a setting is written, as `scene1.amount` is in `[scene1]`.
fn scene_of(setting: &Setting) -> Option<usize> {
    scene_called(setting.key.split_once('.')?.0)
}

fn guest_lines(guest: &SavedGuest, state: State) -> Vec<String> {
    let mut lines = vec!["[guest]".to_owned()];
    lines.extend((!guest.name.is_empty()).then(|| format!("name = {}", quoted(&guest.name))));
    lines.push(format!("id = {}", quoted(&guest.id)));
    lines.push(format!("file = {}", quoted(&guest.file)));
    if state == State::LeftOut {
        lines.push("# The guest's state is left out, because it is too large for a preset.".into());
    } else if !guest.state.is_empty() {
        lines.push("state = \"\"\"".to_owned());
        lines.extend(guest.state.chunks(STATE_COLUMNS / 4 * 3).map(encode_state));
        lines.push("\"\"\"".to_owned());
    }
    lines
}

fn list_lines(saved: &Description, lane: usize, settings: &Settings) -> Vec<String> {
    let (key, items) = (saved.key, (saved.get)(settings, lane));
    let written = |field: &Field, number: f64, item: &[f64]| match field.kind {
        FieldKind::Number { .. } | FieldKind::Whole { .. } => number.to_string(),
        FieldKind::Switch => (number != 0.0).to_string(),
        FieldKind::Choice(names) => quoted(names[number as usize]),
        FieldKind::Pairs(_) => list(saved.pairs(item).iter().map(|[a, b]| format!("[{a}, {b}]"))),
    };
    if let [only] = saved.fields {
        return vec![format!(
            "{key} = {}",
            list(items.iter().map(|item| written(only, item[0], item)))
        )];
    }
    let records = items.into_iter().map(|item| {
        let pair = |(field, number): (&Field, f64)| {
            format!("{} = {}", field.name, written(field, number, &item))
        };
        let pairs: Vec<_> = saved.written(&item).map(pair).collect();
        format!("    {{ {} }},", pairs.join(", "))
    });
    [format!("{key} = [")].into_iter().chain(records).chain(["]".to_owned()]).collect()
}

fn setting_lines(settings: &Settings, lane: Option<usize>) -> Vec<String> {
    let blank = Settings::blank();
    // Someone who reads a preset looks first for each lane's source, so the source is written for
    // every lane that is on, even if it is the default.
    let is_worth_saying = |setting: &Setting| {
        setting.get(settings) != setting.get(&blank)
            || setting.short_key() == "source" && lane.is_some_and(|lane| settings.lanes[lane].on)
    };
    // A slot's value and curve are written in the slot's own table, and a scene's amount in the
    // scene's.
    let has_own_table = |one: &Setting| one.slot().is_some() || scene_of(one).is_some();
    let belongs = |one: &&Setting| one.lane == lane && (lane.is_some() || !has_own_table(one));
    let said = in_presets().filter(belongs).filter(|setting| is_worth_saying(setting));
    said.map(|setting| {
        format!("{} = {}", setting.short_key(), written(setting, setting.get(settings)))
    })
    .collect()
}

fn written(setting: &Setting, value: f64) -> String {
    let value = setting.snap(value);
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
