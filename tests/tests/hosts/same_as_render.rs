//! What a host plays is what `fermata render` writes.

use fermata_dsp::table::{SOURCES, Source};
use fermata_dsp::{Settings, Target};
use fermata_patch::{List, lists};
use fermata_patch::{Patch, library};
use fermata_tests::clap::{Instance, Layout};

use crate::support::*;

pub const FRAMES: usize = 2 * BAR;

fn dry(channel: usize) -> Vec<f32> {
    (0..FRAMES).map(|frame| saws(channel, frame)).collect()
}

#[track_caller]
pub fn assert_modulated(audio: &[Vec<f32>], what: &str) {
    for (channel, wet) in audio.iter().enumerate() {
        let difference = largest_difference(wet, &dry(channel));
        assert!(difference > 0.01, "{what} left channel {channel} dry");
    }
}

/// For each source, the first factory preset in which it turns a knob that a mono track hears, or
/// else the default patch playing it. None needs a list or a scene, so a host can set it by
/// parameters alone.
pub fn one_of_each_source() -> Vec<Patch> {
    let factory = library::factory().into_iter().map(|entry| entry.patch.unwrap());
    let factory: Vec<Patch> = factory.collect();
    let of = |source: &&Source| {
        let suits = |preset: &&Patch| {
            let lane = &preset.settings.lanes[0];
            let depths = [Target::Cutoff, Target::Gain, Target::Drift].map(|knob| lane.to[knob]);
            let is_blank = |list: &List| list.get(&preset.settings) == list.get(&Settings::blank());
            lane.on
                && lane.chosen_source().name == source.name
                && depths != [0.0; 3]
                && lists().iter().all(is_blank)
                && preset.settings.scenes.is_empty()
        };
        let found = factory.iter().find(suits).cloned();
        found.unwrap_or_else(|| patch(&format!("lane1.source={}", source.name)))
    };
    [Patch::default()].into_iter().chain(SOURCES.iter().map(of)).collect()
}

fn clap_with(layout: Layout, patch: &Patch) -> Instance {
    let mut plugin = Instance::new(layout);
    plugin.apply(patch);
    plugin
}

#[test]
fn the_clap_plays_each_source_as_rendered() {
    for patch in one_of_each_source() {
        for (layout, channels) in [(Layout::Stereo, 2), (Layout::Mono, 1)] {
            let played = Player::of(clap_with(layout, &patch), RATE, TEMPO).record(FRAMES);
            let rendered = Render::new(&patch, channels, FRAMES, RATE).audio();
            assert_close(&played.channels, &rendered, 1e-6, &patch.name);
            if layout == Layout::Stereo {
                assert_modulated(&played.channels, &patch.name);
            }
        }
    }
}

#[test]
fn the_clap_plays_every_factory_preset_as_rendered() {
    for entry in library::factory() {
        let patch = entry.patch.unwrap();
        let played = Player::of(clap_with(Layout::Stereo, &patch), RATE, TEMPO).record(BAR);
        let rendered = Render::new(&patch, 2, BAR, RATE).audio();
        assert_close(&played.channels, &rendered, 1e-6, &patch.name);
    }
}

#[test]
fn exported_cv_and_midi_are_what_the_clap_sent() {
    let patch = patch(BUSY);
    let mut player = Player::of(clap_with(Layout::Cv, &patch), 44_100.0, 125.0);
    player.song.sample = 777_777;
    let mut played = player.record(FRAMES);
    let render = Render::new(&patch, 2, FRAMES, 44_100.0).with("--bpm", 125);
    let (rendered, tick) = render.with("--start", "777777smp").everything();
    assert_close(&played.channels, &rendered.channels, 1e-6, "audio and CV");

    // A file ends at rest, as the plugin does when it is bypassed.
    player.change("bypass", "on");
    let mut ends = player.record(1).midi;
    ends.sort_by_key(|end| end.bytes);
    played.midi.extend(ends.into_iter().map(|mut end| {
        end.frame = FRAMES;
        end
    }));
    for status in [0x80, 0x90, 0xb0, 0xd0, 0xe0] {
        assert!(played.messages(status).len() > 4, "few of {status:#x}");
    }
    played.assert_midi_within(&rendered.midi, tick);
}

#[test]
fn the_vst3_sends_the_same_audio_and_midi_as_the_clap() {
    for more in ["", "lane1.midi.send=cc14 lane1.midi.cc=1 lane3.midi.channel=16"] {
        let words = format!("{BUSY} {more}");
        for (layout, in_place) in
            [(Layout::Stereo, true), (Layout::Mono, false), (Layout::Cv, true)]
        {
            let track = Track::playing(layout, &words);
            track.run(move |deck| deck.audio().in_place = in_place);
            let from_vst3 = track.record(FRAMES);
            assert!(from_vst3.midi.len() > 100);
            from_vst3.assert_same(&Player::new(layout, &words).record(FRAMES), more);
        }
    }
}
