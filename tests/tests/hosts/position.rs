//! The curve belongs to the song position, whatever the host does on the way there.

use fermata_tests::clap::{Block, Instance, Layout};

use crate::support::*;

#[test]
fn a_bar_is_the_same_from_the_top_after_a_seek_and_in_a_bounce() {
    let mut from_the_top = Player::cv(BUSY);
    from_the_top.record(4 * BAR);
    let heard = from_the_top.record(BAR);
    assert!(heard.jumps(3).len() > 4);

    from_the_top.song.sample = 4 * BAR as i64;
    let again = from_the_top.record(BAR);
    assert_close(&heard.channels[2..], &again.channels[2..], 1e-6, "after a seek");

    let mut bounce = Player::cv(BUSY);
    bounce.song.sample = 4 * BAR as i64;
    bounce.play_in(BAR, || 4096);
    assert_close(&heard.channels[2..], &bounce.take.channels[2..], 1e-6, "in a bounce");
}

#[test]
fn any_split_into_blocks_gives_the_same_audio_cv_and_midi() {
    let play = |size: &mut dyn FnMut() -> usize| {
        let mut player = Player::cv(BUSY);
        player.play_in(2 * BEAT, size);
        player.take
    };
    let expected = play(&mut || 512);
    assert!(expected.midi.len() > 50);
    for size in [1, 17, 4096] {
        play(&mut || size).assert_same(&expected, &format!("blocks of {size}"));
    }
    let mut random = fastrand::Rng::with_seed(1);
    play(&mut || random.usize(0..700)).assert_same(&expected, "blocks of any size");
}

#[test]
fn the_four_lanes_are_uncorrelated_by_default() {
    let fast = |lane| format!("lane{lane}.on=true lane{lane}.clock=free lane{lane}.rate_hz=20000 ");
    let take = Player::cv(&(1..=4).map(fast).collect::<String>()).record(2 * BAR);
    let centred = |lane| {
        let values = take.value(lane).iter().map(|value| f64::from(*value));
        let mean = values.clone().sum::<f64>() / take.frames() as f64;
        values.map(|value| value - mean).collect::<Vec<_>>()
    };
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    for (a, b) in [(1, 2), (1, 3), (1, 4), (2, 3), (2, 4), (3, 4)] {
        let (x, y) = (centred(a), centred(b));
        let correlation = dot(&x, &y) / (dot(&x, &x) * dot(&y, &y)).sqrt();
        assert!(correlation.abs() < 0.05, "lanes {a} and {b}: {correlation}");
    }
}

#[test]
fn after_an_hour_of_playing_a_synced_lane_jumps_on_the_exact_sample() {
    const HOUR: usize = 3600 * 44_100;
    let mut plugin = Instance::new(Layout::Cv);
    plugin.apply(&patch(&format!("{EVERY_STEP} fx.filter=off lane1.to.cutoff=0")));
    let mut player = Player::of(plugin, 44_100.0, 128.0);
    for _ in 0..HOUR / 4000 {
        let transport = player.song.advance(4000);
        player.audio.process(&Block::new(4000, transport));
    }

    // A sixteenth lasts 165375/32 samples, and one falls on the hour.
    let expected: Vec<usize> = (1..=19).map(|step: usize| (step * 165_375).div_ceil(32)).collect();
    assert_eq!(player.record(100_000).jumps(1), expected);
}

#[test]
fn a_synced_lane_follows_a_change_of_tempo_and_a_free_lane_ignores_it() {
    let free =
        "lane2.on=true lane2.source=rline lane2.sample=true lane2.clock=free lane2.rate_hz=10";
    let mut player = Player::cv(&format!("{EVERY_STEP} {free}"));
    player.play(2 * STEP + STEP / 2);
    player.song.set_tempo(60.0);
    let take = player.record(BEAT);
    assert_eq!(take.jumps(1), [6_000, 12_000, 21_000, 33_000]);
    assert_eq!(take.jumps(2), (1..=8).map(|step| step * 4_800).collect::<Vec<_>>());
}

#[test]
fn a_count_in_plays_and_leaves_the_first_bar_unchanged() {
    let mut counted_in = Player::cv(BUSY);
    counted_in.song.sample = -(2 * BAR as i64) - 123;
    let count_in = counted_in.record(2 * BAR + 123);
    assert!(count_in.jumps(3).len() > 4 && count_in.note_starts().len() > 4);

    let (after, direct) = (counted_in.record(BAR), Player::cv(BUSY).record(BAR));
    for lane in 1..=4 {
        assert_close(&[after.value(lane)], &[direct.value(lane)], 1e-6, "the first bar");
    }
}

#[test]
fn while_stopped_audio_passes_and_lanes_run_and_play_returns_to_the_song() {
    let settings = format!("{EVERY_STEP} lane1.midi.send=note");
    let rolling = Player::cv(&settings).record(2 * BAR);

    let mut player = Player::cv(&settings);
    player.record(BAR);
    player.song.playing = false;
    let stopped = player.record(BAR);
    let ran_on = [&rolling.channels[0][BAR..], &rolling.value(1)[BAR..]];
    assert_close(&[&stopped.channels[0][..], stopped.value(1)], &ran_on, 1e-6, "stopped");
    assert!(stopped.note_starts().is_empty());
    assert!(stopped.gate(1).iter().all(|gate| *gate == 0.0));

    player.song.playing = true;
    let resumed = player.record(BAR);
    assert_close(&[resumed.value(1)], &ran_on[1..], 1e-6, "on play");
}

#[test]
fn without_any_transport_audio_passes_and_lanes_run() {
    let mut player = Player::cv(EVERY_STEP);
    for _ in 0..BAR / 500 {
        player.process(&Block::new(500, None));
    }
    assert_eq!(player.take.jumps(1).len(), 15);
    assert!(player.take.channels[0].iter().any(|sample| sample.abs() > 0.1));
}

#[test]
fn a_held_lane_stands_still_though_automation_splits_the_blocks() {
    let mut player = Player::cv("lane1.source=rline stopped=hold");
    (player.song.sample, player.song.playing) = (1000, false);
    for mix in ["10 %", "20 %", "30 %"] {
        let automation = player.plugin.automation(300, "mix", mix);
        player.play_with(512, &events(&[&automation]));
    }
    assert!(player.take.jumps(1).is_empty());
}
