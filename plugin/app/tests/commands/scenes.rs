//! Renders, plots and `trace` take a patch's scenes into account.

use crate::plots::texts;
use crate::scratch::{STEPS, Scratch};

/// Lane 2 is off, except in the second bar, where a scene also makes it send notes.
const SECOND_BAR: &str = r#"format = 1
arrangement = [{ from = 4, to = 8, scene = 1 }]
lane2 = { source = "rline", sample = true }
scene1 = { name = "Lead", set = { lane2 = { on = true, midi.send = "note", to.pan = 1 } } }
"#;

const RENDER: &str = "fermata render --rate 8000 --length 3bars";

fn with_song() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("song.toml", SECOND_BAR);
    scratch
}

#[test]
fn a_lane_that_only_a_scene_turns_on_is_in_every_output() {
    let scratch = with_song();
    let outputs = "--csv out.csv --cv cv.wav --cv-split --midi out.mid --plot out.svg";
    assert_eq!(scratch.run(&format!("{RENDER} -p song.toml {outputs}")).1, "");

    let jumps = scratch.wav("cv-lane2.wav").jumps(0);
    assert_eq!(jumps, Vec::from_iter((16_000..=32_000).step_by(1000)));
    let csv = scratch.text("out.csv");
    assert_eq!(
        csv.lines().filter(|row| row.split(',').nth(2) == Some("2")).count(),
        1 + jumps.len()
    );
    let notes = scratch.mido("out.mid", "note_on");
    assert!(notes.len() > 8 && notes.iter().all(|(seconds, _)| (2.0..4.0).contains(seconds)));

    let texts = texts(&scratch.text("out.svg"));
    for expected in ["Lane 2", "Scene 1", "Lead", "R-Line at 1/16 → Pan, MIDI notes (gates below)"]
    {
        assert!(texts.iter().any(|text| text == expected), "{expected} is not in {texts:?}");
    }
}

#[test]
fn a_scene_that_cannot_play_adds_nothing_to_the_outputs() {
    let scratch = with_song();
    scratch.run(&format!(
        "{RENDER} -p song.toml --set arrangement= --cv cv.wav --cv-split --plot out.svg"
    ));
    assert!(scratch.path("cv-lane1.wav").exists() && !scratch.path("cv-lane2.wav").exists());
    assert!(!texts(&scratch.text("out.svg")).iter().any(|text| text == "Lead" || text == "Lane 2"));
}

#[test]
fn the_csv_shows_a_lanes_own_value_whatever_a_scene_makes_of_its_cv() {
    let scratch = Scratch::new();
    let lane = format!(
        "{STEPS} --set lane1.hold.shape=ratchet --set 'arrangement={{from=4,to=8,scene=1}}'"
    );
    let csv = |assignments: &str| {
        let flags = String::from_iter(assignments.split(' ').map(|one| format!(" --set {one}")));
        scratch.run(&format!("{RENDER} {lane} --set scene1.name=A {flags} --csv out.csv"));
        scratch.text("out.csv")
    };
    // A ratchet leaves the value alone only while the lane plays pitches, as CV or as notes.
    let (never, in_scene) = (csv("lane1.cv=unipolar"), csv("scene1.set.lane1.midi.send=note"));
    let outside_scene = csv("lane1.midi.send=note scene1.set.lane1.midi.send=off");
    assert!(never != in_scene && never != outside_scene);
    assert!(csv("scene1.set.lane1.cv=bipolar") == never);
    assert!(csv("scene1.set.lane1.cv=pitch") == in_scene);
    assert!(csv("lane1.cv=pitch scene1.set.lane1.cv=bipolar") == outside_scene);
    assert!(csv("lane1.cv=pitch scene1.set.lane1.midi.send=cc") == csv("lane1.midi.send=note"));
}

#[test]
fn the_csv_and_the_plot_show_what_plays_where_one_scene_sets_the_cv_and_another_the_notes() {
    let scratch = Scratch::new();
    let lane = format!(
        "{STEPS} --set lane1.hold.shape=ratchet --set scene1.name=A --set scene2.name=B \
        --set scene3.name=C --set 'arrangement=[{{from=2,to=8,scene=1}},{{from=4,to=10,scene=2}},\
        {{from=2,to=4,scene=3}},{{from=8,to=10,scene=3}}]'"
    );
    // The CSV, and the plot's lines, of which the lane's curve is one.
    let curves = |assignments: &str| {
        let flags = String::from_iter(assignments.split(' ').map(|one| format!(" --set {one}")));
        scratch.run(&format!("{RENDER} {lane} {flags} --csv out.csv --plot out.svg"));
        let svg = scratch.text("out.svg");
        let plot = roxmltree::Document::parse(&svg).unwrap();
        let lines = plot.descendants().filter(|node| node.has_tag_name("polyline"));
        let lines = lines.map(|line| line.attribute("points").unwrap().to_owned());
        (scratch.text("out.csv"), Vec::from_iter(lines))
    };
    // Each patch is compared with one whose CV is its value, and which sends notes just where the
    // first plays pitches. A ratchet leaves the value alone there.
    for (both, notes_alone) in [
        (
            "scene1.set.lane1.cv=pitch scene2.set.lane1.midi.send=cc scene4.set.lane1.midi.send=note",
            "scene1.set.lane1.midi.send=note",
        ),
        (
            "scene1.set.lane1.midi.send=note scene2.set.lane1.cv=bipolar scene4.set.lane1.cv=pitch",
            "scene1.set.lane1.midi.send=note",
        ),
        (
            "lane1.cv=pitch lane1.midi.send=note scene1.set.lane1.cv=bipolar scene2.set.lane1.midi.send=off",
            "lane1.midi.send=note scene2.set.lane1.midi.send=off scene3.set.lane1.midi.send=note",
        ),
    ] {
        let (found, expected) = (curves(both), curves(notes_alone));
        let always_notes = curves("lane1.midi.send=note");
        assert!(expected.0 != always_notes.0 && expected.1 != always_notes.1);
        assert!(found.0 == expected.0, "the CSV of {both}");
        assert!(found.1 == expected.1, "the plot of {both}");
    }
}

#[test]
fn warnings_count_what_only_a_scene_does() {
    let scratch = with_song();
    scratch.run("sox -n -r 8000 -c 1 mono.wav synth 1 sine 200 gain -12");
    let warnings =
        |flags: &str| scratch.run(&format!("fermata render -p song.toml {flags} -o out.wav")).1;
    assert!(warnings("-i mono.wav").contains("add --stereo"));
    for key in ["slot1.value", "lane2.to.slot1"] {
        let warnings = warnings(&format!("--length 1beat --set scene1.set.{key}=1"));
        assert!(warnings.contains("the slots turn nothing without a guest"), "{key}: {warnings}");
    }
}

#[test]
fn trace_ignores_the_arrangement_and_applies_the_scene_that_it_is_given() {
    let scratch = Scratch::new();
    let trace = |flags: &str| scratch.run(&format!("fermata trace --from 0 --to 64 {flags}")).0;
    let scene = "--set 'arrangement={from=0,scene=2}' --set scene2.set.lane1.source=qs --set scene2.set.lane1.max=0.5";
    let whole = trace("--set lane1.source=qs --set lane1.max=0.5");
    assert_ne!(whole, trace(""));
    assert_eq!(trace(scene), trace(""));
    assert_eq!(trace(&format!("{scene} --scene 2")), whole);
    assert_eq!(trace(&format!("{scene} --set scene2.amount=1")), whole);
    scratch.refuses(&format!("fermata trace --from 0 --to 4 {scene} --scene 1"), "no scene 1");
    scratch.refuses("fermata trace --from 0 --to 4 --scene 9", "1..=8");
    scratch.refuses(
        "fermata trace --from 0 --to 4 --set 'arrangement={from=0,scene=2}'",
        "no scene 2",
    );
}

#[test]
fn a_plot_draws_each_stretch_with_its_ramps_and_keeps_a_scenes_name_as_text() {
    let scratch = Scratch::new();
    scratch.write(
        "odd.toml",
        r#"format = 1
        arrangement = [{ from = 2, to = 6, every = 8, until = 11, ramp_in = 2, scene = 3 }]
        scene3.name = "</text><b> R&B\u0001\nend""#,
    );
    scratch.run(&format!("{RENDER} -p odd.toml --plot out.svg"));
    let svg = scratch.text("out.svg");
    assert!(texts(&svg).contains(&"</text><b> R&B end".to_owned()));

    let document = roxmltree::Document::parse(&svg).unwrap();
    let title = document.descendants().find(|node| node.text() == Some("Scene 3")).unwrap();
    let points = |node: roxmltree::Node| -> Vec<(f32, f32)> {
        let pairs =
            node.attribute("points").unwrap().split(' ').map(|pair| pair.split_once(',').unwrap());
        pairs.map(|(x, y)| (x.parse().unwrap(), y.parse().unwrap())).collect()
    };
    let row = points(title.prev_sibling_element().unwrap());
    let ((left, top), (right, bottom)) = (row[0], row[2]);
    let runs = title.next_siblings().skip(1).take_while(|node| node.has_tag_name("polygon"));
    let in_beats_and_weight =
        |(x, y): (f32, f32)| (12.0 * (x - left) / (right - left), (bottom - y) / (bottom - top));
    let runs = Vec::from_iter(
        runs.map(|run| Vec::from_iter(points(run).into_iter().map(in_beats_and_weight))),
    );
    assert_eq!(runs.len(), 2);
    for (run, (from, to)) in runs.iter().zip([(2.0, 6.0), (10.0, 11.0)]) {
        let (last, outline) = run.split_last().unwrap();
        assert!((outline[0].0 - from).abs() < 0.01 && (last.0 - to).abs() < 0.01, "{run:?}");
        for &(beats, weight) in outline {
            assert!((weight - ((beats - from) / 2.0).min(1.0)).abs() < 0.01, "{weight} at {beats}");
        }
    }
}
