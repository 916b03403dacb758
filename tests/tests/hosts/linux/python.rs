//! The VST3 in two Python hosts plays what `fermata render` writes.

use std::collections::BTreeMap;
use std::fs;

use fermata_patch::Patch;
use fermata_tests::built;
use fermata_tests::clap::{Instance, Layout};
use tempfile::TempDir;

use super::ardour::{PLUGINS, vst3_preset};
use super::zam::zam_files;
use crate::same_as_render::{FRAMES, assert_modulated, one_of_each_source};
use crate::support::rack::*;
use crate::support::*;

#[test]
fn the_vst3_plays_each_source_as_rendered_in_dawdreamer() {
    let folder = TempDir::new().unwrap();
    let file = |name: &str| folder.path().join(name);
    write_wav(&file("in.wav"), 2, FRAMES, RATE);
    // A bounce is exact even for a patch that is too heavy to play live.
    let patches = [one_of_each_source(), vec![patch(TOO_HEAVY)]].concat();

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

#[test]
fn pedalboard_lists_every_plugin_and_plays_a_racks_guests_as_rendered() {
    with_guests(|| {
        let folder = TempDir::new().unwrap();
        let file = |name: String| folder.path().join(name);
        write_wav(&file("in.wav".into()), 2, BAR, RATE);
        let gains = guest_files().map(|file| (file, "Test Gain", "Gain"));
        let limiters = zam_files("ZaMaximX2").map(|file| (file, "ZaMaximX2", "Threshold"));
        let mut renders = Vec::new();
        for (index, (guest, name, knob)) in gains.into_iter().chain(limiters).enumerate() {
            let words = format!("{EVERY_STEP} {TOO_HEAVY} slot1.param={knob} lane1.to.slot1=0.8");
            let full = racked(&guest, name, &format!("slot1.value=0.5 {words}"));
            let preset = vst3_preset(Layout::Rack, &rack_state(&full).bytes()[8..]);
            fs::write(file(format!("{index}.vstpreset")), preset).unwrap();
            renders.push((Render::with_guest(&full, &guest, 2, BAR).audio(), guest));
        }

        let mut python = built::python();
        python.arg(script("rack_in_pedalboard.py")).arg(built::vst3()).arg(folder.path());
        assert_eq!(Vec::from_iter(run(&mut python).lines()), PLUGINS);
        for (index, (rendered, guest)) in renders.iter().enumerate() {
            let played = read_wav(&file(format!("{index}.wav")));
            assert_close(&played, rendered, 1e-6, &guest.display().to_string());
            assert!(largest_difference(&played[0], &dry(0..BAR, 1.0)[0]) > 0.05);
        }
    });
}
