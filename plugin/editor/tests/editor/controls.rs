//! Dragging, typing, resetting, the dice and undo.

use egui::{Event, Key, Modifiers, MouseWheelUnit, PointerButton, vec2};
use egui_kittest::kittest::Queryable;

use crate::rig::Rig;
use crate::typing::type_into;

#[test]
fn choosing_a_source_shows_its_controls_and_hides_the_others() {
    let mut rig = Rig::new("");
    assert!(rig.has("Lane 1 SM Min Hold") && !rig.has("Lane 1 QS Freq"));
    rig.choose_source("Glitchy (QS)");
    assert_eq!(rig.shown("lane1.source"), "qs");
    assert!(rig.has("Lane 1 QS Freq") && !rig.has("Lane 1 SM Min Hold"));
}

#[test]
fn a_list_drops_down_and_takes_a_choice() {
    let mut rig = Rig::new("");
    rig.click("Lane 1 Division");
    rig.click("1/8t");
    assert_eq!(rig.shown("lane1.division"), "1/8t");
    assert!(!rig.has("1/4d"), "the list has closed");
}

#[test]
fn a_drag_is_one_gesture_and_one_step_of_undo() {
    let mut rig = Rig::new("");
    rig.drag(rig.rect("Lane 1 Bias").center(), vec2(0.0, -55.0));
    assert_eq!(rig.shown("lane1.bias"), "50 %");
    assert_eq!(rig.studio().gestures, ["lane1.bias"]);
    rig.click("Undo");
    assert_eq!(rig.value("lane1.bias"), 0.0);
    rig.click("Redo");
    assert_eq!(rig.value("lane1.bias"), 0.5);
    assert!(rig.studio().open.is_empty());
}

#[test]
fn shift_makes_a_drag_ten_times_finer() {
    let mut rig = Rig::new("");
    rig.event(Event::ModifiersChanged(Modifiers::SHIFT));
    rig.drag(rig.rect("Lane 1 Bias").center(), vec2(0.0, -55.0));
    assert_eq!(rig.shown("lane1.bias"), "5 %");
}

#[test]
fn a_fine_drag_reaches_neighbouring_seeds() {
    let mut rig = Rig::new("lane1.value_seed=30001");
    rig.click("Source: Seeds");
    rig.event(Event::ModifiersChanged(Modifiers::SHIFT));
    rig.drag(rig.rect("Lane 1 Value Seed").center(), vec2(0.0, -40.0));
    assert!((30_005.0..=30_011.0).contains(&rig.value("lane1.value_seed")));
}

#[test]
fn a_typed_value_takes_its_unit() {
    let mut rig = Rig::new("");
    type_into(&mut rig, "Cutoff", "2.5 kHz");
    rig.press(Key::Enter);
    assert_eq!(rig.value("fx.cutoff_hz"), 2500.0);
    assert_eq!(rig.studio().gestures, ["fx.cutoff_hz"]);
}

#[test]
fn text_that_is_no_value_changes_nothing_and_stays_to_be_corrected() {
    let mut rig = Rig::new("");
    type_into(&mut rig, "Cutoff", "bright");
    rig.press(Key::Enter);
    assert!(rig.studio().gestures.is_empty());
    assert!(rig.says("Cutoff must be from 20 Hz to"));
    rig.type_text("440");
    rig.press(Key::Enter);
    assert_eq!(rig.value("fx.cutoff_hz"), 440.0);
}

#[test]
fn escape_abandons_a_typed_value() {
    let mut rig = Rig::new("");
    type_into(&mut rig, "Mix", "10");
    rig.press(Key::Escape);
    assert_eq!(rig.value("mix"), 1.0);
    assert!(!rig.has("Type Mix"));
}

#[test]
fn a_double_click_resets_a_knob_and_a_list() {
    let mut rig = Rig::new("lane1.swing=0.4 fx.filter=notch");
    rig.click_at(rig.rect("Lane 1 Swing").center(), 2);
    rig.click_at(rig.rect("Filter").center(), 2);
    assert_eq!((rig.value("lane1.swing"), rig.shown("fx.filter").as_str()), (0.0, "low"));
}

#[test]
fn a_double_click_on_a_segment_chooses_it_and_on_the_chosen_one_resets() {
    let mut rig = Rig::new("");
    for clock in ["free", "sync"] {
        rig.click_at(rig.rect("Free").center(), 2);
        assert_eq!(rig.shown("lane1.clock"), clock);
    }
}

#[test]
fn a_run_of_the_wheel_is_one_gesture() {
    let mut rig = Rig::new("lane1.sm.reseed=8");
    rig.get_by_label("Lane 1 SM Reseed").hover();
    for _ in 0..3 {
        rig.event(Event::MouseWheel {
            unit: MouseWheelUnit::Line,
            delta: vec2(0.0, 1.0),
            modifiers: Modifiers::NONE,
            phase: egui::TouchPhase::Move,
            source: egui::MouseWheelSource::Unknown,
        });
    }
    rig.step();
    rig.pause();
    assert_eq!(rig.value("lane1.sm.reseed"), 11.0);
    assert_eq!(rig.studio().gestures, ["lane1.sm.reseed"]);
}

#[test]
fn the_arrows_step_the_control_that_was_clicked() {
    let mut rig = Rig::new("");
    rig.click("Mix");
    rig.press(Key::ArrowDown);
    assert_eq!(rig.shown("mix"), "99 %");
}

#[test]
fn a_controls_help_is_shown_where_it_covers_no_control() {
    let mut rig = Rig::new("");
    rig.get_by_label("Lane 1 Swing").hover();
    rig.run_steps(2);
    let help = rig.rect(fermata_patch::find("lane1.swing").unwrap().help);
    assert!(help.top() >= rig.rect("Output level").bottom());
}

#[test]
fn each_die_rolls_its_own_seed_and_undo_steps_back_through_them() {
    let mut rig = Rig::new("");
    let mut before = Vec::new();
    let dice = [
        ("Roll the dice", "seed"),
        ("Roll the rhythm", "lane1.rhythm_seed"),
        ("Roll the values", "lane1.value_seed"),
    ];
    for (die, key) in dice {
        before.push(rig.studio().patch.settings);
        rig.click(die);
        assert_ne!(rig.value(key), 0.0);
    }
    assert_eq!(rig.studio().gestures, dice.map(|(_, key)| key));
    while let Some(settings) = before.pop() {
        rig.click("Undo");
        assert_eq!(rig.studio().patch.settings, settings);
    }
}

#[test]
fn undo_leaves_alone_what_the_host_automated_meanwhile() {
    let mut rig = Rig::new("");
    rig.click("Roll the dice");
    rig.studio().patch.settings.mix = 0.25;
    rig.click("Undo");
    assert_eq!((rig.value("seed"), rig.value("mix")), (0.0, 0.25));
}

#[test]
fn a_change_shows_until_the_host_has_played_on_without_taking_it() {
    let mut rig = Rig::new("");
    rig.studio().ignores_changes = true;
    rig.choose_source("Mechanical (TM)");
    rig.pause();
    rig.run();
    assert!(rig.has("Lane 1 TM Period A"), "a host that is not processing cannot confirm it yet");
    rig.studio().play(512);
    rig.step();
    assert!(rig.has("Lane 1 SM Min Hold"));
}

#[test]
fn closing_the_window_in_mid_drag_ends_the_gesture() {
    let mut rig = Rig::new("");
    let knob = rig.rect("Mix").center();
    rig.start_drag(knob, vec2(0.0, 30.0));
    assert_eq!(rig.studio().open, ["mix"]);
    let world = rig.state_mut();
    world.editor.close(&mut *world.studio);
    assert!(rig.studio().open.is_empty());
    rig.button(knob, PointerButton::Primary, false);
}
