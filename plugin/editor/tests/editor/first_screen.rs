//! The editor as a new user first sees it, and the list of what a lane drives.

use egui::{PointerButton, Role, vec2};
use egui_kittest::kittest::{NodeT, Queryable};
use fermata_editor::DEFAULT_SIZE;

use crate::rig::Rig;

fn labels(rig: &Rig, role: Role) -> Vec<String> {
    rig.query_all_by_role(role).filter_map(|node| node.accesskit_node().label()).collect()
}

fn depths(rig: &Rig) -> Vec<String> {
    let knobs = labels(rig, Role::Slider).into_iter();
    knobs.filter_map(|name| Some(name.strip_prefix("Lane 1 To ")?.to_owned())).collect()
}

#[test]
fn it_opens_on_a_few_controls_and_remembers_a_wish_for_all_of_them() {
    let mut rig = Rig::first_screen("", DEFAULT_SIZE);
    let of_the_lane =
        labels(&rig, Role::Slider).into_iter().filter(|name| name.starts_with("Lane"));
    assert_eq!(of_the_lane.count(), 6, "five knobs that shape it, and one depth");
    let tabs = labels(&rig, Role::Tab).into_iter().filter(|name| name.contains(':'));
    assert_eq!(tabs.count(), 4, "only the effects have tabs");
    let height = rig.rect("Lane 1 graph").height();

    rig.click("All controls");
    assert!(rig.has("Shape: Link") && rig.rect("Lane 1 graph").height() < height - 50.0);
    assert_eq!(rig.texts().iter().filter(|text| **text == "More").count(), 1);
    rig.open_another_instance();
    assert!(rig.has("Shape: Link") && !rig.is_enabled("Undo"));
    rig.click("Fewer controls");
    rig.open_another_instance();
    assert!(!rig.has("Shape: Link"));
}

#[test]
fn a_choice_that_cannot_be_saved_still_holds_in_this_window() {
    let mut rig = Rig::first_screen("", DEFAULT_SIZE);
    std::fs::write(rig.folder("presets"), "a file in the folder's place").unwrap();
    rig.click("All controls");
    assert!(rig.has("Shape: Link") && rig.says("will not remember"));
}

#[test]
fn only_depths_in_use_are_listed_and_add_gives_the_lane_another() {
    for mut rig in [Rig::first_screen("", DEFAULT_SIZE), Rig::new("")] {
        assert_eq!(depths(&rig), ["Cutoff"]);
        rig.add_destination("Pan");
        assert_eq!(rig.value("lane1.to.pan"), 0.5);
        assert_eq!(depths(&rig), ["Cutoff", "Pan"]);
        rig.click("Undo");
        assert_eq!(depths(&rig), ["Cutoff"]);
    }
}

#[test]
fn a_depth_stays_while_it_is_turned_through_nothing_and_goes_once_it_is_left_there() {
    let mut rig = Rig::first_screen("", DEFAULT_SIZE);
    let from = rig.rect("Lane 1 To Cutoff").center();
    rig.start_drag(from, vec2(0.0, 49.5));
    assert_eq!((rig.value("lane1.to.cutoff"), depths(&rig).len()), (0.0, 1));
    rig.hover_at(from + vec2(0.0, 71.5));
    rig.step();
    rig.button(from + vec2(0.0, 71.5), PointerButton::Primary, false);
    assert_eq!(rig.value("lane1.to.cutoff"), -0.2);

    rig.pause();
    rig.click_at(from, 2);
    rig.click("Zoom in");
    assert!(depths(&rig).is_empty());
}

#[test]
fn a_depth_that_only_a_scene_uses_is_listed() {
    let mut rig = Rig::first_screen("", DEFAULT_SIZE);
    rig.click("New scene");
    crate::assigning::drop_lane(&mut rig, "Lane 1", "Pan");
    rig.click("Scene 1");
    assert_eq!(rig.value("lane1.to.pan"), 0.0);
    assert_eq!(depths(&rig), ["Cutoff", "Pan"]);
}

#[test]
fn add_switches_a_lane_on_and_offers_notes_the_time_effect_and_a_guests_knobs() {
    let mut rig = Rig::first_screen("", DEFAULT_SIZE);
    rig.become_rack();
    rig.host_guest(&[0, 1]);
    rig.click("Lane 2");
    let slot = |rig: &Rig| {
        labels(rig, Role::MenuItemRadio).into_iter().find(|name| name.starts_with("Slot 2: "))
    };
    for item in ["MIDI notes", "Stutter and reverse", "Slot"] {
        rig.click("Add a destination");
        rig.click(&slot(&rig).filter(|_| item == "Slot").unwrap_or(item.to_owned()));
    }
    let shown = ["lane2.on", "lane2.midi.send", "time.lane"].map(|key| rig.shown(key));
    assert_eq!(shown, ["on", "note", "2"]);
    assert_eq!(rig.value("lane2.to.slot2"), 0.5);
    assert!(rig.has("Lane 2 MIDI Scale"));
}

#[test]
fn a_duck_shows_what_it_listens_with_in_place_of_a_pattern() {
    let mut rig = Rig::first_screen("", DEFAULT_SIZE);
    rig.click("Quick start");
    rig.click("Duck to a kick");
    assert!(rig.has("Lane 1 React Release") && !rig.has("Lane 1 Swing"));
    assert_eq!(depths(&rig), ["Volume"]);
}
