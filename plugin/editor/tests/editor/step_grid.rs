//! Making a gate on the step grid, and changing a drawn curve's length.

use egui::vec2;
use fermata_editor::DEFAULT_SIZE;

use crate::rig::Rig;
use crate::typing::enter;

const GATE: &str = "xx.xx.x.xx.xx.x.";
const STEP_FRAMES: usize = 6000;

fn trance_gate() -> Rig {
    let mut rig = Rig::first_screen("", DEFAULT_SIZE);
    rig.click("Quick start");
    rig.click("Trance gate");
    rig
}

/// What the engine plays from the start of the song: `x` for a step that is fully open both early
/// and late in the step, `.` for one that is shut, and `?` for any other.
fn played(rig: &mut Rig, steps: usize) -> String {
    rig.studio().sample = 0;
    let [values, ..] = rig.studio().play(steps * STEP_FRAMES);
    let letter = |step: &[f32]| match [step[1500], step[5500]] {
        [1.0, 1.0] => 'x',
        [0.0, 0.0] => '.',
        _ => '?',
    };
    values.chunks(STEP_FRAMES).map(letter).collect()
}

#[test]
fn a_two_bar_trance_gate_takes_duplicate_bar_and_a_click_on_a_step() {
    let mut rig = trance_gate();
    let (first, last) = (rig.rect("Step 1"), rig.rect("Step 16"));
    assert!(first.union(last).area() > 0.8 * rig.rect("Lane 1 graph").area());
    rig.click("Duplicate bar");
    assert_eq!(played(&mut rig, 32), GATE.repeat(2));
    rig.click("Step 32");
    rig.click("Step 17");
    assert_eq!(played(&mut rig, 48), format!("{GATE}.x.xx.x.xx.xx.xx{GATE}"));
    (0..3).for_each(|_| rig.click("Undo"));
    assert_eq!((rig.value("lane1.keys.steps"), played(&mut rig, 16).as_str()), (16.0, GATE));
}

#[test]
fn a_drag_sideways_switches_every_step_that_it_passes_and_a_drag_down_sets_a_level() {
    let mut rig = trance_gate();
    let [third, ninth] = ["Step 3", "Step 9"].map(|step| rig.rect(step).center());
    rig.drag(third, ninth - third);
    assert_eq!(played(&mut rig, 16), "xxxxxxxxxx.xx.x.");
    rig.drag(ninth, third - ninth + vec2(0.0, 30.0));
    assert_eq!(played(&mut rig, 16), "xx.......x.xx.x.");

    let cell = rig.rect("Step 2");
    rig.drag(cell.lerp_inside([0.5, 0.1]), vec2(4.0, 0.65 * cell.height()));
    let keys = rig.studio().patch.settings.lanes[0].keys;
    assert_eq!([0, 1, 2].map(|step| keys.value_at(step, 0.5)), [1.0, 0.25, 0.0]);
}

#[test]
fn every_step_of_four_bars_can_differ_from_its_neighbours() {
    let mut rig = trance_gate();
    rig.click("Flat");
    enter(&mut rig, "Lane 1 Keys Steps", "4 bars");
    (1..=64).step_by(2).for_each(|step| rig.activate(&format!("Step {step}")));
    assert_eq!(played(&mut rig, 64), ".x".repeat(32));
    rig.click("Duplicate bar");
    assert!(rig.says("no room for another bar"));
    assert_eq!(rig.value("lane1.keys.steps"), 64.0);
}

#[test]
fn a_longer_gate_repeats_whether_its_length_is_typed_or_dragged() {
    for text in ["32", "2 bars", "2 Bars", "8 beats", "2bar"] {
        let mut rig = trance_gate();
        enter(&mut rig, "Lane 1 Keys Steps", text);
        assert_eq!(rig.value("lane1.keys.steps"), 32.0, "{text}");
        assert_eq!(played(&mut rig, 32), GATE.repeat(2), "{text}");
    }
    let mut rig = trance_gate();
    let before = rig.studio().patch.clone();
    rig.drag(rig.rect("Lane 1 Keys Steps").center(), vec2(0.0, -20.0));
    let steps = rig.value("lane1.keys.steps") as usize;
    assert!(steps > 32 && !steps.is_multiple_of(16), "{steps}");
    assert_eq!(played(&mut rig, steps), GATE.repeat(8)[..steps]);
    rig.click("Undo");
    assert_eq!(rig.studio().patch, before);
}

#[test]
fn a_loops_length_in_bars_follows_the_lanes_rate() {
    let mut rig = Rig::new("lane1.division=1/8t");
    rig.click("Clock: Loop");
    enter(&mut rig, "Lane 1 Loop Steps", "1.5 bars");
    assert_eq!(rig.value("lane1.loop.steps"), 18.0);
    enter(&mut rig, "Lane 1 Loop Steps", "9999 bars");
    assert_eq!(rig.value("lane1.loop.steps"), 18.0);
}

#[test]
fn selected_bars_and_the_other_tools_bring_the_plot_back() {
    let mut rig = trance_gate();
    rig.select(0.0..4.0);
    assert!(!rig.has("Step 1"));
    rig.click("Deselect");
    assert!(rig.has("Step 1"));
    rig.click("Points");
    assert!(!rig.has("Step 1"));
}

#[test]
fn a_step_that_is_on_is_high_in_a_lane_that_is_drawn_upside_down() {
    let mut rig = Rig::new("lane1.source=keys lane1.to.cutoff=-0.5");
    rig.click("Flat");
    rig.click("Step 2");
    assert_eq!(played(&mut rig, 4), ".x..");
}
