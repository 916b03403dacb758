//! No note hangs.

use fermata_tests::clap::{Block, Instance, Layout};

use crate::support::*;

/// One note that lasts for bars.
const LONG_NOTE: &str = "lane1.source=rline lane1.sample=true lane1.division=4/1 \
                         lane1.midi.send=note lane1.midi.gate=0.9";

/// Fails unless the note that is sounding ends as a result of `act`.
#[track_caller]
fn assert_it_ends_the_note(act: impl FnOnce(Player) -> Player) {
    let mut player = Player::new(Layout::Stereo, LONG_NOTE);
    let [status, key, _] = player.record(BEAT).midi.last().unwrap().bytes;
    assert_eq!(status, 0x90);

    let after = act(player).record(512);
    let first = after.midi.first().map(|sent| &sent.bytes[..2]);
    assert_eq!(first, Some(&[0x80, key][..]));
}

#[test]
fn a_stop_a_seek_and_a_loop_end_the_note() {
    let moves: [fn(&mut Player); 3] = [
        |player| player.song.playing = false,
        |player| player.song.sample = 100 * BAR as i64,
        |player| player.song.cycle = Some(0..BEAT as i64 + 100),
    ];
    for act in moves {
        assert_it_ends_the_note(|mut player| {
            act(&mut player);
            player
        });
    }
}

#[test]
fn bypass_lane_off_and_another_channel_or_mode_end_the_note() {
    for (key, value) in [
        ("bypass", "on"),
        ("lane1.on", "off"),
        ("lane1.midi.channel", "5"),
        ("lane1.midi.send", "cc"),
        ("lane1.midi.send", "off"),
    ] {
        println!("{key} = {value}");
        assert_it_ends_the_note(|mut player| {
            player.change(key, value);
            player
        });
    }
}

#[test]
fn another_preset_ends_the_note() {
    assert_it_ends_the_note(|mut player| {
        assert!(player.plugin.load(&Instance::new(Layout::Stereo).save()));
        player
    });
}

#[test]
fn a_reset_and_a_restart_at_any_rate_end_the_note() {
    assert_it_ends_the_note(|mut player| {
        player.audio.reset();
        player
    });
    assert_it_ends_the_note(|player| player.restart(RATE));
    assert_it_ends_the_note(|player| player.restart(96_000.0));
}

#[test]
fn a_note_off_that_a_full_queue_refuses_is_sent_later() {
    for restarts in [false, true] {
        assert_it_ends_the_note(|mut player| {
            player.song.playing = false;
            if restarts {
                player = player.restart(96_000.0);
            }
            let full = Block { room: 0, ..Block::new(512, player.song.report(0)) };
            (0..3).for_each(|_| player.process(&full));
            player
        });
    }
}
