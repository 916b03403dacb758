//! The editor's exports are the same files that `render` writes for the same stretch.
#![cfg(feature = "cli")]

use std::fs;
use std::sync::atomic::AtomicBool;

use fermata_offline::export::{self, Stretch};
use fermata_offline::{Error, Outputs, Render, Time};
use fermata_patch::Patch;

const BARS_3_AND_4: Stretch = Stretch {
    start_beats: 8.0,
    end_beats: 16.0,
    start_seconds: 3.2,
    tempo: 150.0,
    sample_rate: 44_100.0,
};

fn patch(assignments: &[&str]) -> Patch {
    let mut patch = Patch::default();
    assignments.iter().for_each(|assignment| patch.assign(assignment).unwrap());
    patch
}

fn lane_1(path: &std::path::Path) -> Vec<f32> {
    hound::WavReader::open(path).unwrap().into_samples().step_by(8).map(Result::unwrap).collect()
}

#[test]
fn an_export_has_the_same_bytes_as_a_render() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    let patch = patch(&["lane1.midi.send=note", "lane1.move=0"]);
    export::midi(&patch, &BARS_3_AND_4, &path("a.mid"), &AtomicBool::new(false)).unwrap();
    export::cv(&patch, &BARS_3_AND_4, &path("a.wav"), &AtomicBool::new(false)).unwrap();
    let render = Render {
        bpm: Some(150.0),
        sample_rate: Some(44_100),
        start: Some(Time::Bars(2.0)),
        length: Some(Time::Bars(2.0)),
        outputs: Outputs {
            cv: Some(path("b.wav")),
            midi: Some(path("b.mid")),
            ..Outputs::default()
        },
        ..Render::default()
    };
    assert!(render.run(&patch).unwrap().warnings.is_empty());
    for (exported, rendered) in [("a.mid", "b.mid"), ("a.wav", "b.wav")] {
        assert!(
            fs::read(path(exported)).unwrap() == fs::read(path(rendered)).unwrap(),
            "{exported}"
        );
    }
}

#[test]
fn after_a_tempo_change_synced_lanes_go_by_the_beats_and_free_lanes_by_the_seconds() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("cv.wav");
    let curve = |clock: &str, stretch: Stretch| {
        export::cv(
            &patch(&[clock, "lane1.source=rline", "lane1.sample=on", "lane1.move=0"]),
            &stretch,
            &path,
            &AtomicBool::new(false),
        )
        .unwrap();
        lane_1(&path)
    };
    let later = Stretch { start_seconds: 20.0, ..BARS_3_AND_4 };
    assert!(curve("lane1.clock=sync", later) == curve("lane1.clock=sync", BARS_3_AND_4));
    assert!(curve("lane1.clock=free", later) != curve("lane1.clock=free", BARS_3_AND_4));
    assert!(
        curve("lane1.clock=free", later)
            == curve("lane1.clock=free", Stretch { start_beats: 50.0, end_beats: 58.0, ..later })
    );
}

#[test]
fn an_export_that_is_cancelled_or_makes_no_sense_leaves_no_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out");
    let (patch, go_on) = (Patch::default(), AtomicBool::new(false));
    assert!(matches!(
        export::cv(&patch, &BARS_3_AND_4, &path, &AtomicBool::new(true)),
        Err(Error::Cancelled)
    ));
    assert!(
        export::midi(&patch, &BARS_3_AND_4, &path, &go_on)
            .unwrap_err()
            .to_string()
            .contains("no lane sends MIDI")
    );
    for stretch in [
        Stretch { end_beats: 8.0, ..BARS_3_AND_4 },
        Stretch { end_beats: f64::INFINITY, ..BARS_3_AND_4 },
        Stretch { start_beats: f64::NAN, ..BARS_3_AND_4 },
        Stretch { start_seconds: f64::NAN, ..BARS_3_AND_4 },
        Stretch { tempo: 0.0, ..BARS_3_AND_4 },
        Stretch { sample_rate: 0.0, ..BARS_3_AND_4 },
    ] {
        assert!(
            matches!(export::cv(&patch, &stretch, &path, &go_on), Err(Error::Request(_))),
            "{stretch:?}"
        );
    }
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
}

#[test]
fn a_lane_that_only_a_scene_turns_on_is_exported() {
    let folder = tempfile::tempdir().unwrap();
    let (path, go_on) = (folder.path().join("out.mid"), AtomicBool::new(false));
    let mut patch = patch(&["scene1.set.lane3.on=true", "scene1.set.lane3.midi.send=note"]);
    assert!(matches!(export::midi(&patch, &BARS_3_AND_4, &path, &go_on), Err(Error::Request(_))));

    patch.assign("arrangement={ from = 12, scene = 1 }").unwrap();
    export::midi(&patch, &BARS_3_AND_4, &path, &go_on).unwrap();
    assert!(fs::read(&path).unwrap().contains(&0x90), "no note-on was written");
    let split = export::split_cv_paths(&patch, &folder.path().join("cv.wav")).unwrap();
    assert!(split.contains(&folder.path().join("cv-lane3-gate.wav")), "{split:?}");
}
