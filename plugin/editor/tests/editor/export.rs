//! Exporting from the editor.

use std::fs;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use crate::rig::Rig;

pub fn wait_until(rig: &mut Rig, what: &str, has_happened: impl Fn(&Rig) -> bool) {
    let started = Instant::now();
    while !has_happened(rig) {
        assert!(started.elapsed() < Duration::from_secs(120), "waited in vain for {what:?}");
        std::thread::sleep(Duration::from_millis(10));
        rig.step();
    }
}

pub fn wait_for(rig: &mut Rig, words: &str) {
    wait_until(rig, words, |rig| rig.says(words));
}

pub fn exported(rig: &mut Rig, button: &str, file: &str) -> PathBuf {
    rig.click(button);
    let path = rig.folder("exports").join(file);
    wait_for(rig, &format!("Exported to {}", path.display()));
    path
}

#[test]
fn the_exported_loop_is_the_cv_that_the_engine_plays() {
    let mut rig = Rig::new("lane1.division=1/16 lane1.loop.steps=16 lane1.loop.start=32");
    rig.studio().patch.name = "Up/down".to_owned();
    rig.studio().sample = 120_000;
    rig.studio().play(64);
    rig.click("Export");
    let path = exported(&mut rig, "Export CV", "Up down bar 2.wav");

    let mut wav = hound::WavReader::open(path).unwrap();
    let written: Vec<f32> = wav.samples().step_by(8).map(Result::unwrap).collect();
    rig.studio().sample = 96_000;
    assert!(written == rig.studio().play(96_000)[0]);
}

#[test]
fn a_second_export_replaces_nothing() {
    let mut rig = Rig::new("lane1.midi.send=note");
    rig.studio().patch.name = String::new();
    rig.click("Export");
    let first = exported(&mut rig, "Export MIDI", "Fermata bars 1 to 4.mid");
    let second = exported(&mut rig, "Export MIDI", "Fermata bars 1 to 4 (2).mid");
    let bytes = fs::read(first).unwrap();
    assert!(bytes.starts_with(b"MThd"));
    assert_eq!(bytes, fs::read(second).unwrap());
}

#[test]
fn mono_files_hold_the_channels_of_the_lanes_that_are_on_and_replace_nothing() {
    let mut rig = Rig::new("lane3.on=on");
    rig.click("Export");
    rig.fill("Last bar", "1");
    let samples = |path: PathBuf| -> Vec<f32> {
        hound::WavReader::open(path).unwrap().into_samples().map(Result::unwrap).collect()
    };
    let whole = samples(exported(&mut rig, "Export CV", "Default bar 1.wav"));
    let taken = rig.folder("exports").join("Default bar 1-lane3-gate.wav");
    fs::write(&taken, "mine").unwrap();

    rig.click("Mono files");
    exported(&mut rig, "Export CV", "Default bar 1 (2)-lane1.wav and 3 more files");
    for (name, channel) in [("lane1", 0), ("lane1-gate", 1), ("lane3", 4), ("lane3-gate", 5)] {
        let mono = samples(rig.folder("exports").join(format!("Default bar 1 (2)-{name}.wav")));
        assert!(mono.iter().eq(whole.iter().skip(channel).step_by(8)), "{name}");
    }
    assert_eq!(fs::read(taken).unwrap(), b"mine");
    assert_eq!(fs::read_dir(rig.folder("exports")).unwrap().count(), 6);
}

#[test]
fn exporting_midi_that_no_lane_sends_says_what_to_do() {
    let mut rig = Rig::new("");
    rig.click("Export");
    rig.click("Export MIDI");
    wait_for(&mut rig, "no lane sends MIDI");
}

#[test]
fn a_long_export_leaves_the_window_working_and_can_be_stopped() {
    let mut rig = Rig::new("lane1.midi.send=cc lane1.source=noise lane1.noise.octaves=8");
    for _ in 0..13 {
        rig.click("Zoom out");
    }
    rig.click("Export");
    rig.click("Export MIDI");
    rig.click("Stop the export");
    wait_for(&mut rig, "Not exported");
    assert_eq!(fs::read_dir(rig.folder("exports")).unwrap().count(), 0);
}

#[test]
fn typed_bars_are_exported_exactly_with_the_hosts_modulation() {
    let mut rig = Rig::new("");
    rig.studio().seed_modulation = 7;
    rig.click("Export");
    for (last, fault) in [("3", "before the first"), ("8.5", "Type a bar"), ("eight", "Type a bar")]
    {
        rig.fill("First bar", "5");
        assert!(rig.is_enabled("Export CV"), "the last bar comes along");
        rig.fill("Last bar", last);
        assert!(rig.says(fault) && !rig.is_enabled("Export CV"), "{last}");
    }
    rig.fill("Last bar", " 8");
    rig.studio().play(500_000);
    let path = exported(&mut rig, "Export CV", "Default bars 5 to 8.wav");
    let mut wav = hound::WavReader::open(path).unwrap();
    let written: Vec<f32> = wav.samples().step_by(8).map(Result::unwrap).collect();
    rig.studio().sample = 4 * 96_000;
    assert!(written == rig.studio().play(4 * 96_000)[0]);

    rig.click("Make lane 1 play notes");
    rig.fill("Last bar", "5.2");
    exported(&mut rig, "Export MIDI", "Default bars 5.1 to 5.2.mid");
}
