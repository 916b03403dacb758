//! Giving lanes knobs to turn.

use egui::{Pos2, vec2};

use crate::rig::Rig;

fn drop_lane(rig: &mut Rig, lane: &str, on: &str) {
    let from = rig.rect(lane).left_top() + vec2(50.0, 9.0);
    rig.drag(from, rig.rect(on).center() - from);
}

/// A place on the ring of an effect's knob, with the pointer resting there.
fn on_ring(rig: &mut Rig, knob: &str) -> Pos2 {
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
    assert_eq!([rig.value("lane2.to.pan"), rig.value("lane2.on")], [1.0, 1.0]);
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
    assert!(rig.rect("Lane 3 To Volume").left() < rig.rect("Lane 3 To Cutoff").left());
    rig.drag(rig.rect("Volume").center(), vec2(0.0, 110.0));
    assert_eq!([rig.value("lane3.to.volume"), rig.value("lane3.on")], [0.5, 1.0]);
    assert!(rig.texts().contains(&"to -6 dB"));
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
