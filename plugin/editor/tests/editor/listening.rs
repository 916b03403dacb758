//! The meters and controls with which a lane is set to listen to the audio.

use std::f32::consts::{SQRT_2, TAU};

use egui::{Key, PointerButton, vec2};
use egui_kittest::kittest::Queryable;
use fermata_dsp::{Block, MidiEvent, Transport};

use crate::rig::Rig;
use crate::studio::{SAMPLE_RATE, TEMPO};

const LOW: &str = "Lane 1 React Low";
const HIGH: &str = "Lane 1 React High";

/// Plays a quarter of a second of silence, and then as much of a tone of 750 Hz.
fn hear_tone(rig: &mut Rig, peak: f32) {
    let studio = rig.studio();
    studio.play(12_000);
    let mut audio =
        Vec::from_iter((0..12_000).map(|n| peak * (TAU * (n % 64) as f32 / 64.0).sin()));
    let transport = Transport::rolling(studio.sample, SAMPLE_RATE, TEMPO);
    studio.engine.process(&transport, Block::new(&mut [&mut audio]), &[], &mut |_: MidiEvent| true);
    studio.sample += 12_000;
    rig.run_steps(2);
}

fn reading(rig: &Rig, label: &str) -> String {
    rig.get_by_label(label).value().unwrap()
}

fn type_into(rig: &mut Rig, label: &str, text: &str) {
    let at = rig.rect(label).center();
    rig.hover_at(at);
    [true, false].into_iter().for_each(|down| rig.button(at, PointerButton::Secondary, down));
    rig.remove_cursor();
    rig.pause();
    assert!(rig.has(&format!("Type {label}")), "no field opened for {label}");
    if !text.is_empty() {
        rig.type_text(text);
    }
    rig.press(Key::Enter);
}

fn range(rig: &Rig) -> [f64; 2] {
    ["lane1.react.low", "lane1.react.high"].map(|key| rig.value(key))
}

#[test]
fn the_range_of_a_level_is_typed_and_shown_in_decibels_beside_the_live_level() {
    let mut rig = Rig::new("");
    rig.click("Outputs: React");
    assert!(!rig.has(LOW));
    rig.click("Follow the input");
    assert_eq!([reading(&rig, LOW), reading(&rig, HIGH)], ["-39 dB", "-9 dB"]);
    type_into(&mut rig, LOW, "-24");
    type_into(&mut rig, HIGH, "-12 dB");
    assert_eq!(range(&rig), [0.5, 0.9]);
    assert!(rig.texts().contains(&"-24 dB") && rig.texts().contains(&"-12 dB"));

    hear_tone(&mut rig, 0.1 * SQRT_2);
    assert_eq!(reading(&rig, "Audio feature"), "-20 dB");
    rig.click("Undo");
    assert_eq!(range(&rig), [0.5, 1.0]);
}

#[test]
fn a_percentage_can_be_typed_for_any_feature_and_a_level_left_as_it_is_does_not_move() {
    let mut rig = Rig::new("lane1.react.amount=1 lane1.react.feature=bass lane1.react.high=0.8765");
    rig.click("Outputs: React");
    type_into(&mut rig, LOW, "50 %");
    type_into(&mut rig, HIGH, "");
    assert_eq!((range(&rig), reading(&rig, LOW).as_str()), ([0.5, 0.8765], "-30 dB"));

    let mut rig = Rig::new("lane1.react.amount=1 lane1.react.feature=flux");
    rig.click("Outputs: React");
    type_into(&mut rig, LOW, "25");
    assert_eq!((range(&rig), reading(&rig, LOW).as_str()), ([0.25, 1.0], "25 %"));
}

#[test]
fn each_mark_on_the_meter_is_dragged_by_itself() {
    let mut rig = Rig::new("lane1.react.amount=1 lane1.react.low=0.1 lane1.react.high=0.3");
    rig.click("Outputs: React");
    let track = rig.rect("Audio feature");
    rig.drag(track.lerp_inside([0.5, 0.7]), vec2(0.0, -30.0));
    let [low, high] = range(&rig);
    assert!(low == 0.1 && high > 0.4, "{low} to {high}");
    rig.drag(track.lerp_inside([0.5, 0.9]), vec2(0.0, -30.0));
    assert!(range(&rig)[0] > 0.2 && range(&rig)[1] == high, "{:?}", range(&rig));
}

#[test]
fn only_a_lane_that_uses_hits_has_the_hits_page() {
    for (assignments, tabs) in [
        ("lane1.react.amount=1", [true, false]),
        ("lane1.react.feature=onset", [true, false]),
        ("lane1.restart=onset", [false, true]),
        ("lane1.react.amount=1 lane1.react.feature=onset", [true, true]),
    ] {
        let rig = Rig::new(assignments);
        assert_eq!([rig.has("Clock: Bars"), rig.has("Clock: Hits")], tabs, "{assignments}");
    }
}

#[test]
fn the_hits_page_says_how_loud_the_last_hit_was_and_whether_it_counted() {
    let mut rig = Rig::new("lane1.restart=onset");
    for click in ["Clock: Hits", "Lane 1 React Band", "Mid"] {
        rig.click(click);
    }
    type_into(&mut rig, "Lane 1 React Threshold", "-15");
    assert!(rig.shown("lane1.react.band") == "mid" && rig.has("none yet"));
    hear_tone(&mut rig, 0.1);
    assert!(rig.has("-20 dB, ignored"), "{:?}", rig.texts());
    hear_tone(&mut rig, 0.5);
    assert!(rig.has("-6 dB"), "{:?}", rig.texts());
}
