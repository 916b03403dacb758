//! Presets that name a guest, and the parameters that their slots turn.

use std::fs;
use std::sync::Arc;

use fermata_dsp::settings::SlotCurve;
use fermata_patch::library::Library;
use fermata_patch::{FullPatch, Patch, SavedGuest, SlotParam, caption};

/// A preset exactly as Fermata writes it.
const WRITTEN: &str = r#"format = 1
name = "Sweep"

[lane1]
source = "sm"
to.pan = 0.25
to.slot1 = 0.5
to.slot16 = -1

[slot1]
param = { name = "Master Gain", id = 12 }
value = 0.5

[slot2]
param = "Frequency 1"
value = 0.123456
curve = "log"

[slot16]
param = 7
value = 1

[guest]
name = "ZamEQ2"
id = "com.zamaudio.ZamEQ2"
file = "ZamEQ2.clap"
state = """
AAEC/w==
"""
"#;

fn sweep() -> FullPatch {
    FullPatch::from_toml(WRITTEN).unwrap()
}

fn edited(from: &str, to: &str) -> String {
    assert!(WRITTEN.contains(from), "{from}");
    WRITTEN.replacen(from, to, 1)
}

fn with_state(bytes: usize) -> FullPatch {
    let mut full = sweep();
    Arc::make_mut(full.guest.as_mut().unwrap()).state = vec![7; bytes];
    full
}

#[test]
fn a_preset_names_its_guest_and_is_written_with_each_slots_keys_together() {
    let full = sweep();
    let mut guest = SavedGuest::new("com.zamaudio.ZamEQ2", "ZamEQ2.clap", "ZamEQ2");
    guest.state = vec![0, 1, 2, 255];
    assert_eq!(full.guest.as_deref(), Some(&guest));
    assert_eq!(full.slot_params[0], Some(SlotParam::new("Master Gain", Some(12))));
    assert_eq!(full.slot_params[1], Some(SlotParam::new("Frequency 1", None)));
    assert_eq!(full.slot_params[15], Some(SlotParam::new("", Some(7))));
    assert_eq!(full.patch.settings.slots[1].curve, SlotCurve::Log);
    assert_eq!(full.to_toml(), WRITTEN);
    assert_eq!(Patch::from_toml(WRITTEN), Ok(full.patch));
}

#[test]
fn every_way_of_naming_the_same_guest_gives_the_same_patch() {
    for (from, to) in [
        ("AAEC/w==", "  AA EC\n\t/w"),
        (
            "param = { name = \"Master Gain\", id = 12 }",
            "PARAM.Name = 'Master Gain'\nPARAM.id = 0xC",
        ),
        ("param = 7", "param = { id = 7 }"),
        ("[guest]", "[slot3]\nparam = ''\n[Guest]"),
    ] {
        assert_eq!(FullPatch::from_toml(&edited(from, to)), Ok(sweep()), "{to}");
    }
}

#[test]
fn a_slip_in_a_guest_or_a_slot_is_refused_with_its_line_its_key_and_the_remedy() {
    let file = "\"ZamEQ2.clap\"";
    let paths = ["'/lib/a.clap'", "'../a.clap'", "'a\\b.clap'", "'C:a.clap'", "'..'", "''"];
    let paths = paths.map(|path| (file, path, "line 26: guest.file: ", "without any folder"));
    let others = [
        ("file =", "# file =", "line 24: guest.file: ", "missing"),
        ("\nid =", "\n# id =", "line 24: guest.id: ", "missing"),
        ("\"com.zamaudio.ZamEQ2\"", "''", "line 25: guest.id: ", "the plugin's ID"),
        ("name = \"ZamEQ2\"", "path = '/a'", "line 24: guest.path: ", "never holds a path"),
        ("name = \"ZamEQ2\"", "mix = 1", "line 24: guest.mix: ", "above the first [table]"),
        ("AAEC/w==", "AA*C", "line 27: guest.state: ", "not valid base64"),
        ("param = 7", "param = -1", "line 20: slot16.param: ", "from 0 to 4294967295"),
        ("param = 7", "param = 4294967296", "line 20: slot16.param: ", "from 0 to 4294967295"),
        ("param = 7", "param = 1.5", "line 20: slot16.param: ", "a parameter's name"),
        ("param = 7", "param = {}", "line 20: slot16.param: ", "needs a name or an ID"),
        ("param = 7", "parm = 7", "line 20: slot16.parm: ", "the nearest is `slot16.param`"),
        ("{ name =", "{ nmae =", "line 11: slot1.param: ", "the nearest is `name`"),
        ("[slot16]\nparam = 7", "[slot17]", "line 20: slot17.value: ", "`slot1` to `slot16`"),
        ("to.slot16", "to.slot0", "line 8: lane1.to.slot0: ", "`slot1` to `slot16`"),
    ];
    for (from, to, place, remedy) in paths.into_iter().chain(others) {
        let text = edited(from, to);
        let message = FullPatch::from_toml(&text).unwrap_err().to_string();
        assert!(
            message.starts_with(place) && message.contains(remedy) && !message.contains('\n'),
            "{to}: {message}"
        );
        assert_eq!(Patch::from_toml(&text).unwrap_err().to_string(), message);
    }
}

#[test]
fn set_takes_a_name_an_id_or_both_and_nothing_frees_the_slot() {
    let mut full = sweep();
    for (text, expected) in [
        ("Master Gain", Some(SlotParam::new("Master Gain", None))),
        ("[L] Gain, 2", Some(SlotParam::new("[L] Gain, 2", None))),
        ("12", Some(SlotParam::new("", Some(12)))),
        ("'12'", Some(SlotParam::new("12", None))),
        ("{ name = 'Q', id = 3 }", Some(SlotParam::new("Q", Some(3)))),
        ("", None),
    ] {
        full.assign(&format!("slot1.param={text}")).unwrap();
        assert_eq!(full.slot_params[0], expected);
    }
}

#[test]
fn set_never_leaves_half_a_guest() {
    let mut full = FullPatch::default();
    for (assignment, remedy) in [("guest.id=a", "whole first"), ("guest={ id = 'a' }", "missing")] {
        assert!(full.assign(assignment).unwrap_err().to_string().contains(remedy));
    }
    assert_eq!(full.guest, None);
    full.assign("guest={ id = 'a', file = 'a.vst3' }").unwrap();
    full.assign("guest.name=An A").unwrap();
    assert_eq!(full.guest.as_deref(), Some(&SavedGuest::new("a", "a.vst3", "An A")));
    full.assign("guest=").unwrap();
    assert_eq!(full.guest, None);
}

#[test]
fn a_patch_checks_the_keys_that_it_has_no_room_for_and_drops_them() {
    let mut patch = Patch::default();
    patch.assign("guest.id=a").unwrap();
    patch.assign("slot1.param=Gain").unwrap();
    assert!(patch.assign("guest.file=/a.clap").is_err());
    assert_eq!(patch, Patch::default());
}

#[test]
fn a_preset_without_a_guest_leaves_the_guest_and_its_slots_alone() {
    let mut current = sweep();
    current.patch.settings.bypass = true;
    let text = "format = 1\nmix = 0.5\nslot1 = { param = 'Q', value = 0 }\nlane2.to.slot3 = 1";
    let picked = FullPatch::from_toml(text).unwrap().over(&current);
    assert!(Arc::ptr_eq(picked.guest.as_ref().unwrap(), current.guest.as_ref().unwrap()));
    assert_eq!(picked.slot_params, current.slot_params);
    assert_eq!(picked.patch.settings.slots, current.patch.settings.slots);
    assert_eq!((picked.patch.settings.mix, picked.patch.settings.bypass), (0.5, true));
}

#[test]
fn a_preset_with_a_guest_brings_it_anew_each_time() {
    let (preset, mut current) = (sweep(), FullPatch::default());
    current.assign("slot5.param=Q").unwrap();
    let first = preset.over(&current);
    let second = preset.over(&first);
    assert!(first == preset && second == preset);
    assert!(!Arc::ptr_eq(&first.guest.unwrap(), &second.guest.unwrap()));
}

#[test]
fn the_library_keeps_the_guest_through_saving_and_renaming() {
    let folder = tempfile::tempdir().unwrap();
    let (library, mut full) = (Library::at(folder.path()), with_state(700 << 10));
    let path = library.save_full(&full).unwrap();
    library.rename(&path, "Swoop").unwrap();
    full.patch.name = "Swoop".to_owned();
    assert!(library.find("swoop").unwrap().full_patch() == Ok(full));
}

#[test]
fn a_state_that_is_too_large_is_never_written() {
    let folder = tempfile::tempdir().unwrap();
    for bytes in [800 << 10, 2 << 20] {
        let full = with_state(bytes);
        assert!(full.is_state_too_large());
        assert!(full.to_toml().contains("# The guest's state is left out"));
        assert_eq!(FullPatch::from_toml(&full.to_toml()), Ok(with_state(0)));
        let error = Library::at(folder.path()).save_full(&full).unwrap_err();
        assert!(error.to_string().contains("save the state as a file"));
    }
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
}

#[test]
fn a_caption_lists_the_guests_parameters_first_and_as_plain_text() {
    let mut full = sweep();
    full.assign("lane1.to.slot3=1").unwrap();
    assert_eq!(caption::destinations_in(&full, 0), ["Master Gain", "Parameter 7", "Pan"]);
    full.slot_params[0] = Some(SlotParam::new("A\nB", None));
    assert_eq!(caption::destinations_in(&full, 0)[0], "A\u{FFFD}B");
}

#[test]
fn damaged_json_gives_nothing() {
    let guest = sweep().guest.unwrap().to_json();
    for (from, to) in [("ZamEQ2.clap", "../a.clap"), ("AAEC", "*"), ("\"id\"", "\"\""), ("}", "")] {
        assert_eq!(SavedGuest::from_json(&guest.replace(from, to)), None, "{to}");
    }
    for text in ["", "[]", r#"{"name":"a","id":-1}"#, r#"{"name":1,"id":1}"#] {
        assert_eq!(SlotParam::from_json(text), None, "{text}");
    }
}
