//! The graph tells the truth, and can be worked.

use std::collections::{BTreeMap, BTreeSet};

use egui::{Pos2, Rangef, Shape, vec2};
use fermata_dsp::Pattern;

use crate::rig::Rig;
use crate::studio::{SAMPLE_RATE, TEMPO};

const SAMPLES_PER_BEAT: f64 = SAMPLE_RATE * 60.0 / TEMPO;

/// The curve painted across a lane's row.
pub fn painted(rig: &Rig, lane: usize) -> Vec<Pos2> {
    let row = rig.rect(&format!("Lane {lane} graph"));
    let mut lines = rig.shapes().filter_map(|shape| match shape {
        Shape::Path(path) if path.points.len() > 1 => Some(&path.points),
        _ => None,
    });
    let crosses = |points: &&Vec<Pos2>| {
        let ends = Rangef::new(points[0].x, points[points.len() - 1].x);
        ends.span() >= row.width() && row.y_range().contains(points[0].y)
    };
    lines.find(crosses).expect("a curve across the row").clone()
}

pub fn y_at(curve: &[Pos2], x: f32) -> f32 {
    let after = curve.partition_point(|point| point.x <= x);
    let (from, to) = (curve[after - 1], curve[after]);
    from.y + (to.y - from.y) * (x - from.x) / (to.x - from.x)
}

/// The heights at which lane 2 draws 1 and 0, found by having it draw them.
fn scale(source: &str) -> Rangef {
    let [top, bottom] = [1, 0].map(|value| {
        let mut rig =
            Rig::new(&format!("lane2.on=on lane2.{source} lane2.min={value} lane2.max={value}"));
        rig.click("Lane 2");
        painted(&rig, 2)[0].y
    });
    Rangef::new(top, bottom)
}

#[test]
fn the_future_that_is_drawn_is_what_the_engine_then_plays() {
    for lane in [
        "source=sm",
        "source=tm move=0.6 ease=bounce swing=0.3",
        "source=qs clock=free rate_hz=7.3 offset=2.5",
        "source=bd loop.steps=7 loop.variation=0.5 rule=rise",
        "source=rline rline.jitter=0.8 link.lane=1 link.mode=multiply link.amount=1",
        "source=noise division=1/2 spread=0.5 min=0.9 max=0.2",
        "source=wave sample=on levels=5",
        "source=keys link.lane=1 link.mode=time link.amount=0.3",
    ] {
        let scale = scale(lane.split(' ').next().unwrap());
        let assignments = lane.replace(' ', " lane2.");
        let mut rig = Rig::new(&format!("seed=9 lane2.on=on lane2.{assignments}"));
        rig.click("Lane 2");
        // After a seek and some scrolling, so that columns kept from earlier frames count too.
        rig.studio().sample = 1_234_567;
        for _ in 0..5 {
            rig.studio().play(4_001);
            rig.step();
        }
        let (curve, row, shown) = (painted(&rig, 2), rig.rect("Lane 2 graph"), rig.visible_beats());
        let first = rig.studio().sample as f64;
        let played = &rig.studio().play((shown.end * SAMPLES_PER_BEAT - first) as usize)[1];

        let sample_at = |x: f32| {
            let along = f64::from((x - row.left()) / row.width());
            ((shown.start + along * (shown.end - shown.start)) * SAMPLES_PER_BEAT - first) as usize
        };
        let playhead = rig.graph_point(2, first / SAMPLES_PER_BEAT).x;
        let mut drawn_range = Rangef::NOTHING;
        for x in (playhead as usize + 3..row.right() as usize - 3).map(|x| x as f32) {
            let drawn = (scale.max - y_at(&curve, x)) / scale.span();
            drawn_range = Rangef::new(drawn_range.min.min(drawn), drawn_range.max.max(drawn));
            // The line has a corner at most once a point, so it is true to within a point.
            let near = played[sample_at(x - 1.01)..=sample_at(x + 1.01)].iter().copied();
            let (low, high) = (near.clone().fold(1.0, f32::min), near.fold(0.0, f32::max));
            let is_true = (low - 0.001..=high + 0.001).contains(&drawn);
            assert!(is_true, "{lane}: drew {drawn} at x = {x}, played {low} to {high}");
        }
        assert!(drawn_range.span() > 0.2, "{lane} hardly moves, and so shows nothing");
    }
}

#[test]
fn a_change_redraws_the_future_and_leaves_what_was_played() {
    let mut rig = Rig::new("");
    for _ in 0..20 {
        rig.studio().play(4_800);
        rig.step();
    }
    let heights = |rig: &Rig, beats: [f64; 3]| {
        beats.map(|at| y_at(&painted(rig, 1), rig.graph_point(1, at).x))
    };
    let (past, future) = ([1.1, 2.1, 3.6], [4.6, 8.1, 12.1]);
    let before = (heights(&rig, past), heights(&rig, future));
    rig.click("Roll the dice");
    assert_eq!(heights(&rig, past), before.0);
    assert_ne!(heights(&rig, future), before.1);
}

#[test]
fn changing_a_lane_redraws_the_lane_that_is_linked_to_it() {
    let mut rig = Rig::new("lane2.on=on lane2.link.lane=1 lane2.link.mode=multiply");
    let before = painted(&rig, 2);
    rig.click("Roll the values");
    assert_ne!(painted(&rig, 2), before);
}

#[test]
fn a_dense_lane_is_a_band_over_its_range_that_is_finished_and_then_rests() {
    let scale = scale("source=sm");
    let mut rig = Rig::new(
        "lane2.on=on lane2.clock=free lane2.rate_hz=9000 lane2.rule=rise lane2.min=0.2 lane2.max=0.7",
    );
    rig.click("Lane 2");
    rig.run();
    let row = rig.rect("Lane 2 graph");
    let mut meshes = rig.shapes().filter_map(|shape| match shape {
        Shape::Mesh(mesh) => Some(mesh),
        _ => None,
    });
    let band = meshes.find(|mesh| row.y_range().contains(mesh.vertices[0].pos.y)).unwrap();
    let bounds = band.calc_bounds();
    let [low, high] = [bounds.bottom(), bounds.top()].map(|y| (scale.max - y) / scale.span());
    assert!((0.19..0.23).contains(&low) && (0.68..0.71).contains(&high), "{low} to {high}");
    let heights: BTreeSet<_> = band.vertices.iter().map(|vertex| vertex.pos.y.to_bits()).collect();
    assert!(heights.len() > 200, "a draft has only a few dozen, and this has {}", heights.len());
}

#[test]
fn looping_the_selection_repeats_what_was_drawn_there() {
    let mut rig = Rig::new("lane1.division=1/16");
    let heights = |rig: &Rig, from: f64| -> Vec<f32> {
        let curve = painted(rig, 1);
        (0..16)
            .map(|step| y_at(&curve, rig.graph_point(1, from + 0.125 + 0.25 * f64::from(step)).x))
            .collect()
    };
    let chosen = heights(&rig, 4.0);
    assert_ne!(heights(&rig, 0.0), chosen);

    rig.select(4.0..8.0);
    rig.click("Loop the selection");
    rig.click("Deselect");
    assert_eq!((rig.value("lane1.loop.start"), rig.value("lane1.loop.steps")), (16.0, 16.0));
    assert_eq!([heights(&rig, 0.0), heights(&rig, 4.0)], [chosen.clone(), chosen]);

    rig.click("Release loop");
    assert_eq!(rig.value("lane1.loop.steps"), 0.0);
}

#[test]
fn off_the_timeline_a_stretch_too_long_to_loop_is_refused_with_the_limit() {
    let mut rig = Rig::new("lane1.clock=free lane1.rate_hz=2000 lane1.restart=play");
    rig.select(0.0..8.0);
    rig.click("Loop the selection");
    assert_eq!(rig.value("lane1.loop.steps"), 0.0);
    assert!(rig.says("a loop can have at most 1024"));
}

#[test]
fn the_graph_zooms_scrubs_and_returns_to_the_playhead() {
    let mut rig = Rig::new("");
    let is_about = |rig: &Rig, start: f64, end: f64| {
        let shown = rig.visible_beats();
        assert!((shown.start - start).abs() < 0.1 && (shown.end - end).abs() < 0.1, "{shown:?}");
    };
    is_about(&rig, -4.0, 12.0);
    rig.click("Zoom out");
    is_about(&rig, -8.0, 24.0);
    rig.drag(rig.rect("Ruler").center(), vec2(-rig.rect("Lane 1 graph").width() / 4.0, 0.0));
    rig.studio().play(48_000);
    rig.step();
    is_about(&rig, 0.0, 32.0);
    rig.click("Follow");
    is_about(&rig, -6.0, 26.0);
}

#[test]
fn a_lane_that_drives_nothing_says_so() {
    let mut rig = Rig::new("");
    assert!(!rig.has("Drives nothing"));
    rig.click("Lane 2 On");
    assert!(rig.has("Drives nothing"));
    rig.add_destination("Pan");
    assert!(!rig.has("Drives nothing"));
    // Lane 1 moves only the cutoff.
    rig.click("Filter");
    rig.click("Off");
    assert!(rig.has("Drives nothing"));
}

#[test]
fn a_future_that_depends_on_live_input_says_so() {
    assert!(!Rig::new("").says("Live:"));
    assert!(Rig::new("lane1.react.amount=0.5").says("the audio will reshape"));
    assert!(Rig::new("lane1.restart=note").says("until a note restarts it"));
    assert!(Rig::new("lane1.react.amount=0.5 lane1.react.input=sidechain").says("No sidechain"));
}

#[test]
fn a_lane_that_is_too_heavy_is_marked_with_what_to_reduce_until_that_is_reduced() {
    let play_live = |rig: &mut Rig| {
        for _ in 0..100 {
            rig.studio().engine.limit_work(64);
            rig.studio().play(64);
        }
        rig.step();
    };
    let mut rig = Rig::new(
        "lane1.source=attractor lane1.attractor.steps=128 lane1.clock=free lane1.rate_hz=48000
        lane2.on=true lane2.source=noise lane2.clock=free lane2.rate_hz=48000 lane2.link.lane=1 lane2.link.mode=time lane2.link.amount=1
        lane3.on=true lane3.link.lane=2 lane3.link.mode=add lane3.link.amount=1",
    );
    assert!(!rig.says("heavy"));
    play_live(&mut rig);
    assert_eq!(rig.texts().iter().filter(|text| **text == "Too heavy to play live").count(), 2);
    rig.click("Lane 2");
    assert!(
        rig.says("Too heavy to play live: try a slower rate, or no link. A bounce is still exact")
    );
    rig.click("Lane 3");
    assert!(rig.says("Waiting for lane 2, which is too heavy to play live"));

    rig.studio().patch.assign("lane2.rate_hz=100").unwrap();
    play_live(&mut rig);
    assert!(!rig.says("heavy"));
}

#[test]
fn holds_of_the_same_note_are_drawn_at_the_same_height() {
    for lane in ["", "lane1.move=0.3", "lane1.move=0.3 lane1.lead=0.2 lane1.min=0.9 lane1.max=0.2"]
    {
        let mut rig = Rig::new(&format!("lane1.midi.send=note lane1.midi.octaves=1 {lane}"));
        rig.click("Zoom out");
        let settings = rig.studio().patch.settings;
        let (pattern, curve) = (Pattern::new(&settings, 0), painted(&rig, 1));
        let mut heights = BTreeMap::<u8, Vec<f32>>::new();
        for hold in (0..88).filter(|&step| pattern.changed(step)).map(|step| pattern.hold(step)) {
            let beats = (hold.start as f64 + 0.6 * (hold.end - hold.start) as f64) / 4.0;
            let y = y_at(&curve, rig.graph_point(1, beats).x);
            heights.entry(settings.lanes[0].midi.note(hold.value)).or_default().push(y);
        }
        assert!(heights.values().filter(|holds| holds.len() > 1).count() >= 3, "{heights:?}");
        let is_level = |holds: &Vec<f32>| holds.iter().all(|y| (y - holds[0]).abs() < 0.01);
        assert!(heights.values().all(is_level), "{lane}: {heights:?}");
        assert!(heights.values().is_sorted_by(|low, high| low[0] > high[0] + 5.0), "{heights:?}");
    }
}
