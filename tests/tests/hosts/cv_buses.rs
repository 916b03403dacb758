//! The VST3's CV outputs carry DC, so they stay off until they are asked for. Songs from the
//! releases in which they were on by default still get them.

use std::fs;

use fermata_tests::built;
use fermata_tests::clap::Layout;
use fermata_tests::vst3::{Instance, Order};

use crate::support::*;

const MAIN_ALONE: [bool; 5] = [true, false, false, false, false];

fn released_song(version: &str) -> Vec<u8> {
    let path = built::root().join("tests/releases").join(version).join("song.state");
    fs::read(path).unwrap().split_off(8)
}

/// The CV of a song, in a host that switches every bus on.
fn cv_of(state: &[u8]) -> Vec<Vec<f32>> {
    let cv = Track::loaded(Layout::Cv, state).started().record(BEAT).channels.split_off(2);
    assert!(cv[0].iter().any(|sample| *sample != 0.0));
    cv
}

#[test]
fn in_a_new_song_cv_comes_out_only_of_the_buses_that_the_host_switches_on() {
    let state = vst3_state(&patch(BUSY));
    let mut plugin = Instance::with_buses_untouched(Layout::Cv);
    assert_eq!(plugin.default_outputs(), MAIN_ALONE);
    assert!(plugin.load(&state, Order::ComponentFirst));
    assert_eq!(plugin.default_outputs(), MAIN_ALONE);
    assert!(!plugin.has_reported_new_buses());

    plugin.switch_bus(false, 2, true);
    let track = Track::new(plugin).started();
    // The host's buffers hold whatever was last in them.
    track.run(|deck| deck.audio().outputs.iter_mut().for_each(|channel| channel.fill(0.7)));
    let mut expected = vec![vec![0.0; BEAT]; 8];
    expected[2..4].clone_from_slice(&cv_of(&state)[2..4]);
    assert_close(&track.record(BEAT).channels[2..], &expected, 0.0, "lane 2 alone");
}

#[test]
fn a_released_song_keeps_its_cv_in_a_host_that_never_switches_a_bus_even_when_saved_again() {
    for version in ["0.1.0", "0.2.0"] {
        let mut state = released_song(version);
        let expected = cv_of(&state);
        for _ in 0..2 {
            let plugin = Instance::with_buses_untouched(Layout::Cv);
            assert!(plugin.load(&state, Order::ComponentFirst));
            state = plugin.save();
            let heard = Track::new(plugin).started().record(BEAT);
            assert_close(&heard.channels[2..], &expected, 0.0, version);
        }
    }
}

#[test]
fn a_newer_preset_does_not_silence_the_cv_of_a_released_song() {
    let (plugin, preset) = (Instance::with_buses_untouched(Layout::Cv), vst3_state(&patch(BUSY)));
    for state in [&released_song("0.2.0"), &preset] {
        assert!(plugin.load(state, Order::ComponentFirst));
    }
    let heard = Track::new(plugin).started().record(BEAT);
    assert_close(&heard.channels[2..], &cv_of(&preset), 0.0, "after the preset");
}

#[test]
fn a_host_that_follows_the_defaults_is_told_that_a_released_song_has_its_cv_on() {
    let mut plugin = Instance::with_buses_untouched(Layout::Cv);
    (1..5).for_each(|bus| plugin.switch_bus(false, bus, false));
    assert!(plugin.load(&released_song("0.2.0"), Order::ControllerFirst));
    assert!(plugin.has_reported_new_buses());
    assert_eq!(plugin.default_outputs(), [true; 5]);

    // A host that has chosen buses for itself is left alone, and so is one with no CV buses.
    for layout in [Layout::Cv, Layout::Stereo] {
        let plugin = Instance::new(layout);
        assert!(plugin.load(&released_song("0.2.0"), Order::ComponentFirst));
        assert!(!plugin.has_reported_new_buses());
    }
}
