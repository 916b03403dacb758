//! Scenes and the arrangement in presets, `--set` and songs.

use std::collections::BTreeMap;
use std::sync::Arc;

use fermata_dsp::scenes::{self, Role};
use fermata_dsp::settings::Stretch;
use fermata_dsp::{SCENES, Settings};
use fermata_patch::scenes::{load_fields, to_fields, variants};
use fermata_patch::{FullPatch, Patch, SavedGuest, caption, find, settings};

/// A preset exactly as Fermata writes it.
const WRITTEN: &str = r#"format = 1
name = "Song"

scenes.keys = "hold"

arrangement = [
    { from = 12, to = 16, every = 16, until = 64, scene = 1 },
    { from = 32, scene = 8, ramp_in = 32 },
]

[lane1]
source = "sm"

[scene1]
name = "Fill"
set.time.chance = 1
set.lane1.division = "1/32"

[scene8]
amount = 0.25
set.fx.cutoff_hz = 12000
set.lane2.on = true
set.lane2.source = "life"
"#;

fn song() -> FullPatch {
    FullPatch::from_toml(WRITTEN).unwrap()
}

fn edited(from: &str, to: &str) -> String {
    assert!(WRITTEN.contains(from), "{from}");
    WRITTEN.replacen(from, to, 1)
}

fn error_of(text: &str) -> String {
    FullPatch::from_toml(text).map(drop).unwrap_err().to_string()
}

/// A scene's settings as `key=value` words, in alphabetical order.
fn words(settings: &Settings, scene: usize) -> String {
    let contents = scenes::contents(settings, scene);
    let mut words =
        Vec::from_iter(contents.map(|(one, value)| format!("{}={}", one.key, one.format(value))));
    words.sort();
    words.join(" ")
}

fn assigned(mut full: FullPatch, assignments: &[&str]) -> FullPatch {
    assignments.iter().for_each(|assignment| full.assign(assignment).unwrap());
    full
}

#[test]
fn scenes_are_read_apart_from_the_knobs_and_written_as_they_were_read() {
    let full = song();
    let settings = &full.patch.settings;
    assert_eq!(words(settings, 0), "lane1.division=1/32 time.chance=100 %");
    assert_eq!(scenes::value(settings, 7, find("fx.cutoff_hz").unwrap()), Some(12_000.0));
    assert_eq!(settings.lanes, Settings::blank().lanes);
    assert_eq!((full.scene_names[0].as_str(), settings.scene_amounts[7]), ("Fill", 0.25));

    let (mut fill, mut rise) = (Stretch::new(0, 12.0, 16.0), Stretch::new(7, 32.0, f64::INFINITY));
    (fill.every, fill.until, rise.ramp_in) = (16.0, 64.0, 32.0);
    assert_eq!(Vec::from_iter(settings.scenes.stretches()), [fill, rise]);
    assert_eq!(full.to_toml(), WRITTEN);
}

#[test]
fn every_way_that_toml_can_spell_a_scene_gives_the_same_patch() {
    let stretch = "arrangement = [{ from = 0, to = 4, scene = 2 }]";
    let spellings = [
        "scene2 = { name = 'A', set = { 'lane1.division' = '1/32', 'fx.cutoff_hz' = 2000 } }",
        "scene2 = { name = 'A', set = { lane1 = { division = '1/32' }, fx.cutoff_hz = '2 kHz' } }",
        "scene2.name = 'A'\nscene2.set.lane1.division = '1/32'\n'scene2.set.fx.cutoff_hz' = 2e3",
        "[Scene2]\nNAME = 'A'\nset.'Lane1.Division' = '1/32'\nset.fx = { cutoff_hz = 2000 }",
        "[scene2]\nname = 'A'\n[scene2.set]\n'lane1.division' = '1/32'\nfx.cutoff_hz = 2000",
        "scene2.name = 'A'\n[scene2.set.lane1]\ndivision = '1/32'\n[scene2.set.fx]\ncutoff_hz = 2000
         [scene2.set.lane3]\n[scene3.set]\n[scene4]",
    ];
    let read = |text: String| FullPatch::from_toml(&format!("format = 1\n{text}")).unwrap();
    let expected = read(format!("{stretch}\n{}", spellings[0]));
    assert_eq!(scenes::contents(&expected.patch.settings, 1).count(), 2);
    for scene in spellings {
        assert_eq!(read(format!("{stretch}\n{scene}")), expected, "{scene}");
        let tables = format!("{scene}\n[[Arrangement]]\nscene = 2\nFROM = 0\nto = '4'");
        assert_eq!(read(tables), expected, "{scene}");
    }
}

#[test]
fn each_mistake_is_reported_with_its_line_and_what_to_do() {
    let (chance, fill) = ("set.time.chance = 1", "every = 16, until = 64, scene = 1");
    let cases = [
        (
            chance,
            "set.lane1.sorce = 'qs'",
            "line 16: scene1.set.lane1.sorce: there is no such key; the nearest is `lane1.source`",
        ),
        (chance, "set.lane1.min_hold = 3", "the nearest is `lane1.sm.min_hold`"),
        (
            chance,
            "set.lane1.clock = 'free'",
            "line 16: scene1.set.lane1.clock: a scene cannot change `lane1.clock`",
        ),
        (chance, "set.lane1.bank = [0.5]", "a scene cannot change `lane1.bank`"),
        (chance, "set.slot1.param = 'Gain'", "a scene cannot change `slot1.param`"),
        (chance, "set.bypass = true", "a scene cannot change `bypass`"),
        (chance, "set.scene2.amount = 1", "a scene cannot change `scene2.amount`"),
        (chance, "set.slot17.value = 1", "the slots are `slot1` to `slot16`"),
        (chance, "set.fx = 1", "this is a table, not a setting"),
        (
            chance,
            "set.time.chance = 30",
            "line 16: scene1.set.time.chance: expected a number from 0 to 1, but found 30; for 30 %, write 0.3",
        ),
        (
            chance,
            "set.'lane1.division' = '1/8'",
            "line 17: scene1.set.lane1.division: this key is also given on line 16",
        ),
        (chance, "time.chance = 1", "write `scene1.set.time.chance`"),
        (chance, "title = 'A'", "a scene has `name`, `amount` and `set`"),
        (
            chance,
            "arrangement = []",
            "line 16: scene1.arrangement: the arrangement does not belong to a scene",
        ),
        ("[lane1]", "scene2.set = 1\n[lane1]", "line 11: scene2.set: expected a table of settings"),
        ("name = \"Fill\"", "name = 1", "line 15: scene1.name: expected text in quotes"),
        (
            "[scene8]",
            "[scene9]",
            "line 20: scene9.amount: there is no such scene; the scenes are `scene1` to `scene8`",
        ),
        ("scene = 8", "scene = 2", "line 8: arrangement: item 2: there is no scene 2"),
        (
            "scene = 8",
            "scene = 9",
            "line 8: arrangement: item 2: scene: expected a number from 1 to 8",
        ),
        (
            "scene = 8",
            "scene = 0",
            "line 8: arrangement: item 2: scene: expected a number from 1 to 8",
        ),
        ("scene = 8,", "", "line 8: arrangement: item 2: a stretch needs a from and a scene"),
        (
            "ramp_in",
            "rampin",
            "line 8: arrangement: item 2: a stretch has no `rampin`; the nearest is `ramp_in`",
        ),
        (
            "to = 16",
            "to = 12",
            "line 7: arrangement: item 1: `to` and `until` must be after `from`",
        ),
        (fill, "every = 3, scene = 1", "line 7: arrangement: item 1: `every` must be at least"),
        (
            fill,
            "ramp_in = 3, ramp_out = 2, scene = 1",
            "line 7: arrangement: item 1: `ramp_in` and `ramp_out` must fit",
        ),
    ];
    for (from, to, expected) in cases {
        let error = error_of(&edited(from, to));
        assert!(error.contains(expected), "{to}: {error}");
    }
}

#[test]
fn a_scene_holds_32_settings_and_the_arrangement_256_stretches() {
    let allowed = settings().iter().filter(|one| scenes::role(one) == Role::Glides);
    let set = Vec::from_iter(allowed.map(|one| format!("{} = {}\n", one.key, one.default())));
    let scene = |count: usize| format!("format = 1\n[scene1.set]\n{}", set[..count].concat());
    assert!(FullPatch::from_toml(&scene(32)).is_ok());
    let error = error_of(&scene(33));
    assert!(error.starts_with("line 35: ") && error.ends_with("at most 32 settings"), "{error}");

    let stretches = |count: usize| {
        let list = "{ from = 0, to = 4, scene = 1 },\n".repeat(count);
        format!("format = 1\nscene1.name = 'A'\narrangement = [\n{list}]")
    };
    assert!(FullPatch::from_toml(&stretches(256)).is_ok());
    let expected = "line 260: arrangement: expected at most 256 items, but found 257";
    assert_eq!(error_of(&stretches(257)), expected);
}

#[test]
fn a_stretch_of_an_empty_scene_is_written_so_that_it_reads_back() {
    let mut patch = Patch::default();
    patch.settings.scenes.add_stretch(Stretch::new(2, 0.0, 4.0)).unwrap();
    let read = FullPatch::from_toml(&patch.to_toml()).unwrap();
    assert_eq!((&read.patch, read.scene_names[2].as_str()), (&patch, "Scene 3"));
}

#[test]
fn ramps_that_would_not_fit_once_rounded_are_refused_at_once() {
    let stretch = "to = 0.99997, ramp_in = 0.50006, ramp_out = 0.50006";
    let error =
        error_of(&edited("to = 16", &format!("from = 0, {stretch}")).replace("from = 12,", ""));
    assert!(error.contains("must fit"), "{error}");
}

#[test]
fn set_changes_one_setting_a_whole_scene_or_the_arrangement() {
    let after = |assignments: &[&str]| {
        let full = assigned(song(), assignments);
        format!("{}: {}", full.scene_names[0], words(&full.patch.settings, 0))
    };
    assert_eq!(
        after(&["Scene1.Set.lane1.division=1/8t", "scene1.name=Big fill"]),
        "Big fill: lane1.division=1/8t time.chance=100 %"
    );
    assert_eq!(after(&["scene1.set.time.chance="]), "Fill: lane1.division=1/32");
    assert_eq!(after(&["scene1.set={ 'lane1.on' = false }"]), "Fill: lane1.on=off");
    assert_eq!(after(&["scene1={ set = { lane1.on = false } }"]), ": lane1.on=off");
    assert_eq!(after(&["scene1.set="]), "Fill: ");

    let stretches = |assignment: &str| {
        Vec::from_iter(assigned(song(), &[assignment]).patch.settings.scenes.stretches())
    };
    assert_eq!(
        stretches("arrangement={ from = 1, to = 2, scene = 8 }"),
        [Stretch::new(7, 1.0, 2.0)]
    );
    assert_eq!(stretches("arrangement="), []);
}

#[test]
fn a_set_that_fails_changes_nothing() {
    for (assignment, expected) in [
        (
            "scene1={ name = 'B', set = { mix = 0, bypass = true } }",
            "scene1: set.bypass: a scene cannot",
        ),
        ("scene1.set={ 'fx.pan' = 0, fx = { pan = 1 } }", "fx.pan: this key is given twice"),
        ("scene1.set=fast", "expected a table"),
        ("arrangement={ from = 0, to = 4, scene = 2 }", "there is no scene 2"),
    ] {
        let mut full = song();
        let error = full.assign(assignment).unwrap_err().to_string();
        assert!(error.contains(expected) && full == song(), "{assignment}: {error}");
    }
}

#[test]
fn a_presets_scenes_turn_slots_only_if_it_names_a_guest() {
    let slots =
        ["scene1.set.slot1.value=1", "scene1.set.lane1.to.slot2=0.5", "scene2.set.slot3.curve=log"];
    let mut preset = assigned(song(), &slots);
    let mut current =
        assigned(FullPatch::default(), &["scene3.set.slot4.value=0", "scene3.name=Old"]);
    current.guest = Some(Arc::new(SavedGuest::new("eq", "eq.clap", "EQ")));

    let picked = preset.over(&current);
    assert_eq!(picked.patch.settings.scenes, song().patch.settings.scenes);
    assert_eq!((&picked.scene_names, &picked.guest), (&preset.scene_names, &current.guest));

    preset.guest = Some(Arc::new(SavedGuest::new("echo", "echo.clap", "Echo")));
    assert_eq!(preset.over(&current).patch.settings.scenes, preset.patch.settings.scenes);
}

fn loaded(fields: &[(&str, &str)]) -> (Box<Settings>, [String; SCENES]) {
    let fields = BTreeMap::from_iter(fields.iter().map(|&(key, text)| (key.into(), text.into())));
    let mut settings = Box::new(song().patch.settings);
    let names = load_fields(&fields, &mut settings);
    (settings, names)
}

#[test]
fn a_song_stores_scenes_by_key_and_nothing_for_a_patch_without_them() {
    let full = song();
    let fields = to_fields(&full.patch.settings, &full.scene_names);
    assert_eq!(
        Vec::from_iter(fields.keys()),
        ["arrangement", "scene1.name", "scene1.set", "scene8.set"]
    );
    assert_eq!(fields["scene1.set"], r#"{"lane1.division":"1/32","time.chance":1.0}"#);
    assert!(to_fields(&Settings::default(), &Default::default()).is_empty());
    assert!(loaded(&[]).0.scenes.is_empty());
}

#[test]
fn in_a_song_each_damaged_or_unknown_item_is_dropped_alone() {
    let set = r#"{"lane9.warp":1,"bypass":true,"lane1.source":"theremin","lane1.on":"perhaps",
        "fx.pan":1e999,"lane2.on":true,"mix":7}"#;
    let arrangement = r#"[{"from":0,"scene":9},{"from":0,"scene":0},{"from":4,"to":2,"scene":1},7,
        {"from":0},{"from":1,"to":2,"scene":2,"colour":"teal"}]"#;
    let (settings, names) = loaded(&[
        ("scene1.set", "{\"mix\":"),
        ("scene1.name", "\"Kept\""),
        ("scene2.set", set),
        ("scene2.name", "7"),
        ("arrangement", arrangement),
    ]);
    assert_eq!([0, 1].map(|scene| words(&settings, scene)), ["", "lane2.on=on mix=100 %"]);
    assert_eq!(names[..2], ["Kept", ""]);
    assert_eq!(Vec::from_iter(settings.scenes.stretches()), [Stretch::new(1, 1.0, 2.0)]);
}

#[test]
fn the_variants_combine_only_the_scenes_that_can_play() {
    let seeds = |more: &[&str]| {
        let scenes = ["scene1.set.lane1.value_seed=1", "scene2.set.seed=2"];
        let full = assigned(FullPatch::default(), &[&scenes[..], more].concat());
        Vec::from_iter(variants(&full.patch.settings).map(|one| one.lanes[0].value_seed + one.seed))
    };
    assert_eq!(seeds(&[]), [0]);
    assert_eq!(seeds(&["arrangement={ from = 900, scene = 2 }"]), [0, 2]);
    assert_eq!(seeds(&["arrangement={ from = 0, scene = 2 }", "scene1.amount=0.5"]), [1, 3]);
    assert_eq!(seeds(&["scenes.keys=latch"]), [0, 1, 2, 3]);
}

#[test]
fn a_lanes_destinations_include_those_that_only_a_scene_gives_it() {
    let more = ["scene1.set.lane1.to.pan=1", "scene8.set.lane1.midi.send=note", "lane1.to.gain=1"];
    assert_eq!(
        caption::destinations_in(&assigned(song(), &more), 0),
        ["Gain", "Pan", "MIDI notes"]
    );
}
