//! Every control takes back the text that it shows.

use std::collections::BTreeSet;

use egui::accesskit::{Action, ActionData, ActionRequest};
use egui::{Event, Key, PointerButton, Role, vec2};
use egui_kittest::kittest::{NodeT, Queryable};
use fermata_patch::{Kind, Setting};

use crate::reach::tour;
use crate::rig::Rig;

/// Right-clicks a control and types, without pressing Enter.
pub fn type_into(rig: &mut Rig, label: &str, text: &str) {
    rig.get_by_label(label).click_secondary();
    rig.run_steps(3);
    rig.type_text(text);
}

pub fn enter(rig: &mut Rig, label: &str, text: &str) {
    type_into(rig, label, text);
    rig.remove_cursor();
    rig.press(Key::Enter);
}

/// Gives a control a text as a screen reader would, which takes far fewer frames than typing.
fn dictate(rig: &mut Rig, label: &str, text: &str) {
    let (target_node, target_tree) = rig.get_by_label(label).accesskit_node().locate();
    let data = Some(ActionData::Value(text.into()));
    let request = ActionRequest { action: Action::SetValue, target_node, target_tree, data };
    rig.event(Event::AccessKitActionRequest(request));
    rig.run_steps(2);
}

/// Turns `setting` to several values, and gives its control the text that it showed for each.
fn check(rig: &mut Rig, label: &str, setting: &'static Setting) {
    let before = rig.studio().patch.clone();
    let travels = match setting.kind {
        Kind::Choice(names) if names.len() < 16 => {
            Vec::from_iter((0..names.len()).map(|place| setting.to_travel(place as f64)))
        }
        Kind::Switch => vec![0.0, 1.0],
        _ => vec![0.0, 0.003, 0.371, 1.0],
    };
    for travel in travels {
        let [value, other] = [travel, 1.0 - travel.round()].map(|at| setting.from_travel(at));
        setting.set(&mut rig.studio().patch.settings, value);
        rig.step();
        // Some values hide their own control, as a React amount of 0 does with its meter.
        let Some(control) = rig.query_by_label(label) else { continue };
        let text = control.value().unwrap();
        let is_painted =
            |painted: &&str| [text.as_str(), text.trim_end_matches(" steps")].contains(painted);
        assert!(
            setting.kind == Kind::Switch || rig.texts().iter().any(is_painted),
            "{label} does not show {text:?}"
        );

        setting.set(&mut rig.studio().patch.settings, other);
        rig.step();
        dictate(rig, label, &text);
        assert_eq!(rig.get_by_label(label).value().unwrap(), text, "{label}");
        let entered = setting.get(&rig.studio().patch.settings);
        assert!(
            (setting.to_travel(entered) - setting.to_travel(value)).abs() < 0.005,
            "{label}: {text} gave {entered}, not {value}"
        );
        assert_eq!(entered == 0.0, value == 0.0, "{label}: {text}");
        rig.studio().patch = before.clone();
    }
    rig.step();
}

#[test]
fn every_control_takes_back_the_text_that_it_shows() {
    let mut checked = BTreeSet::new();
    let mut look = |rig: &mut Rig| {
        let controls =
            [Role::Slider, Role::ComboBox, Role::Switch].map(|role| rig.query_all_by_role(role));
        let labels =
            controls.into_iter().flatten().filter_map(|node| node.accesskit_node().label());
        for label in Vec::from_iter(labels) {
            let mut settings = fermata_patch::settings().iter().map(Setting::whole);
            let setting = match label.as_str() {
                // These are dragged, and show no text.
                "Select bars" => continue,
                _ if label.to_lowercase().contains("point ") => continue,
                "Volume" => fermata_patch::find("lane2.to.volume"),
                _ => settings.find(|setting| setting.name == label),
            };
            if checked.insert(label.clone()) {
                check(rig, &label, setting.unwrap_or_else(|| panic!("{label} has no setting")));
            }
        }
    };
    tour(&[2], &mut look);
    for clicks in [&["Options"][..], &["New scene", "More about the scene"]] {
        let mut rig = Rig::new("");
        clicks.iter().for_each(|click| rig.click(click));
        look(&mut rig);
    }
    assert!(checked.contains("Volume") && checked.len() > 150, "{checked:?}");
}

#[test]
fn both_volume_knobs_take_a_level_or_a_depth() {
    let mut rig = Rig::new("lane1.to.volume=0.3");
    for (knob, text, depth) in [
        ("Volume", "-12", 0.7488),
        ("Volume", "40 %", 0.4),
        ("Volume", "to \u{2212}6 dB", 0.4988),
        ("Volume", "Silence", 1.0),
        ("Lane 1 To Volume", "-12 dB", 0.7488),
        ("Lane 1 To Volume", "40", 0.4),
        ("Lane 1 To Volume", "-6", 0.4988),
        ("Lane 1 To Volume", "-inf", 1.0),
        ("Lane 1 To Volume", "0", 0.0),
    ] {
        enter(&mut rig, knob, text);
        assert_eq!(rig.value("lane1.to.volume"), depth, "{text} in {knob}");
    }
}

#[test]
fn text_that_would_turn_the_volume_up_is_refused_and_the_routing_stays() {
    for (knob, text) in [("Volume", "12"), ("Volume", "-12 %"), ("Lane 1 To Volume", "3 dB")] {
        let mut rig = Rig::new("lane1.to.volume=0.3");
        enter(&mut rig, knob, text);
        assert!(rig.says("Volume only turns the sound down"), "{text} in {knob}");
        assert_eq!(rig.value("lane1.to.volume"), 0.3);
    }
}

#[test]
fn the_field_opens_on_the_knob_that_was_clicked_with_the_text_that_it_shows() {
    let mut rig = Rig::new("lane1.to.volume=0.5");
    let knob = rig.rect("Volume");
    rig.click_at(knob.center_bottom() + vec2(0.0, 7.0), 1);
    let field = rig.get_by_label("Type Lane 1 To Volume");
    assert_eq!(field.value().unwrap(), "to -6 dB");
    assert!(field.rect().center().distance(knob.center_bottom()) < 12.0);
    rig.press(Key::Enter);
    assert_eq!(rig.value("lane1.to.volume"), 0.5);
}

#[test]
fn a_ring_takes_a_typed_depth_while_the_depths_are_out_of_sight() {
    let mut rig = Rig::new("");
    rig.click("Outputs: MIDI");
    let ring = rig.rect("Cutoff").center() + vec2(21.0, 9.0);
    rig.hover_at(ring);
    rig.run_steps(2);
    for pressed in [true, false] {
        rig.button(ring, PointerButton::Secondary, pressed);
    }
    rig.run_steps(2);
    rig.type_text("20 %");
    rig.press(Key::Enter);
    assert_eq!(rig.value("lane1.to.cutoff"), 0.2);
}
