//! The editors of keys and of the bank.

use egui::vec2;
use fermata_dsp::settings::{Ease, KeyPoint};

use crate::rig::Rig;

fn points(rig: &mut Rig) -> Vec<KeyPoint> {
    rig.studio().patch.settings.lanes[0].keys.points().to_vec()
}

#[test]
fn a_click_draws_a_key_on_the_grid_and_undo_takes_it_away() {
    let mut rig = Rig::new("lane1.source=keys");
    let before = points(&mut rig);
    rig.click_at(rig.rect("Lane 1 Keys").lerp_inside([0.63, 0.1]), 1);
    let drawn = points(&mut rig)[3];
    assert_eq!((points(&mut rig).len(), drawn.step, drawn.value), (5, 10.0, 0.9));
    rig.click("Undo");
    assert_eq!(points(&mut rig), before);
}

#[test]
fn a_double_click_on_the_sheet_adds_one_key_and_on_a_key_removes_it() {
    let mut rig = Rig::new("lane1.source=keys");
    rig.click_at(rig.rect("Lane 1 Keys").lerp_inside([0.625, 0.1]), 2);
    assert_eq!(points(&mut rig).len(), 5);
    rig.click_at(rig.rect("Key 2").center(), 2);
    let steps: Vec<_> = points(&mut rig).iter().map(|point| point.step).collect();
    assert_eq!(steps, [0.0, 8.0, 10.0, 12.0]);
}

#[test]
fn a_dragged_key_stops_at_its_neighbour_and_takes_an_ease() {
    let mut rig = Rig::new("lane1.source=keys");
    rig.drag(rig.rect("Key 2").center(), vec2(300.0, 300.0));
    rig.click("Ease of the key");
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
