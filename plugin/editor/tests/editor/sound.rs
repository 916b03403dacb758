//! The graph speaks of the sound: its units, its waveform, the host's loop and a stopped song.

use std::time::Duration;

use egui::{Rect, Shape, ViewportId, vec2};
use egui_kittest::kittest::Queryable;
use fermata_dsp::Cycle;
use fermata_editor::Level;

use crate::graph::{painted, y_at};
use crate::rig::Rig;

#[test]
fn a_lane_reads_in_the_unit_of_what_it_drives() {
    for (lane, readings) in [
        ("", ["250 Hz", "5.7 kHz"]),
        ("lane1.to.volume=1", ["silence", "-6 dB"]),
        ("lane1.to.cutoff=0 lane1.to.pan=0.5", ["50 L", "50 R"]),
        ("lane1.to.cutoff=0 lane1.midi.send=cc", ["64", "127"]),
        ("lane1.midi.send=note lane1.midi.root=57", ["A3", "A5"]),
    ] {
        let rig = Rig::new(lane);
        assert!(
            readings.iter().all(|reading| rig.texts().contains(reading)),
            "{lane}: {:?}",
            rig.texts()
        );
    }
}

#[test]
fn up_is_more_even_where_the_depth_is_negative() {
    let height = |rig: &Rig| y_at(&painted(rig, 1), rig.graph_point(1, 5.6).x);
    let mut rig = Rig::new("lane1.to.cutoff=-0.45 lane1.edits={from=5,to=6,value=0.2}");
    assert!((height(&rig) - height(&Rig::new("lane1.edits={from=5,to=6,value=0.8}"))).abs() < 0.01);
    let before = height(&rig);
    rig.drag(rig.graph_point(1, 5.6), vec2(0.0, 30.0));
    assert!((height(&rig) - before - 30.0).abs() < 0.5);
}

/// The lines that are painted in lane 1's row and are some beats long.
fn curves(rig: &Rig) -> Vec<Vec<egui::Pos2>> {
    let row = rig.rect("Lane 1 graph");
    let paths = rig.shapes().filter_map(|shape| match shape {
        Shape::Path(path) if path.points.len() > 1 => Some(path.points.clone()),
        _ => None,
    });
    paths
        .filter(|points| {
            row.y_range().contains(points[0].y) && points[points.len() - 1].x - points[0].x > 100.0
        })
        .collect()
}

#[test]
fn a_lane_that_only_follows_the_audio_draws_no_future() {
    assert_eq!(curves(&Rig::new("lane1.react.amount=1 lane1.react.mode=blend")).len(), 0);
    assert_eq!(curves(&Rig::new("lane1.react.amount=0.9 lane1.react.mode=blend")).len(), 1);
}

#[test]
fn past_the_end_of_the_hosts_loop_is_the_loop_again_and_can_be_edited_there() {
    let mut rig = Rig::new("");
    let plain = painted(&rig, 1);
    rig.studio().cycle = Some(Cycle { start_beats: 1.0, end_beats: 6.0, start_seconds: None });
    rig.studio().play(1);
    rig.step();
    let second = curves(&rig)[1].clone();
    for beats in [1.1, 2.6, 3.4, 5.9] {
        let [here, there] = [beats, beats + 5.0].map(|at| rig.graph_point(1, at).x);
        assert_eq!(y_at(&second, there), y_at(&plain, here), "{beats}");
    }
    rig.drag(rig.graph_point(1, 7.6), vec2(0.0, 30.0));
    let pin = rig.studio().patch.settings.edits.of_lane(0).next().unwrap();
    assert!((pin.from..pin.to).contains(&2.6), "{pin:?}");
}

#[test]
fn a_stopped_graph_stands_at_the_cursor_follows_a_locate_and_asks_for_no_frames() {
    let mut rig = Rig::new("lane1.midi.send=cc");
    rig.studio().is_stopped = true;
    for beats in [0, 64, 65] {
        rig.studio().sample = beats * 24_000;
        for _ in 0..30 {
            rig.studio().play(9_000);
            rig.step();
        }
        assert!((rig.visible_beats().start + 4.0 - beats as f64).abs() < 0.02, "{beats}");
        assert_eq!(rig.output().viewport_output[&ViewportId::ROOT].repaint_delay, Duration::MAX);
    }
    let heard = &rig.studio().play(96_000)[0];
    assert!(heard.iter().any(|value| *value != heard[0]), "the lane runs on for the ear");
}

#[test]
fn the_sound_is_drawn_behind_what_was_played_with_the_sidechain_where_that_is_heard() {
    let bounds = |lane: &str, level: fn(f64) -> Level| -> Option<Rect> {
        let mut rig = Rig::new(lane);
        rig.studio().play(48_000);
        rig.studio().levels = (100..200).map(|at| level(f64::from(at) / 100.0)).collect();
        rig.step();
        let (row, start) = (rig.rect("Lane 1 graph"), rig.graph_point(1, 1.0).x);
        let meshes = rig.shapes().filter_map(|shape| match shape {
            Shape::Mesh(mesh) => Some(mesh.calc_bounds()),
            _ => None,
        });
        let found = meshes
            .filter(|bounds| row.contains_rect(*bounds))
            .find(|bounds| (bounds.left() - start).abs() < 3.0);
        found.map(|bounds| {
            Rect::from_min_size((bounds.min - row.min).to_pos2(), bounds.size() / row.size())
        })
    };
    let quarter = bounds("", |beats| Level::new(beats, 0.1, 0.25, 1.0)).unwrap();
    assert!(
        (quarter.height() - 0.45).abs() < 0.01 && (quarter.width() - 1.0 / 16.0).abs() < 0.005,
        "{quarter}"
    );
    let kick = |beats| Level::new(beats, 0.0, 0.0, 1.0);
    assert_eq!(bounds("", kick), None);
    assert_eq!(
        bounds("lane1.react.amount=0.5 lane1.react.input=sidechain", kick).unwrap().top(),
        0.0
    );
}

#[test]
fn the_clip_light_stays_on_until_it_is_clicked() {
    let mut rig = Rig::new("");
    let reading = |rig: &mut Rig, output: f32| {
        rig.pause();
        rig.studio().levels = vec![Level::new(0.0, 9.0, output, 9.0)];
        rig.step();
        rig.get_by_label("Output level").value().unwrap()
    };
    assert_eq!(
        [0.5, 1.0, 2.0, 0.1].map(|peak| reading(&mut rig, peak)),
        ["-6 dB", "0 dB", "Clipped at +6 dB", "Clipped at +6 dB"]
    );
    rig.click("Output level");
    assert_eq!(reading(&mut rig, 0.5), "-6 dB");
}

#[test]
fn the_hold_lengths_are_told_as_the_knobs_have_them() {
    assert!(Rig::new("").has("2 to under 7; Reseed cuts some short"));
}
