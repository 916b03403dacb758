//! Finding a take by hand. Each test hides a known take among the 4,096, and gives the editor a
//! rough copy of it, as a hand would.

use std::ops::Range;

use egui::{PointerButton, Pos2, Shape, pos2, vec2};
use fastrand::Rng;
use fermata_dsp::Pattern;
use fermata_editor::MIN_SIZE;

use crate::help::assert_no_text_is_cut_short;
use crate::rig::Rig;
use crate::studio::patch;

const BARS: Range<f64> = 0.0..8.0;
const STEPS: usize = 32;

fn with_takes(assignments: &str) -> Rig {
    let mut rig = Rig::sized(assignments, MIN_SIZE);
    rig.select(BARS);
    rig.click("Takes");
    rig.wait_for_takes();
    rig
}

/// A random number between `-reach` and `reach`.
fn wobble(rng: &mut Rng, reach: f64) -> f64 {
    reach * (2.0 * rng.f64() - 1.0)
}

/// Draws a stroke through `points`, each a beat and a share of the row's height from its bottom.
fn stroke(rig: &mut Rig, points: &[(f64, f64)]) {
    let row = rig.rect("Lane 1 graph");
    let place = |&(beats, height): &(f64, f64)| {
        pos2(rig.graph_point(1, beats).x, row.bottom() - row.height() * height as f32)
    };
    let places: Vec<Pos2> = points.iter().map(place).collect();
    rig.hover_at(places[0]);
    rig.button(places[0], PointerButton::Primary, true);
    places.iter().for_each(|&at| rig.hover_at(at));
    rig.button(places[places.len() - 1], PointerButton::Primary, false);
    rig.pause();
    rig.wait_for_takes();
}

/// A rough sketch of `values`, one for each step. It has a point only on each eighth note, is too
/// small and too high or low, and each point is off by up to half a step and 8 % of the range.
fn rough(values: &[f32], rng: &mut Rng) -> Vec<(f64, f64)> {
    let bottom = 0.2 + wobble(rng, 0.08);
    let point = |(place, pair): (usize, &[f32])| {
        let value = f64::from(pair[0] + pair[1]) / 2.0 + wobble(rng, 0.08);
        (place as f64 / 2.0 + 0.25 + wobble(rng, 0.125), bottom + 0.55 * value)
    };
    values.chunks(2).enumerate().map(point).collect()
}

/// The seeds of the takes in the list, from the top.
fn listed(rig: &Rig) -> Vec<u16> {
    rig.texts().iter().filter_map(|text| text.strip_prefix("Seed ")?.parse().ok()).collect()
}

#[test]
fn a_hidden_take_comes_first_from_a_rough_sketch_of_itself() {
    let mut rng = Rng::with_seed(1);
    for (lane, seeds) in [
        ("", &[77, 2345, 4096][..]),
        ("lane1.midi.send=note lane1.source=bd", &[1500]),
        ("lane1.source=noise lane1.division=1/8", &[909]),
        ("lane1.to.cutoff=-0.5 lane1.move=0.5", &[3001]),
    ] {
        let mut rig = with_takes(lane);
        for &seed in seeds {
            let hidden = Rig::new(&format!("{lane} seed={seed}")).heard(1, 0..8);
            // A lane with a negative depth is drawn upside down.
            let seen = Vec::from_iter(
                hidden.iter().map(|&value| if lane.contains("=-") { 1.0 - value } else { value }),
            );
            rig.click_at(rig.button_rect("Sketch").center(), 1);
            stroke(&mut rig, &rough(&seen, &mut rng));
            assert_eq!(listed(&rig)[0], seed, "{lane}: {:?}", listed(&rig));
        }
        assert!(rig.edits(1).is_empty(), "sketching pins nothing");
        rig.click("Take 1");
        assert_eq!(rig.edits(1)[0].seed, seeds.last().copied());
    }
}

#[test]
fn a_sketch_may_cover_only_some_bars_and_can_be_corrected_and_cleared() {
    let mut rig = with_takes("");
    rig.click("Sketch");
    assert!(rig.has("Draw in the graph"));
    assert_no_text_is_cut_short(&rig);
    let rise_in_bar_2 = |rig: &Rig| {
        let pattern = Pattern::new(&patch(&format!("seed={}", listed(rig)[0])).settings, 0);
        pattern.held(30) - pattern.held(17)
    };
    stroke(&mut rig, &[(4.0, 0.1), (6.0, 0.5), (7.99, 0.9)]);
    assert!(rise_in_bar_2(&rig) > 0.5);
    assert_no_text_is_cut_short(&rig);
    stroke(&mut rig, &[(7.99, 0.1), (6.0, 0.5), (4.0, 0.9)]);
    assert!(rise_in_bar_2(&rig) < -0.5);

    rig.select(4.0..8.0);
    rig.wait_for_takes();
    assert_eq!(listed(&rig), Vec::from_iter(1..=8));
    rig.click("Any");
    rig.drag(rig.graph_point(1, 5.1), vec2(0.0, 30.0));
    assert!(rig.edits(1)[0].value.is_some(), "holds can be pinned again");
}

/// The beats at which a listener would tap the take of `seed`.
fn rhythm(lane: &str, seed: u16) -> Vec<f64> {
    let pattern = Pattern::new(&patch(&format!("{lane} seed={seed}")).settings, 0);
    let is_hit = |&step: &i64| match lane {
        _ if lane.contains("levels=2") => pattern.held(step) > pattern.held(step - 1),
        _ => pattern.changed(step) && !pattern.notes(&pattern.hold(step)).is_empty(),
    };
    (0..STEPS as i64).filter(is_hit).map(|step| step as f64 / 4.0).collect()
}

/// Presses Tap at each of `beats`, taking `seconds_per_beat`, and up to 30 ms early or late.
fn tap(rig: &mut Rig, beats: &[f64], seconds_per_beat: f64, rng: &mut Rng) {
    let at = rig.button_rect("Tap").center();
    rig.hover_at(at);
    rig.step();
    let start = rig.ctx.input(|input| input.time) + 3.0;
    for beat in beats {
        let seconds = beat * seconds_per_beat + wobble(rng, 0.03);
        if !rig.studio().is_stopped {
            rig.studio().sample = (48_000.0 * seconds) as i64;
            rig.studio().play(1);
        }
        rig.input_mut().time = Some(start + seconds);
        rig.button(at, PointerButton::Primary, true);
        rig.button(at, PointerButton::Primary, false);
    }
    rig.wait_for_takes();
}

#[test]
fn a_hidden_rhythm_comes_first_from_taps_with_or_without_the_song() {
    let mut rng = Rng::with_seed(2);
    for (lane, seed, is_stopped, seconds_per_beat) in [
        ("", 2345, false, 0.5),
        ("", 77, true, 0.57),
        ("lane1.levels=2 lane1.sm.min_hold=1 lane1.sm.max_hold=3", 1500, true, 0.45),
        ("lane1.midi.send=note lane1.midi.chance=0.7", 909, false, 0.5),
    ] {
        let mut rig = with_takes(lane);
        rig.studio().is_stopped = is_stopped;
        rig.studio().play(1);
        let hidden = rhythm(lane, seed);
        assert!(hidden.len() > 4 && (1..=8).all(|other| rhythm(lane, other) != hidden));
        // A false start is forgotten after a pause.
        tap(&mut rig, &[0.0, 0.3], seconds_per_beat, &mut rng);
        tap(&mut rig, &hidden, seconds_per_beat, &mut rng);
        // Many seeds can share a rhythm, and taps cannot tell those apart.
        let found = rhythm(lane, listed(&rig)[0]);
        let gaps = |hits: &[f64]| Vec::from_iter(hits.windows(2).map(|pair| pair[1] - pair[0]));
        assert_eq!(gaps(&found), gaps(&hidden), "{lane}");
        assert!(is_stopped || found == hidden, "{lane}: {found:?}");

        let row = rig.rect("Take 1");
        let is_mark = |shape: &&Shape| matches!(shape, Shape::LineSegment { points, stroke } if stroke.width == 2.0 && row.contains(points[0]));
        assert_eq!(rig.shapes().filter(is_mark).count(), hidden.len());
    }
    assert!(!with_takes("lane1.source=noise").is_enabled("Tap"));
}
