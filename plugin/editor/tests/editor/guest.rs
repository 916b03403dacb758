//! Choosing a Rack's guest, and the buttons beside its name.

use std::fs;
use std::sync::Arc;
use std::time::Duration;

use egui::{Key, ViewportId};
use fermata_editor::rack::Request;

use crate::mock_rack::{FREQUENCY, GAIN, equaliser};
use crate::rig::Rig;

fn guest_file(rig: &mut Rig) -> Option<String> {
    rig.studio().hosted.guest.as_ref().map(|guest| guest.file.clone())
}

fn from_menu(rig: &mut Rig, item: &str) {
    rig.click("Guest menu");
    rig.click(item);
}

#[test]
fn only_a_rack_has_the_guest_page_and_it_opens_there() {
    assert!(!Rig::new("").has("Effects: Guest"));
    let mut rig = Rig::empty_rack();
    assert!(rig.has("Choose a plugin") && !rig.has("Cutoff"));
    rig.click("Effects: Main");
    assert!(rig.has("Cutoff") && !rig.has("Choose a plugin"));
}

#[test]
fn a_file_with_one_plugin_loads_on_one_click_and_none_is_opened_before() {
    let mut rig = Rig::empty_rack();
    rig.click("Choose a plugin");
    assert!(rig.says("inside your DAW's process") && rig.has("Equaliser (CLAP)"));
    assert_eq!(rig.rack().requests, [Request::ListFiles]);
    rig.click("Equaliser (VST3)");
    assert_eq!(guest_file(&mut rig).as_deref(), Some("Equaliser.vst3"));
    assert!(rig.has("Open window") && !rig.has("Search plugins"));
    rig.run_steps(30);
    assert_eq!(rig.output().viewport_output[&ViewportId::ROOT].repaint_delay, Duration::MAX);
    rig.click("Undo");
    assert!(rig.has("Choose a plugin") && !rig.is_enabled("Undo"));
}

#[test]
fn a_file_with_several_plugins_offers_them_even_after_a_double_click() {
    let mut rig = Rig::empty_rack();
    rig.click("Choose a plugin");
    rig.click_at(rig.rect("Suite (CLAP)").center(), 2);
    assert!(rig.says("Suite.clap has 2 plugins") && guest_file(&mut rig).is_none());
    rig.click("All files");
    rig.click("Suite (CLAP)");
    rig.click("Choose Organ");
    assert_eq!(rig.studio().hosted.guest.as_ref().unwrap().id, "organ");
}

#[test]
fn the_keyboard_searches_and_picks_a_file() {
    let mut rig = Rig::empty_rack();
    rig.click("Choose a plugin");
    rig.type_text("EQUAL");
    assert!(!rig.has("Suite (CLAP)"));
    rig.press(Key::ArrowDown);
    rig.press(Key::Enter);
    assert_eq!(guest_file(&mut rig).as_deref(), Some("Equaliser.vst3"));
}

#[test]
fn a_file_that_will_not_open_says_why_and_the_guest_stays() {
    let mut rig = Rig::rack_with("lane1.to.slot1=0.5", &[GAIN]);
    let before = rig.studio().hosted.clone();
    from_menu(&mut rig, "Change plugin…");
    rig.click("Broken (CLAP)");
    assert!(rig.says("for another processor") && !rig.says("Opening"));
    rig.press(Key::Escape);
    assert_eq!(rig.studio().hosted, before);
    assert!(!rig.is_enabled("Undo"));
}

#[test]
fn a_folder_is_added_by_its_full_path_and_removed_again() {
    let mut rig = Rig::empty_rack();
    let folder = rig.folder("more");
    rig.click("Choose a plugin");
    for (typed, error) in [("more", "full path"), (folder.to_str().unwrap(), "There is no folder")]
    {
        rig.fill("Plugin folder", typed);
        rig.click("Add folder");
        assert!(rig.says(error) && rig.rack().view.folders.is_empty(), "{typed}");
    }
    fs::create_dir(&folder).unwrap();
    rig.fill("Plugin folder", &format!("\"{}\" ", folder.display()));
    rig.press(Key::Enter);
    assert!(rig.has("Extra (CLAP)"));
    rig.click(&format!("Remove folder {}", folder.display()));
    assert!(!rig.has("Extra (CLAP)"));
}

#[test]
fn undo_brings_back_the_very_guest_that_was_changed_or_removed_with_its_slots() {
    for clicks in [&["Change plugin…", "Equaliser (VST3)"][..], &["Remove guest"]] {
        let mut rig = Rig::rack_with("lane1.to.slot2=0.5", &[GAIN, FREQUENCY]);
        let (hosted, patch) = (rig.studio().hosted.clone(), rig.studio().patch.clone());
        rig.click("Guest menu");
        clicks.iter().for_each(|label| rig.click(label));
        assert!(rig.studio().hosted.slot_params.iter().all(Option::is_none));
        assert_eq!((rig.value("lane1.to.slot2"), &*rig.shown("slot2.curve")), (0.0, "linear"));
        let changed = rig.studio().hosted.clone();

        rig.click("Undo");
        let guests = [&rig.studio().hosted, &hosted].map(|own| own.guest.clone().unwrap());
        assert!(Arc::ptr_eq(&guests[0], &guests[1]));
        assert_eq!((rig.studio().hosted.clone(), rig.studio().patch.clone()), (hosted, patch));
        assert!(!rig.is_enabled("Undo"));
        rig.click("Redo");
        assert_eq!(rig.studio().hosted, changed);
    }
}

#[test]
fn the_window_opens_and_closes_and_learn_opens_it_too() {
    let mut rig = Rig::rack_with("", &[]);
    rig.click("Open window");
    rig.click("Close window");
    assert_eq!(rig.rack().requests, [Request::OpenWindow, Request::CloseWindow]);
    rig.click("Learn");
    assert!(rig.rack().view.is_learning && rig.rack().view.is_window_open);
    assert!(rig.says("Touch a knob in the guest's window"));
    rig.click("Learn");
    assert!(!rig.rack().view.is_learning);
}

#[test]
fn a_missing_guest_says_so_and_is_found_again_with_nothing_lost() {
    for clicks in [&["Retry"][..], &["Find the plugin…", "Equaliser (CLAP)"]] {
        let mut rig = Rig::rack_with("lane1.to.slot1=0.5", &[GAIN]);
        rig.rack().is_guest_missing = true;
        rig.pause();
        assert!(rig.says("Equaliser is not playing") && rig.says("no file Equaliser.clap"));
        assert!(rig.says("are kept") && !rig.has("Open window"));
        clicks.iter().for_each(|label| rig.click(label));
        assert!(rig.has("Slot 1 Value") && !rig.is_enabled("Undo"));
        assert_eq!(rig.value("lane1.to.slot1"), 0.5);
    }
}

#[test]
fn notes_are_shown_beside_the_knobs_or_behind_a_button_if_there_is_no_room() {
    for count in [2, 16] {
        let mut rig = Rig::rack_with("", &Vec::from_iter(0..count));
        rig.rack().view.notes = vec!["The guest is mono.".into(), "It has latency.".into()];
        rig.pause();
        assert_eq!(rig.has("Notes on the guest"), count == 16);
        if count == 16 {
            rig.click("Notes on the guest");
        }
        assert!(rig.texts().concat().contains("The guest is mono."));
        assert!(rig.texts().concat().contains("It has latency."));
    }
}

#[test]
fn a_state_file_is_saved_and_loaded_and_replaced_only_after_asking() {
    let mut rig = Rig::rack_with("", &[]);
    let file = rig.folder("exports").join("Equaliser.state");
    rig.rack().state = vec![1];
    from_menu(&mut rig, "Save state…");
    rig.press(Key::Enter);
    assert!(rig.says("Saved the state.") && fs::read(&file).unwrap() == [1]);

    rig.rack().state = vec![2];
    from_menu(&mut rig, "Save state…");
    rig.click("Save");
    assert!(rig.says("exists already") && fs::read(&file).unwrap() == [1]);
    rig.click("Replace");
    assert_eq!(fs::read(&file).unwrap(), [2]);

    rig.rack().state = vec![3];
    from_menu(&mut rig, "Load state…");
    let absent = rig.folder("absent");
    for (typed, error) in [("eq.state", "full path"), (absent.to_str().unwrap(), "no such file")] {
        rig.fill("State file", typed);
        rig.click("Load");
        assert!(rig.says(error), "{typed}");
    }
    rig.fill("State file", file.to_str().unwrap());
    rig.click("Load");
    assert_eq!(rig.rack().state, [2]);
}

#[test]
fn a_song_that_the_daw_loads_is_no_step_of_undo() {
    let mut rig = Rig::rack_with("", &[]);
    rig.studio().hosted.guest = Some(equaliser());
    rig.learn(GAIN);
    assert!(rig.has("Slot 1 Value") && !rig.is_enabled("Undo"));
}
