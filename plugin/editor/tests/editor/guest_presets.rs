//! Presets, copying and pasting in a Rack.

use std::fs;
use std::sync::Arc;

use egui::{Key, OutputCommand};
use egui_kittest::kittest::Queryable;
use fermata_patch::FullPatch;

use crate::mock_rack::{FREQUENCY, GAIN};
use crate::presets::{browse_own, save_as, title, write};
use crate::rig::{BLANK, Rig};
use crate::studio::patch;

const WITH_GUEST: &str = "format = 1\nname = 'Organ sweep'\nfx.drift = 0.25\n\
    guest.id = 'organ'\nguest.file = 'Suite.clap'\nslot2.param = 'Mode'\nlane1.to.slot2 = 0.75";

fn rig() -> Rig {
    Rig::rack_with("lane1.to.slot1=0.5", &[FREQUENCY])
}

fn guest_id(rig: &mut Rig) -> String {
    rig.studio().hosted.guest.as_ref().unwrap().id.clone()
}

fn saved(rig: &Rig, name: &str) -> FullPatch {
    FullPatch::read(&rig.folder("presets").join(format!("{name}.toml"))).unwrap()
}

/// Presses Copy patch, and returns the patch that reaches the clipboard.
fn copy(rig: &mut Rig) -> FullPatch {
    rig.get_by_label("Copy patch").click_accesskit();
    let copied = (0..10).find_map(|_| {
        rig.step();
        rig.output().platform_output.commands.iter().find_map(|command| match command {
            OutputCommand::CopyText(text) => Some(text.clone()),
            _ => None,
        })
    });
    FullPatch::from_toml(&copied.expect("something was copied")).unwrap()
}

#[test]
fn a_preset_or_a_starter_with_no_guest_leaves_the_guest_and_its_slots_alone() {
    let mut rig = rig();
    let (hosted, slots) = (rig.studio().hosted.clone(), rig.studio().patch.settings.slots);
    assert_eq!(title(&rig), "Default");
    for label in ["Quick start", "Trance gate", "Next preset", "Browse presets", "Load default"] {
        rig.click(label);
        assert_eq!(
            (&rig.studio().hosted.clone(), rig.studio().patch.settings.slots),
            (&hosted, slots)
        );
        assert_eq!(title(&rig).ends_with('*'), label == "Trance gate", "after {label}");
    }
    assert!(Arc::ptr_eq(rig.studio().hosted.guest.as_ref().unwrap(), &hosted.guest.unwrap()));
}

#[test]
fn a_preset_with_a_guest_changes_nothing_until_the_user_answers() {
    let mut rig = rig();
    let before = (rig.studio().hosted.clone(), rig.studio().patch.clone());
    write(&rig, "organ.toml", WITH_GUEST);
    browse_own(&mut rig);
    rig.click_at(rig.rect("Organ sweep").center(), 2);
    assert!(rig.says("Suite.clap"));
    rig.press(Key::Escape);
    assert!(!rig.has("Load without") && !rig.is_enabled("Undo"));

    rig.click("Organ sweep");
    rig.click("Load without");
    assert_eq!(rig.studio().hosted, before.0);
    let keys = ["fx.drift", "lane1.to.slot1", "lane1.to.slot2"];
    assert_eq!(keys.map(|key| rig.value(key)), [0.25, 0.5, 0.0]);
    rig.click("Undo");

    rig.click("Organ sweep");
    rig.click("Load with the guest");
    assert_eq!(keys.map(|key| rig.value(key)), [0.25, 0.0, 0.75]);
    assert_eq!((&*guest_id(&mut rig), &*title(&rig)), ("organ", "Organ sweep"));
    let params = rig.studio().hosted.slot_params.clone();
    assert_eq!((&params[0], &*params[1].as_ref().unwrap().name), (&None, "Mode"));
    rig.click("Undo");
    assert_eq!((rig.studio().hosted.clone(), rig.studio().patch.clone()), before);
}

#[test]
fn a_preset_that_is_loaded_again_gives_the_rack_a_new_guest() {
    let mut rig = rig();
    rig.studio().clipboard = Some(WITH_GUEST.to_owned());
    rig.click("Browse presets");
    let guests = [(); 2].map(|()| {
        rig.click("Paste patch");
        rig.click("Load with the guest");
        rig.studio().hosted.guest.clone().unwrap()
    });
    assert!(guests[0] == guests[1] && !Arc::ptr_eq(&guests[0], &guests[1]));
}

#[test]
fn the_arrows_ask_too_and_go_on_past_a_preset_that_was_declined() {
    let mut rig = rig();
    write(&rig, "a.toml", "format = 1\nname = 'A first'");
    write(&rig, "organ.toml", WITH_GUEST);
    write(&rig, "z.toml", "format = 1\nname = 'Z last'");
    browse_own(&mut rig);
    rig.click("A first");
    rig.click("Next preset");
    rig.click("Cancel");
    assert_eq!(title(&rig), "A first");
    rig.click("Next preset");
    assert_eq!((&*title(&rig), &*guest_id(&mut rig)), ("Z last", "equaliser"));
}

#[test]
fn a_plugin_with_no_rack_keeps_a_presets_guest_without_asking() {
    let mut rig = Rig::new("");
    write(&rig, "organ.toml", WITH_GUEST);
    browse_own(&mut rig);
    rig.click("Organ sweep");
    assert_eq!(title(&rig), "Organ sweep");
    save_as(&mut rig, "Again");
    let again = saved(&rig, "Again");
    assert_eq!(again.guest.unwrap().id, "organ");
    assert_eq!(again.patch.settings.slots[1].depth(0), 0.75);
}

#[test]
fn a_saved_preset_has_the_guests_present_state_or_no_guest_at_all() {
    let mut rig = rig();
    rig.rack().state = vec![7, 8];
    save_as(&mut rig, "With");
    let with = saved(&rig, "With");
    assert_eq!(with.guest.unwrap().state, [7, 8]);
    assert_eq!(with.slot_params, rig.studio().hosted.slot_params);
    assert_eq!(title(&rig), "With");
    rig.learn(GAIN);
    assert_eq!(title(&rig), "With *");

    rig.click("Save as preset");
    rig.fill("Name", "Without");
    rig.click("With the guest");
    rig.click("Save");
    let text = fs::read_to_string(rig.folder("presets").join("Without.toml")).unwrap();
    assert!(!text.contains("guest") && !text.contains("slot"), "{text}");
    assert_eq!((&*title(&rig), rig.value("lane1.to.slot1")), ("Without", 0.5));
}

#[test]
fn a_missing_guest_is_saved_with_the_state_that_it_had() {
    let mut rig = rig();
    Arc::make_mut(rig.studio().hosted.guest.as_mut().unwrap()).state = vec![5];
    rig.rack().is_guest_missing = true;
    save_as(&mut rig, "Kept");
    assert_eq!(saved(&rig, "Kept").guest.unwrap().state, [5]);
}

#[test]
fn nothing_is_saved_if_the_state_is_too_large_or_never_comes() {
    let mut rig = rig();
    rig.rack().state = vec![0; 2 << 20];
    save_as(&mut rig, "Large");
    assert!(rig.says("too large"));
    rig.rack().is_silent = true;
    rig.click("Save");
    (0..16).for_each(|_| rig.pause());
    assert!(rig.says("did not give its state") && !rig.folder("presets").exists());
}

#[test]
fn a_copy_has_the_guests_present_state_unless_that_is_unticked_or_too_large() {
    let mut rig = rig();
    rig.click("Browse presets");
    rig.rack().state = vec![9];
    assert_eq!(copy(&mut rig).guest.unwrap().state, [9]);
    rig.rack().state = vec![0; 2 << 20];
    assert!(copy(&mut rig).guest.unwrap().state.is_empty());
    rig.pause();
    assert!(rig.says("without the guest's state"));
    rig.click("Copy with the guest");
    assert_eq!(copy(&mut rig), patch(BLANK).into());
}

#[test]
fn a_racks_default_patch_is_blank() {
    let mut rig = Rig::rack_with("fx.filter=high lane1.to.cutoff=0.45", &[FREQUENCY]);
    assert!(title(&rig).ends_with('*'));
    rig.click("Browse presets");
    rig.click("Load default");
    assert_eq!((rig.shown("fx.filter").as_str(), rig.value("lane1.to.cutoff")), ("off", 0.0));
    assert_eq!(title(&rig), "Default");
}
