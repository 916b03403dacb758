//! Edits in presets, `--set` and songs.

use fermata_dsp::Settings;
use fermata_dsp::settings::{Edit, Edits, KeptHold};
use fermata_patch::{Patch, lists};

const CLEAN: &str = "format = 1
lane2.edits = [
    { from = 0, to = 16, seed = 0, rhythm_seed = 0, value_seed = 0 },
    { from = 16, to = 32, value_seed = 7, vary = 0.25, fade = 2, fade_out = false },
    { from = 33.5, to = 34, value = 0.8, rest = true },
    { from = 96, shift = -64 },
]
";

fn clean() -> Patch {
    Patch::from_toml(CLEAN).unwrap()
}

fn of_lane_2(settings: &Settings) -> Vec<Edit> {
    settings.edits.of_lane(1).collect()
}

#[test]
fn each_field_is_read_and_only_what_is_given_is_written() {
    let mut expected = [(0.0, 16.0), (16.0, 32.0), (33.5, 34.0), (96.0, f64::INFINITY)]
        .map(|(from, to)| Edit::new(from, to));
    let [kept, other, pin, copy] = &mut expected;
    [kept.seed, kept.rhythm_seed, kept.value_seed] = [Some(0); 3];
    (other.value_seed, other.vary, other.fade, other.fade_out) = (Some(7), 0.25, 2.0, false);
    (pin.value, pin.rest, copy.shift) = (Some(0.8), true, -64.0);
    assert_eq!(of_lane_2(&clean().settings), expected);
    assert!(clean().to_toml().ends_with(CLEAN.split_once("lane2.").unwrap().1));
}

#[test]
fn edits_written_another_way_are_the_same() {
    let tables = "format = 1
        [[Lane2.Edits]]\nshift = -64.0\nFROM = 96
        [[Lane2.Edits]]\nfrom = 33.5\nto = 34\nvalue = '0.8'\nrest = 'yes'
        [[Lane2.Edits]]\nfrom = 0\nto = 16\nseed = 0\nrhythm_seed = 0\nvalue_seed = 0.0
        [[Lane2.Edits]]\nfrom = 16\nto = 32\nvalue_seed = 7\nvary = '25 %'\nfade = 2\nfade_out = 0";
    assert_eq!(Patch::from_toml(tables), Ok(clean()));

    let mut assigned = Patch::from_toml("format = 1").unwrap();
    let list = CLEAN.split_once('\n').unwrap().1;
    assigned.assign(list).unwrap();
    assert_eq!(assigned, clean());
    assigned.assign("lane2.edits={from=1,to=2}").unwrap();
    assert_eq!(of_lane_2(&assigned.settings), [Edit::new(1.0, 2.0)]);
    assigned.assign("lane2.edits=").unwrap();
    assert_eq!(assigned.settings, Settings::blank());
}

#[test]
fn a_bad_edit_is_an_error_with_its_line() {
    for (from, to, expected) in [
        (
            "from = 33.5",
            "from = 31",
            "line 5: lane2.edits: item 3: it overlaps the edit from 16 to 32",
        ),
        (
            "to = 16, ",
            "",
            "line 4: lane2.edits: item 2: it overlaps the edit from 0, which has no `to`",
        ),
        ("to = 34", "to = 33", "line 5: lane2.edits: item 3: `to` must be after `from`"),
        ("to = 34", "to = 33.5", "line 5: lane2.edits: item 3: `to` must be after `from`"),
        ("from = 96, ", "", "line 6: lane2.edits: item 4: an edit needs a from"),
        ("from = 96", "from = nan", "line 6: lane2.edits: item 4: from: expected a number"),
        (
            "value = 0.8",
            "value = -1",
            "line 5: lane2.edits: item 3: value: expected a number from 0 to 1",
        ),
        (
            "value_seed = 7",
            "value_seed = 7.5",
            "line 4: lane2.edits: item 2: value_seed: expected a whole",
        ),
        (
            "value_seed = 7",
            "value_seed = 65536",
            "line 4: lane2.edits: item 2: value_seed: expected a number from 0 to 65535",
        ),
        (
            "shift",
            "shfit",
            "line 6: lane2.edits: item 4: an edit has no `shfit`; the nearest is `shift`",
        ),
        (
            "{ from = 96, shift = -64 }",
            "[96, 128]",
            "line 6: lane2.edits: item 4: expected an edit such as",
        ),
    ] {
        let message = Patch::from_toml(&CLEAN.replacen(from, to, 1)).unwrap_err().to_string();
        assert!(message.starts_with(expected), "{message}");
    }
}

#[test]
fn a_bad_assignment_names_its_fault_and_changes_nothing() {
    for (list, fault) in [("[{from=0,to=2},{from=1}]", "overlaps"), ("[{from=0,to=2}", "unclosed")]
    {
        let mut patch = clean();
        let message = patch.assign(&format!("lane2.edits={list}")).unwrap_err().to_string();
        assert!(message.contains(fault) && patch == clean(), "{message}");
    }
}

#[test]
fn a_full_list_is_read_and_one_more_is_an_error_on_its_line() {
    let text = |count: usize| {
        let edits = (0..count).map(|beat| format!("{{ from = {beat}, to = {} }},\n", beat + 1));
        format!("format = 1\nlane1.edits = [\n{}]", edits.collect::<String>())
    };
    assert_eq!(Patch::from_toml(&text(256)).unwrap().settings.edits.of_lane(0).len(), 256);
    assert_eq!(
        Patch::from_toml(&text(300)).unwrap_err().to_string(),
        "line 259: lane1.edits: expected at most 256 items, but found 300"
    );
    assert_eq!(
        Patch::from_toml(&(text(256) + "\nlane4.edits = [{ from = 0 }]")).unwrap_err().to_string(),
        "line 260: lane4.edits: item 1: a patch holds at most 256 edits"
    );
}

fn loaded(json: &str) -> Vec<Edit> {
    let list = lists().iter().find(|list| list.key == "lane2.edits").unwrap();
    let mut settings = Settings::blank();
    list.set(&mut settings, &list.parse_json(json).unwrap());
    of_lane_2(&settings)
}

#[test]
fn a_song_stores_them_whole_and_a_bad_one_is_dropped_alone() {
    let list = lists().iter().find(|list| list.key == "lane2.edits").unwrap();
    let (stored, expected) = (list.to_json(&clean().settings), of_lane_2(&clean().settings));
    assert!(stored.contains(r#"{"from":33.5,"rest":true,"to":34.0,"value":0.8}"#), "{stored}");
    for bad in [
        r#"{"from":8,"to":9}"#,
        r#"{"from":50,"to":49}"#,
        r#"{"to":49}"#,
        r#"{"from":50,"to":51,"value":2}"#,
        r#"{"from":50,"to":51,"seed":0.5}"#,
        r#"{"from":50,"to":1e999}"#,
        r#"{"from":"50","to":51}"#,
        "null",
    ] {
        let damaged = stored.replacen("},", &format!("}},{bad},"), 1);
        assert_eq!(loaded(&damaged), expected, "{bad}");
    }
    let many = (0..300).map(|beat| format!(r#"{{"from":{beat},"to":{},"later":1}}"#, beat + 1));
    assert_eq!(loaded(&format!("[{}]", Vec::from_iter(many).join(","))).len(), Edits::MAX);
}

const KEPT: &str = "format = 1
lane2.edits = [
    { from = 0, to = 4, value = 1 },
    { from = 15.5, to = 20.5, tie_out = true, holds = [[0, 0.8], [2, 0.30000000000000004], [3.25, 0.6]] },
]
lane2.repeat = [
    { from = 12, to = 20 },
]
";

#[test]
fn kept_holds_and_a_repeat_are_exact_in_presets_assignments_and_songs() {
    let patch = Patch::from_toml(KEPT).unwrap();
    let (edit, holds) = patch.settings.edits.with_holds(1).last().unwrap();
    let expected =
        [(0.0, 0.8), (2.0, 0.1 + 0.2), (3.25, 0.6)].map(|(at, value)| KeptHold::new(at, value));
    assert_eq!((edit.tie_in, edit.tie_out, holds), (false, true, &expected[..]));
    assert_eq!(patch.settings.edits.repeat(1), Some(12.0..20.0));
    assert!(patch.to_toml().ends_with(&KEPT.split_once("lane2.").unwrap().1.replace("lane2.", "")));

    let mut assigned = Patch::from_toml("format = 1").unwrap();
    for list in KEPT.split("lane2.").skip(1) {
        assigned.assign(&format!("lane2.{list}")).unwrap();
    }
    assert_eq!(assigned, patch);

    let mut reopened = Settings::blank();
    for list in lists() {
        list.set(&mut reopened, &list.parse_json(&list.to_json(&patch.settings)).unwrap());
    }
    assert_eq!(reopened, patch.settings);
}

#[test]
fn a_bad_hold_is_an_error_with_its_line() {
    for (from, to, expected) in [
        ("[3.25,", "[1,", "line 4: lane2.edits: item 2: hold 3 must begin after hold 2"),
        ("[3.25,", "[2,", "line 4: lane2.edits: item 2: hold 3 must begin after hold 2"),
        ("[3.25,", "[5,", "line 4: lane2.edits: item 2: hold 3 is outside its edit"),
        ("[0, 0.8]", "[-1, 0.8]", "line 4: lane2.edits: item 2: hold 1 is outside its edit"),
        ("[3.25,", "\n[nan,", "line 5: lane2.edits: item 2: hold 3: time: expected a number"),
        ("0.6]", "'loud']", "line 4: lane2.edits: item 2: hold 3: value: expected a number"),
        (
            "0.6]",
            "1.5]",
            "line 4: lane2.edits: item 2: hold 3: value: expected a number from 0 to 1",
        ),
        ("[0, 0.8]", "0.8", "line 4: lane2.edits: item 2: hold 1: expected a time and a value"),
        ("0.6]", "0,6]", "line 4: lane2.edits: item 2: hold 3: expected a time and a value"),
        (
            "value = 1",
            "holds = 1",
            "line 3: lane2.edits: item 1: holds: expected a list such as [[2, 0.25]]",
        ),
        ("to = 20 ", "to = 12 ", "line 7: lane2.repeat: item 1: `to` must be after `from`"),
    ] {
        let message = Patch::from_toml(&KEPT.replacen(from, to, 1)).unwrap_err().to_string();
        assert!(message.starts_with(expected), "{message}");
    }
}

fn many_holds(count: usize) -> String {
    Vec::from_iter((0..count).map(|beat| format!("[{beat}, 0.5]"))).join(",\n")
}

#[test]
fn a_patch_has_room_for_2048_kept_holds_and_one_more_is_an_error_on_its_line() {
    let text = |count| {
        format!("format = 1\nlane3.edits = [{{ from = 0, holds = [{}] }}]", many_holds(count))
    };
    let full = Patch::from_toml(&text(2048)).unwrap();
    assert_eq!(Patch::from_toml(&full.to_toml()), Ok(full));
    assert_eq!(
        Patch::from_toml(&text(2100)).unwrap_err().to_string(),
        "line 2050: lane3.edits: item 1: expected at most 2048 holds, but found 2100"
    );
    assert_eq!(
        Patch::from_toml(&(text(2048) + "\nlane1.edits = [{ from = 0, holds = [[0, 1]] }]"))
            .unwrap_err()
            .to_string(),
        "line 2050: lane1.edits: item 1: a patch has room for at most 2048 kept holds"
    );
}

#[test]
fn in_a_song_an_edit_with_bad_holds_is_dropped_alone() {
    let too_many = format!("[{}]", many_holds(2048));
    for bad in [
        "[[1,0],[0,1]]",
        "[[-1,0]]",
        "[[9000,0]]",
        "[[0,2]]",
        "[[0,null]]",
        r#"[["0",1]]"#,
        "[[0]]",
        "7",
        &too_many,
    ] {
        let edits = loaded(&format!(
            r#"[{{"from":0,"to":1,"holds":[[0,1]]}},{{"from":1,"to":5000,"holds":{bad}}},{{"from":6000}}]"#
        ));
        assert_eq!(edits, [Edit::new(0.0, 1.0), Edit::new(6000.0, f64::INFINITY)], "{bad}");
    }
}
