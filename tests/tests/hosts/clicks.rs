//! A bass note shows every click: nothing that a user does may make its waveform jump.

use std::f32::consts::TAU;

use fermata_tests::clap::{Instance, Layout};

use crate::support::*;

/// Full-range jumps of pan and level.
const JUMPING: &str = "lane1.source=rline lane1.sample=true lane1.division=1/16 lane1.levels=2 \
                       lane1.to.pan=1 lane1.to.gain=0.2 lane1.to.cutoff=0 fx.filter=off";

/// The sine moves by 0.003 a sample, and by 0.3 or more if a gain is simply switched. The default
/// declick spreads such a switch over 144 samples.
const STEEPEST: f32 = 0.03;

fn bass(_channel: usize, frame: usize) -> f32 {
    0.5 * (TAU * (frame % 960) as f32 / 960.0).sin()
}

fn on_bass(assignments: &str) -> Player {
    let mut player = Player::new(Layout::Stereo, assignments);
    player.input = bass;
    player
}

/// Silence has no clicks either, so the take must end with the bass still sounding.
fn steepest(take: &Take) -> f32 {
    let mut last_cycle = take.channels.iter().flat_map(|channel| channel.iter().rev().take(960));
    assert!(last_cycle.any(|sample| sample.abs() > 0.1), "the bass has gone");
    let slope = |channel: &Vec<f32>| largest_difference(channel, &channel[1..]);
    take.channels.iter().map(slope).fold(0.0, f32::max)
}

/// Acts thirty times, at all phases of the sine.
#[track_caller]
fn assert_no_click(mut act: impl FnMut(&mut Player, usize)) {
    let mut player = on_bass(JUMPING);
    for turn in 0..30 {
        player.play(2_011);
        act(&mut player, turn);
    }
    let slope = steepest(&player.record(2_011));
    assert!(slope < STEEPEST, "a step of {slope} between two samples");
}

#[test]
fn silence_and_nan_are_not_taken_for_a_clean_sound() {
    for spoil in [|all: &mut Vec<f32>| all.fill(0.0), |all: &mut Vec<f32>| all[9] = f32::NAN] {
        let mut take = on_bass(JUMPING).record(BEAT);
        take.channels.iter_mut().for_each(spoil);
        assert!(std::panic::catch_unwind(|| steepest(&take)).is_err());
    }
}

#[test]
fn random_pan_does_not_click_though_it_would_without_declick() {
    assert!(steepest(&on_bass(JUMPING).record(2 * BAR)) < STEEPEST);
    let raw = on_bass(&format!("{JUMPING} declick_ms=0")).record(2 * BAR);
    assert!(steepest(&raw) > 10.0 * STEEPEST);
}

#[test]
fn seeking_and_stopping_do_not_click() {
    assert_no_click(|player, turn| {
        player.song.sample = (turn * 7 % 11 * 31_337) as i64;
        player.song.playing = turn % 3 != 0;
    });
}

#[test]
fn edits_do_not_click() {
    for (key, values) in [
        ("lane1.division", ["1/4", "1/32"]),
        ("lane1.on", ["off", "on"]),
        ("seed", ["5", "9"]),
        ("fx.gain_db", ["-24 dB", "0 dB"]),
        ("fx.filter", ["high", "off"]),
        ("fx.drift", ["50 %", "0 %"]),
        ("mix", ["0 %", "100 %"]),
    ] {
        println!("{key}");
        assert_no_click(|player, turn| player.change(key, values[turn % 2]));
    }
}

#[test]
fn bypass_does_not_click_and_then_passes_the_input_untouched() {
    assert_no_click(|player, turn| player.change("bypass", ["on", "off"][turn % 2]));

    let mut player = on_bass(JUMPING);
    player.change("bypass", "on");
    player.record(960 * 5 - 512);
    let dry: Vec<f32> = (0..BEAT).map(|frame| bass(0, frame)).collect();
    assert_close(&player.record(BEAT).channels, &[&dry, &dry], 0.0, "bypassed");
}

#[test]
fn changing_preset_does_not_click() {
    let states = ["fx.filter=high fx.pan=-1", "fx.width=0 fx.gain_db=-12", JUMPING].map(|words| {
        let mut plugin = Instance::new(Layout::Stereo);
        plugin.apply(&patch(words));
        plugin.save()
    });
    assert_no_click(|player, turn| assert!(player.plugin.load(&states[turn % 3])));
}
