//! The graph stands still while the user aims at something in it.

use egui::{PointerButton, vec2};
use fermata_dsp::Cycle;

use crate::graph::painted;
use crate::rig::Rig;

/// Plays some beats, a quarter of a beat in each frame.
fn play(rig: &mut Rig, beats: usize) {
    for _ in 0..4 * beats {
        rig.studio().play(6_000);
        rig.step();
    }
}

#[test]
fn the_hold_that_was_aimed_at_is_the_one_that_is_dragged_or_given_a_rest() {
    let mut rig = Rig::new("");
    let (at, shown) = (rig.graph_point(1, 8.1), rig.visible_beats());
    rig.hover_at(at);
    rig.step();
    play(&mut rig, 2);
    assert_eq!(rig.visible_beats(), shown);
    rig.start_drag(at, vec2(0.0, 400.0));
    play(&mut rig, 1);
    assert_eq!(rig.visible_beats(), shown);
    rig.hover_at(at + vec2(0.0, 30.0));
    rig.button(at + vec2(0.0, 30.0), PointerButton::Primary, false);
    let pin = rig.edits(1)[0];
    assert!((pin.from..pin.to).contains(&8.1), "{pin:?}");

    for pressed in [true, false] {
        rig.button(at, PointerButton::Secondary, pressed);
    }
    rig.run_steps(2);
    let rest = rig.rect("Rest").center();
    rig.hover_at(rest);
    play(&mut rig, 1);
    assert_eq!(rig.visible_beats(), shown);
    rig.click_at(rest, 1);
    assert!(rig.edits(1)[0].rest && rig.edits(1).len() == 1);
    assert!((rig.visible_beats().start - shown.start - 4.0).abs() < 0.3, "it follows again");
}

#[test]
fn under_a_resting_pointer_the_graph_follows_again_once_the_playhead_has_left_it() {
    let mut rig = Rig::new("");
    let shown = rig.visible_beats();
    rig.hover_at(rig.graph_point(1, 8.0));
    rig.step();
    (0..4).for_each(|_| rig.pause());
    play(&mut rig, 11);
    assert_eq!(rig.visible_beats(), shown);
    play(&mut rig, 3);
    assert!((rig.visible_beats().start - 10.0).abs() < 0.3, "{:?}", rig.visible_beats());
}

#[test]
fn the_passes_of_the_hosts_loop_stay_in_view_while_aiming() {
    let mut rig = Rig::new("");
    rig.studio().cycle = Some(Cycle { start_beats: 0.0, end_beats: 16.0, start_seconds: None });
    play(&mut rig, 8);
    let curves = |rig: &Rig| {
        let row = rig.rect("Lane 1 graph");
        let lines = rig.shapes().filter_map(|shape| match shape {
            egui::Shape::Path(path) if path.points.len() > 8 => Some(path.points.clone()),
            _ => None,
        });
        Vec::from_iter(lines.filter(|points| row.expand(4.0).contains(points[1])))
    };
    let before = curves(&rig);
    rig.hover_at(rig.graph_point(1, 18.0));
    rig.step();
    play(&mut rig, 1);
    assert!(before.len() == 2 && curves(&rig) == before);
}

#[test]
fn dragging_a_knob_across_the_graph_does_not_stop_it() {
    let mut rig = Rig::new("");
    rig.start_drag(rig.rect("Lane 1 Bias").center(), vec2(0.0, -250.0));
    let before = painted(&rig, 1);
    play(&mut rig, 1);
    assert_ne!(painted(&rig, 1), before);
}
