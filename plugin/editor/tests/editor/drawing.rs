//! The editors of keys and of the bank.

use egui::vec2;
use fermata_dsp::settings::{Ease, KeyPoint};

use crate::rig::Rig;

fn points(rig: &mut Rig) -> Vec<KeyPoint> {
    rig.studio().patch.settings.lanes[0].keys.points().to_vec()
}

#[test]
fn a_click_draws_a_point_on_the_grid_and_undo_takes_it_away() {
    let mut rig = Rig::new("lane1.source=keys");
    let before = points(&mut rig);
    rig.click_at(rig.rect("Lane 1 curve").lerp_inside([0.63, 0.1]), 1);
    let drawn = points(&mut rig)[3];
    assert_eq!((points(&mut rig).len(), drawn.step, drawn.value), (5, 10.0, 0.9));
    rig.click("Undo");
    assert_eq!(points(&mut rig), before);
}

#[test]
fn a_double_click_on_the_sheet_adds_one_point_and_on_a_point_removes_it() {
    let mut rig = Rig::new("lane1.source=keys");
    rig.click_at(rig.rect("Lane 1 curve").lerp_inside([0.625, 0.1]), 2);
    assert_eq!(points(&mut rig).len(), 5);
    rig.click_at(rig.rect("Point 2").center(), 2);
    let steps: Vec<_> = points(&mut rig).iter().map(|point| point.step).collect();
    assert_eq!(steps, [0.0, 8.0, 10.0, 12.0]);
}

#[test]
fn a_dragged_point_stops_at_its_neighbour_and_takes_an_ease() {
    let mut rig = Rig::new("lane1.source=keys");
    rig.drag(rig.rect("Point 2").center(), vec2(300.0, 300.0));
    rig.click("Ease of the point");
    rig.click("Bounce");
    let expected = KeyPoint { step: 8.0, value: 0.0, ease: Ease::Bounce };
    assert_eq!(points(&mut rig)[1], expected);
}

#[test]
fn a_stroke_across_the_bank_sets_every_bar_that_it_passes() {
    let mut rig = Rig::new("");
    rig.click("Shape: Bank");
    rig.click("Start a bank");
    rig.click("Add a value");
    let bars = rig.rect("Lane 1 Bank");
    rig.drag(bars.lerp_inside([0.3, 0.2]), vec2(0.4 * bars.width(), 0.0));
    assert_eq!(rig.studio().patch.settings.lanes[0].bank.values(), [0.0, 0.8, 0.8, 0.8, 0.5]);
    rig.click("Clear the bank");
    assert!(rig.studio().patch.settings.lanes[0].bank.values().is_empty());
}

/// The curve's level at each sixteenth of its cycle.
fn levels(rig: &mut Rig) -> Vec<f64> {
    let keys = rig.studio().patch.settings.lanes[0].keys;
    (0..16).map(|step| keys.value_at(step, 0.5)).collect()
}

#[test]
fn a_point_is_added_and_moved_in_any_cycle_of_the_graph() {
    let mut rig = Rig::new("lane1.source=keys lane1.swing=0.5 lane1.offset=2");
    // Step 23, which swing puts half a step late, is step 7 of the second cycle.
    let at = rig.graph_point(1, 21.5 / 4.0);
    rig.click_at(at, 1);
    assert_eq!(points(&mut rig)[2].step, 7.0);
    rig.hover_at(at);
    rig.run_steps(2);
    assert!(rig.rect("Graph point 3").center().distance(at) < 2.0);
    rig.drag(at, vec2(0.0, -500.0));
    assert_eq!((points(&mut rig)[2].step, points(&mut rig)[2].value), (7.0, 1.0));
}

#[test]
fn a_pump_starts_from_a_shape_and_a_handle_bends_it() {
    let mut rig = Rig::new("lane1.source=keys lane1.division=1/8");
    rig.click("Pump");
    let keys = rig.studio().patch.settings.lanes[0].keys;
    assert_eq!((keys.steps, keys.value_at(0, 0.0), keys.value_at(1, 0.6)), (2, 0.0, 1.0));
    assert!((rig.visible_beats().end - rig.visible_beats().start - 4.0).abs() < 0.01);
    rig.hover_at(rig.graph_point(1, 0.4));
    rig.run_steps(2);
    let (handle, middle) = (rig.rect("Graph point 1 bend").center(), rig.graph_point(1, 0.0).y);
    rig.drag(handle, vec2(0.0, middle - handle.y + 3.0));
    assert_eq!(points(&mut rig)[0].ease, Ease::Linear);
    (0..2).for_each(|_| rig.click("Undo"));
    assert!(!rig.is_enabled("Undo"));
}

#[test]
fn a_shape_is_upright_in_a_lane_that_is_drawn_upside_down() {
    let mut rig = Rig::new("lane1.source=keys lane1.to.cutoff=-0.5");
    rig.click("Rise");
    assert!(levels(&mut rig).is_sorted_by(|a, b| a > b));
}

#[test]
fn the_pencil_draws_the_steps_that_it_passes_and_never_runs_out_of_points() {
    let mut rig = Rig::new("lane1.source=keys");
    rig.click("Flat");
    rig.click("Pencil");
    let bottom = rig.rect("Lane 1 graph").bottom() - 3.0;
    let at = |rig: &Rig, step: usize, y: f32| {
        egui::pos2(rig.graph_point(1, (step as f64 + 0.5) / 4.0).x, y)
    };
    rig.drag(at(&rig, 14, bottom), at(&rig, 17, bottom) - at(&rig, 14, bottom));
    let mut expected = [1.0; 16];
    [14, 15, 0, 1].into_iter().for_each(|step| expected[step] = 0.0);
    assert_eq!(levels(&mut rig), expected);

    for step in 0..16 {
        rig.click_at(at(&rig, step, bottom - 20.0 - 5.0 * step as f32), 1);
    }
    assert!(levels(&mut rig).is_sorted_by(|a, b| a < b));
}

#[test]
fn a_short_envelope_in_a_long_cycle_is_shown_large() {
    let rig = Rig::new(
        "lane1.source=keys lane1.keys.steps=4096 lane1.keys.points=[[0,1],[3,0],[4096,0]]",
    );
    let apart = rig.rect("Point 2").center().x - rig.rect("Point 1").center().x;
    assert!(apart > rig.rect("Lane 1 curve").width() / 2.0);
}

#[test]
fn the_two_ends_of_a_joined_curve_rise_together() {
    let mut rig = Rig::new("lane1.source=keys");
    rig.click("Pump");
    rig.drag(rig.rect("Point 1").center(), vec2(0.0, -30.0));
    let points = points(&mut rig);
    assert!(points[0].value > 0.1 && points[0].value == points[3].value, "{points:?}");
}
