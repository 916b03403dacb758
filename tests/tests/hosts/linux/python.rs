//! The VST3 in two Python hosts plays what `fermata render` writes.

use std::collections::BTreeMap;
use std::fs;

use fermata_patch::Patch;
use fermata_tests::built;
use fermata_tests::clap::{Instance, Layout};
use tempfile::TempDir;

use crate::same_as_render::{FRAMES, assert_modulated, one_of_each_source};
use crate::support::*;

#[test]
fn the_vst3_plays_each_source_as_rendered_in_dawdreamer() {
    let folder = TempDir::new().unwrap();
    let file = |name: &str| folder.path().join(name);
    write_wav(&file("in.wav"), 2, FRAMES, RATE);
    let patches = one_of_each_source();

    // The host turns each knob by its name, to where typing the value would put it.
    let mut clap = Instance::new(Layout::Stereo);
    let parameters = clap.parameters();
    let mut knobs = |patch: &Patch| {
        let rows = listed_settings().iter().copied().zip(&parameters);
        let knob =
            |(row, parameter): (&fermata_patch::Setting, &fermata_tests::clap::Parameter)| {
                let value = clap.parse(&row.key, &row.format(row.get(&patch.settings)));
                (parameter.name.clone(), value.unwrap() / parameter.max)
            };
        rows.map(knob).collect::<BTreeMap<_, _>>()
    };
    let jobs: Vec<_> = patches.iter().map(&mut knobs).collect();
    fs::write(file("knobs.json"), serde_json::to_vec(&jobs).unwrap()).unwrap();
    run(built::python().arg(script("in_dawdreamer.py")).arg(built::vst3()).arg(folder.path()));

    for (index, patch) in patches.iter().enumerate() {
        let played = read_wav(&file(&format!("out{index}.wav")));
        let rendered = Render::new(patch, 2, FRAMES, RATE).audio();
        assert_close(&played, &rendered, 1e-6, &patch.name);
        assert_modulated(&played, &patch.name);
    }
}

#[test]
fn pedalboard_modulates_mono_and_stereo_audio() {
    let folder = TempDir::new().unwrap();
    let file = |name: &str| folder.path().join(name);
    write_wav(&file("in1.wav"), 1, FRAMES, RATE);
    write_wav(&file("in2.wav"), 2, FRAMES, RATE);
    run(built::python().arg(script("in_pedalboard.py")).arg(built::vst3()).arg(folder.path()));

    // Its transport stands at 0, from where the lanes run on as if it rolled.
    for channels in [1, 2] {
        let played = read_wav(&file(&format!("out{channels}.wav")));
        assert_modulated(&played, "pedalboard");
        let rendered = Render::new(&Patch::default(), channels, FRAMES, RATE).audio();
        assert_close(&played, &rendered, 1e-6, "pedalboard");
    }
}
