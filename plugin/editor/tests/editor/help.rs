//! The editor's own help lines and captions fit the smallest window.

use egui::{Pos2, Role, Shape};
use egui_kittest::kittest::Queryable;
use fermata_editor::MIN_SIZE;

use crate::mock_rack::{FREQUENCY, GAIN};
use crate::rig::Rig;

pub fn assert_no_text_is_cut_short(rig: &Rig) {
    for shape in rig.shapes() {
        if let Shape::Text(text) = shape {
            assert!(!text.galley.elided, "{:?} is cut short", text.galley.text());
        }
    }
}

fn point_at(rig: &mut Rig, place: Pos2) {
    rig.hover_at(place);
    rig.run_steps(2);
    assert_no_text_is_cut_short(rig);
}

pub fn point_at_every_button_and_tab(rig: &mut Rig) {
    let controls = [Role::Button, Role::Tab].map(|role| rig.query_all_by_role(role));
    let places = Vec::from_iter(controls.into_iter().flatten().map(|node| node.rect().center()));
    assert!(places.len() > 20, "only {} buttons and tabs were found", places.len());
    for place in places {
        point_at(rig, place);
    }
}

#[test]
fn the_help_of_every_button_and_tab_fits() {
    let mut rig = Rig::sized("lane1.source=keys lane1.loop.steps=8", MIN_SIZE);
    rig.click("Outputs: React");
    point_at_every_button_and_tab(&mut rig);

    let mut rig = Rig::sized("", MIN_SIZE);
    rig.select(0.0..4.0);
    point_at_every_button_and_tab(&mut rig);
    rig.click("Takes");
    point_at_every_button_and_tab(&mut rig);
}

#[test]
fn the_help_and_the_captions_of_a_rack_fit() {
    let mut rig = Rig::sized("lane1.to.slot1=0.5", MIN_SIZE);
    rig.become_rack();
    point_at_every_button_and_tab(&mut rig);
    rig.host_guest(&[GAIN, FREQUENCY]);
    point_at_every_button_and_tab(&mut rig);
    rig.rack().is_guest_missing = true;
    rig.pause();
    point_at_every_button_and_tab(&mut rig);
}

/// The help line leaves its hint out when there is no room, so each hint must be looked for.
#[test]
fn the_help_line_has_room_for_its_hints() {
    assert!(Rig::sized("", MIN_SIZE).says("Point at any control"));
    for (assignments, label, hint) in [
        ("", "Lane 1", "Click to edit the lane."),
        ("", "Ruler", "follow the playhead again."),
        ("", "Select bars", "select single beats."),
        ("", "Lane 1 graph", "ratchet the hold."),
        ("", "Output level", "reset the clip light."),
        ("lane1.source=keys", "Lane 1 graph", "This changes every cycle."),
        ("lane1.source=keys", "Point 2", "Double-click to remove it."),
    ] {
        let mut rig = Rig::sized(assignments, MIN_SIZE);
        let place = rig.rect(label).center();
        point_at(&mut rig, place);
        assert!(rig.says(hint), "{label} shows {:?}", rig.texts());
    }
}

#[test]
fn the_reason_that_a_lane_cannot_be_edited_leaves_room_for_the_buttons_beside_it() {
    let mut rig = Rig::sized("lane1.restart=onset", MIN_SIZE);
    assert_no_text_is_cut_short(&rig);
    rig.select(0.0..4.0);
    assert!(rig.says("Set its Restart to Timeline"));
    assert_no_text_is_cut_short(&rig);
    assert!(rig.rect("Place a scene").right() <= rig.rect("Deselect").left());
}

#[test]
fn the_captions_of_a_lane_that_listens_fit() {
    let follower = "lane1.react.amount=1 lane1.react.mode=blend lane1.react.input=sidechain";
    let rig = Rig::sized(follower, MIN_SIZE);
    assert!(rig.says("No sidechain"));
    assert!(rig.texts().iter().any(|text| text.contains("with no pattern")), "{:?}", rig.texts());
    assert_no_text_is_cut_short(&rig);
}
