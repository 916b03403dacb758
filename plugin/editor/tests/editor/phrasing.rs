//! Seeds, clocked links, and what can be pinned on a hold.

use egui::{PointerButton, Role};
use egui_kittest::kittest::Queryable;
use fermata_dsp::Pattern;
use fermata_dsp::settings::Edit;
use fermata_editor::MIN_SIZE;

use crate::help::assert_no_text_is_cut_short;
use crate::rig::Rig;

fn seeds(rig: &Rig, lane: usize) -> [f64; 2] {
    ["rhythm", "value"].map(|seed| rig.value(&format!("lane{lane}.{seed}_seed")))
}

#[test]
fn a_new_lane_gets_seeds_of_its_own_and_one_that_has_been_heard_keeps_its() {
    let switched = || {
        let mut rig = Rig::new("lane3.to.pan=0.5");
        ["Lane 2 On", "Lane 3 On", "Lane 1 On", "Lane 1 On"]
            .into_iter()
            .for_each(|switch| rig.click(switch));
        assert_eq!([seeds(&rig, 1), seeds(&rig, 3)], [[0.0; 2], [2.0; 2]]);
        let own = seeds(&rig, 2);
        (0..4).for_each(|_| rig.click("Undo"));
        assert!(seeds(&rig, 2) == [1.0; 2] && !rig.is_enabled("Undo"));
        own
    };
    let (one, another) = (switched(), switched());
    assert!(one != another && one[0] != one[1] && one.iter().all(|&seed| seed > 3.0));
}

#[test]
fn a_later_source_is_picked_from_the_one_list_in_one_step_of_undo() {
    let mut rig = Rig::new("lane1.source=tm");
    rig.choose_source("Life");
    assert!(rig.shown("lane1.later_source") == "life" && rig.says("Cell pattern"));
    rig.click("Undo");
    assert!(rig.studio().patch == crate::studio::patch("lane1.source=tm"));
}

#[test]
fn a_euclidean_rhythm_is_picked_and_pictured() {
    let mut rig = Rig::new("lane1.euclid.steps=8 lane1.euclid.pulses=11");
    rig.choose_source("Euclid");
    assert!(rig.shown("lane1.later_source") == "euclid" && rig.has("8 in 8"));
    rig.click_at(rig.rect("Lane 1 Euclid Pulses").center(), 2);
    assert!(rig.has("5 in 8") && rig.has("Roll the values") && !rig.has("Roll the rhythm"));
    rig.click("Undo");
    assert_eq!(rig.value("lane1.euclid.pulses"), 11.0);
}

#[test]
fn one_note_is_made_a_ratchet_and_accented_from_its_menu() {
    let mut rig = Rig::new("lane1.midi.send=note");
    for item in ["Pin as ratchet", "Accent"] {
        let at = rig.graph_point(1, 4.1);
        rig.hover_at(at);
        [true, false].into_iter().for_each(|down| rig.button(at, PointerButton::Secondary, down));
        rig.pause();
        rig.click(item);
    }
    let pattern = Pattern::new(&rig.studio().patch.settings, 0);
    let velocities =
        |step| Vec::from_iter(pattern.notes(&pattern.hold(step)).iter().map(|note| note.velocity));
    assert_eq!([velocities(16), velocities(pattern.hold(16).end)], [vec![127; 5], vec![100]]);
}

#[test]
fn a_clocked_lane_and_its_pins_move_with_bars_that_are_inserted() {
    let mut rig = Rig::new("lane2.on=on lane2.source=walk lane2.link.lane=1");
    for click in ["Lane 2", "Shape: Link", "Lane 2 Link Clocked"] {
        rig.click(click);
    }
    assert!(rig.value("lane2.link.amount") == 0.0 && !rig.has("Lane 2 Division"));
    let mut pin = Edit::new(2.0, 3.0);
    pin.value = Some(0.125);
    rig.studio().patch.settings.edits.insert(1, pin).unwrap();
    let before = Pattern::new(&rig.studio().patch.settings, 1);
    rig.select(0.0..8.0);
    rig.click("Insert bars");
    let after = Pattern::new(&rig.studio().patch.settings, 1);
    let moved = |beats: f64| after.held(after.grid().first_step(beats + 8.0));
    assert!(
        (0..64).all(|step| moved(step as f64 / 4.0) == before.held(step)) && moved(2.5) == 0.125
    );
}

#[test]
fn a_new_link_takes_only_the_rhythm_and_each_later_choice_is_heard() {
    let link = |rig: &Rig| {
        ["clocked", "mode", "amount"].map(|key| rig.shown(&format!("lane2.link.{key}")))
    };
    let mut rig = Rig::new("lane2.on=on lane2.source=walk");
    for click in ["Lane 2", "Shape: Link", "Lane 2 Link Lane"] {
        rig.click(click);
    }
    rig.click_at(rig.get_by_role_and_label(Role::MenuItemRadio, "Lane 1").rect().center(), 1);
    assert_eq!(link(&rig), ["on", "time", "0 %"]);
    let [leader, follower] = [0, 1].map(|lane| Pattern::new(&rig.studio().patch.settings, lane));
    assert!((0..256).all(|step| leader.changed(step) || !follower.changed(step)));

    rig.click("Lane 2 Link Clocked");
    assert_eq!(link(&rig), ["off", "time", "100 %"]);
    rig.click("Undo");
    rig.click("Lane 2 Link Mode");
    rig.click("Multiply");
    assert_eq!(link(&rig), ["on", "multiply", "100 %"]);
    (0..2).for_each(|_| rig.click("Undo"));
    assert_eq!(
        (link(&rig), rig.value("lane2.link.lane")),
        (["off", "time", "100 %"].map(String::from), 0.0)
    );
}

#[test]
fn holds_that_are_longer_than_the_source_makes_them_are_explained() {
    let mut rig = Rig::sized("", MIN_SIZE);
    assert!(rig.says("2 to under 7"));
    rig.click("Quick start");
    rig.click("Random gate");
    assert!(rig.says("steps: equal values join up"), "{:?}", rig.texts());
    rig.hover_at(rig.rect("Hold lengths").center() + egui::vec2(0.0, 20.0));
    rig.run_steps(2);
    assert!(rig.says("join into a longer hold"));
    assert_no_text_is_cut_short(&rig);

    assert!(Rig::new("lane1.rule=rise").says("steps: the rule skips jumps"));
    assert!(Rig::new("lane1.bank=[0,1]").says("steps: equal values join up"));
    assert!(Rig::new("lane1.bias=0.5").says("2 to under 7"));
    let mut rig = Rig::new("lane2.link.lane=1 lane2.link.clocked=on");
    rig.click("Lane 2");
    assert!(rig.says("steps: set by the link"));
}
