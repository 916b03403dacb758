//! What a host plays is what `fermata render` writes.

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

/// The default patch, and for each generator the first factory preset in which it moves an effect.
pub fn one_of_each_generator() -> Vec<Patch> {
    let factory = library::factory().into_iter().map(|entry| entry.patch.unwrap());
    let factory: Vec<Patch> = factory.collect();
    let of = |generator| {
        let source = patch(&format!("lane1.source={generator}")).settings.lanes[0].source;
        let suits = |preset: &&Patch| {
            let lane = &preset.settings.lanes[0];
            let depths = ["lane1.to.cutoff", "lane1.to.gain", "lane1.to.pan", "lane1.to.drift"];
            let depth = |key| fermata_patch::find(key).unwrap().get(&preset.settings);
            lane.on && lane.source == source && depths.map(depth) != [0.0; 4]
        };
        let found = factory.iter().find(suits).cloned();
        found.unwrap_or_else(|| panic!("no factory preset plays {generator} on lane 1"))
    };
    let mut patches = vec![Patch::default()];
    patches.extend(["sm", "tm", "qs", "rline"].map(of));
    patches
}

fn clap_with(layout: Layout, patch: &Patch) -> Instance {
    let mut plugin = Instance::new(layout);
    plugin.apply(patch);
    plugin
}

#[test]
fn the_clap_plays_each_generator_as_rendered() {
    for patch in one_of_each_generator() {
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

    // A file ends its notes, as the plugin does when the host stops.
    player.song.playing = false;
    let ends = player.record(1).messages(0x80).into_iter();
    played.midi.extend(ends.map(|mut end| {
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
