//! Giving lanes knobs to turn.

use egui::{Pos2, vec2};
use fermata_dsp::Choice;

use crate::rig::Rig;

pub fn drop_lane(rig: &mut Rig, lane: &str, on: &str) {
    let from = rig.rect(lane).left_top() + vec2(50.0, 9.0);
    rig.drag(from, rig.rect(on).center() - from);
}

/// A place on the ring of an effect's knob, with the pointer resting there.
pub fn on_ring(rig: &mut Rig, knob: &str) -> Pos2 {
    let at = rig.rect(knob).center() + vec2(21.0, 9.0);
    rig.hover_at(at);
    rig.run_steps(2);
    at
}

#[test]
fn a_lane_dropped_on_a_knob_turns_it_and_is_switched_on_in_one_step_of_undo() {
    let mut rig = Rig::new("fx.filter=off");
    let before = rig.studio().patch.clone();
    drop_lane(&mut rig, "Lane 2", "Pan");
    assert_eq!([rig.value("lane2.to.pan"), rig.value("lane2.on")], [0.5, 1.0]);
    assert!(rig.has("Lane 2 Swing"), "it is selected too");
    rig.click("Undo");
    assert_eq!(rig.studio().patch, before);

    drop_lane(&mut rig, "Lane 3", "Resonance");
    assert_eq!((rig.value("lane3.to.resonance"), rig.shown("fx.filter").as_str()), (0.5, "low"));
    drop_lane(&mut rig, "Lane 1", "Volume");
    assert_eq!(rig.value("lane1.to.volume"), 1.0);
}

#[test]
fn a_lane_dropped_anywhere_else_changes_nothing() {
    let mut rig = Rig::new("");
    ["Mix", "Filter", "Lane 1 graph"]
        .into_iter()
        .for_each(|place| drop_lane(&mut rig, "Lane 2", place));
    assert!(!rig.is_enabled("Undo"));
}

#[test]
fn a_knobs_ring_sets_the_depth_through_nothing_and_its_middle_the_knob() {
    let mut rig = Rig::new("");
    let at = on_ring(&mut rig, "Cutoff");
    rig.drag(at, vec2(0.0, 82.5));
    assert_eq!([rig.value("lane1.to.cutoff"), rig.value("fx.cutoff_hz")], [-0.3, 1200.0]);
    rig.drag(rig.rect("Cutoff").center() + vec2(0.0, 9.0), vec2(0.0, -20.0));
    assert_eq!([rig.value("lane1.to.cutoff"), rig.value("fx.cutoff_hz")], [-0.3, 2000.0]);
}

#[test]
fn a_double_click_on_a_depth_or_its_ring_gives_nothing() {
    let mut rig = Rig::new("");
    rig.click_at(rig.rect("Lane 1 To Cutoff").center(), 2);
    assert_eq!(rig.value("lane1.to.cutoff"), 0.0);
    rig.click("Undo");
    let at = on_ring(&mut rig, "Cutoff");
    rig.click_at(at, 2);
    assert_eq!(rig.value("lane1.to.cutoff"), 0.0);
}

#[test]
fn turning_up_a_depth_switches_its_lane_on_and_volume_is_turned_down() {
    let mut rig = Rig::new("");
    rig.click("Lane 3");
    rig.drag(rig.rect("Volume").center(), vec2(0.0, 110.0));
    assert_eq!([rig.value("lane3.to.volume"), rig.value("lane3.on")], [0.5, 1.0]);
    assert!(rig.texts().contains(&"to -6 dB"));
    rig.add_destination("Cutoff");
    assert!(rig.rect("Lane 3 To Volume").left() < rig.rect("Lane 3 To Cutoff").left());
}

#[test]
fn one_click_makes_a_lane_duck_to_the_sidechain() {
    let mut rig = Rig::new("");
    rig.click("Outputs: React");
    rig.click("Duck to a kick");
    let shown = ["react.input", "react.mode", "to.volume", "to.cutoff"]
        .map(|key| rig.shown(&format!("lane1.{key}")));
    assert_eq!(shown, ["sidechain", "duck", "85 %", "0 %"]);
    assert_eq!(
        rig.studio().play(4800)[0][4799],
        1.0,
        "silence in the sidechain leaves the level alone"
    );
}

#[test]
fn each_quick_start_replaces_the_first_sweep_and_is_one_step_of_undo() {
    for (name, key, shown) in [
        ("Trance gate", "lane1.to.volume", "100 %"),
        ("Random gate", "lane1.levels", "2"),
        ("Pump on the beat", "lane1.keys.steps", "4 steps"),
        ("Duck to a kick", "lane1.react.input", "sidechain"),
        ("Stutter", "time.lane", "1"),
        ("Melody", "lane1.midi.send", "note"),
    ] {
        let mut rig = Rig::new("");
        let before = rig.studio().patch.clone();
        rig.click("Quick start");
        rig.click(name);
        let now = [key, "lane1.to.cutoff", "fx.filter"].map(|key| rig.shown(key));
        assert_eq!(now, [shown, "0 %", "off"], "{name}");
        assert_eq!(rig.has("Lane 1 MIDI Scale"), name == "Melody");
        rig.click("Undo");
        assert_eq!(rig.studio().patch, before, "{name}");
    }
}

#[test]
fn a_gate_shape_takes_the_volume_unless_the_lane_has_been_given_something_else() {
    for (keys, expected) in
        [("", ["100 %", "0 %", "off"]), ("lane1.to.pan=1", ["0 %", "45 %", "low"])]
    {
        let mut rig = Rig::new(&format!("lane1.source=keys {keys}"));
        rig.click("Gate");
        let now = ["lane1.to.volume", "lane1.to.cutoff", "fx.filter"].map(|key| rig.shown(key));
        assert_eq!(now, expected);
    }
}

#[test]
fn removing_the_last_sweep_switches_off_only_a_filter_that_was_never_set() {
    for (keys, mode) in
        [("", "off"), ("fx.cutoff_hz=500", "low"), ("lane2.on=on lane2.to.resonance=0.2", "low")]
    {
        let mut rig = Rig::new(keys);
        rig.click("Remove Cutoff");
        assert_eq!((rig.value("lane1.to.cutoff"), rig.shown("fx.filter").as_str()), (0.0, mode));
    }
}

#[test]
fn a_lane_dropped_on_the_time_tab_plays_it_and_a_hold_s_action_can_be_pinned() {
    let mut rig = Rig::new("time.chance=1");
    drop_lane(&mut rig, "Lane 2", "Effects: Time");
    assert_eq!([rig.value("time.lane"), rig.value("lane2.on")], [2.0, 1.0]);
    assert!(rig.has("Time Grain") && !rig.texts().contains(&"Rev"));

    let at = rig.graph_point(2, 2.1);
    rig.hover_at(at);
    [true, false].into_iter().for_each(|down| rig.button(at, egui::PointerButton::Secondary, down));
    rig.pause();
    rig.click("Pin as reverse");
    let pattern = fermata_dsp::Pattern::new(&rig.studio().patch.settings, 1);
    let actions = [pattern.hold(8).start, pattern.hold(8).end]
        .map(|step| pattern.action(step).unwrap().name());
    assert_eq!(actions, ["reverse", "repeat"]);
    assert!(
        rig.texts().iter().filter(|text| text.starts_with("Rev")).count() >= 2,
        "its knob, and the mark"
    );
}
