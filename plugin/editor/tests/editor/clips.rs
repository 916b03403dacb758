//! Dragging the selected bars out of the window, and finding a folder and a file.

use std::fs;
use std::path::PathBuf;

use egui::{PointerButton, pos2};

use crate::export::{exported, wait_for, wait_until};
use crate::rig::Rig;

/// Drags a handle out of the window, and returns the file that the host was given.
fn drag_out(rig: &mut Rig, handle: &str) -> PathBuf {
    let (from, outside) = (rig.rect(handle).center(), pos2(1200.0, 100.0));
    rig.start_drag(from, outside - from);
    wait_until(rig, "a drag", |rig| !rig.state().studio.dragged.is_empty());
    rig.button(outside, PointerButton::Primary, false);
    rig.pause();
    rig.studio().dragged.pop().unwrap()
}

#[test]
fn a_lanes_cv_is_dragged_as_a_mono_file_of_what_the_engine_plays() {
    let mut rig = Rig::new("lane2.on=on lane2.source=noise");
    rig.click("Lane 2");
    rig.select(4.0..8.0);
    let file = drag_out(&mut rig, "Drag CV");
    assert_eq!(file, rig.folder("exports").join("Default lane 2 bar 2.wav"));
    let written = hound::WavReader::open(file).unwrap().into_samples::<f32>();
    rig.studio().sample = 96_000;
    assert!(written.map(Result::unwrap).eq(rig.studio().play(96_000)[1].clone()));
}

#[test]
fn a_midi_clip_has_the_lanes_that_the_selection_covers() {
    let melody = "lane1.midi.send=note";
    let exported_by = |keys: &str| {
        let mut rig = Rig::new(keys);
        rig.select(0.0..8.0);
        rig.click("Export the selection");
        fs::read(exported(&mut rig, "Export MIDI", "Default bars 1 to 2.mid")).unwrap()
    };
    let both = format!("{melody} lane3.on=on lane3.midi.send=cc");
    let mut rig = Rig::new(&both);
    rig.select(0.0..8.0);
    assert_eq!(fs::read(drag_out(&mut rig, "Drag MIDI")).unwrap(), exported_by(melody));
    rig.click("Select in all lanes");
    assert_eq!(fs::read(drag_out(&mut rig, "Drag MIDI")).unwrap(), exported_by(&both));
}

#[test]
fn the_same_clip_is_kept_once_and_another_replaces_nothing() {
    let mut rig = Rig::new("lane1.midi.send=note");
    rig.select(0.0..4.0);
    let first = drag_out(&mut rig, "Drag MIDI");
    let bytes = fs::read(&first).unwrap();
    rig.click("Roll the dice");
    assert_ne!(drag_out(&mut rig, "Drag MIDI"), first);
    rig.click("Undo");
    assert_eq!(drag_out(&mut rig, "Drag MIDI"), first);
    assert_eq!(fs::read(first).unwrap(), bytes);
    assert_eq!(fs::read_dir(rig.folder("exports")).unwrap().count(), 2);
}

#[test]
fn a_drag_that_has_nothing_to_give_says_why() {
    let mut rig = Rig::new("");
    rig.select(0.0..4.0);
    rig.drag(rig.rect("Drag MIDI").center(), egui::vec2(0.0, 90.0));
    assert!(rig.says("Lane 1 sends no MIDI yet"));
    rig.click("Lane 4");
    rig.drag(rig.rect("Drag CV").center(), egui::vec2(0.0, 90.0));
    wait_for(&mut rig, "lane 4 is not on");
    assert!(rig.studio().dragged.is_empty());
}

#[test]
fn a_folder_is_chosen_by_clicks_and_the_file_is_shown() {
    let mut rig = Rig::new("");
    let folder = rig.folder("Songs").join("Zoë & me");
    fs::create_dir_all(&folder).unwrap();
    fs::write(rig.folder("notes.txt"), "").unwrap();
    rig.click("Export");
    rig.click("Choose a folder");
    assert!(!rig.has("notes.txt"));
    ["Songs", "Zoë & me", "Up", "Zoë & me", "Use this folder"]
        .into_iter()
        .for_each(|label| rig.click(label));
    ["Choose a folder", "Up", "Cancel", "Export CV"].into_iter().for_each(|label| rig.click(label));
    wait_for(&mut rig, "Exported to");
    rig.click("Show file");
    let file = folder.join("Default bars 1 to 4.wav");
    assert!(file.is_file());
    assert_eq!(rig.studio().revealed, [file]);
}
