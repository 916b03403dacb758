//! Loops, seeks and changes of tempo that fall inside a block.

use clack_host::events::event_types::TransportFlags;
use clack_host::prelude::EventBuffer;
use fermata_tests::clap::{Block, Song};

use crate::support::*;

const NOTES: &str = "lane1.source=rline lane1.sample=true lane1.division=1/16 lane1.midi.send=note";
const PASSES: usize = 12;

/// Loops the second beat in blocks that never fit it. `jitter` is the error in each reported
/// position, and `automated` has the wrapper cut every block in three.
fn play_loop(wrap: Wrap, automated: bool, mut jitter: impl FnMut() -> i64) -> Take {
    let mut player = Player::cv(NOTES);
    player.song.sample = BEAT as i64;
    player.song.cycle = Some(BEAT as i64..2 * BEAT as i64);
    let mut first = true;
    while player.take.frames() < PASSES * BEAT - STEP / 2 {
        let mut frames = 1_777.min(PASSES * BEAT - STEP / 2 - player.take.frames());
        let mut events = EventBuffer::new();
        match (wrap, player.song.wrap_within(frames)) {
            (Wrap::Split, Some(at)) => frames = at,
            (Wrap::Event, Some(at)) => {
                let mut wrapped = player.song.clone();
                wrapped.advance(at);
                events.push(&wrapped.report(at));
            }
            _ => {}
        }
        if automated {
            for at in [frames / 3, frames - frames / 4 - 1] {
                events.push(&player.plugin.automation(at, "mix", "100 %"));
            }
            events.sort();
        }
        let mut reported = player.song.clone();
        reported.sample += if first { 0 } else { jitter() };
        player.song.advance(frames);
        player.process(&Block::new(frames, reported.report(0)).with(&events));
        first = false;
    }
    player.take
}

#[test]
fn every_pass_of_a_loop_is_the_same_however_the_host_wraps_it() {
    let expected = play_loop(Wrap::Split, false, || 0);
    let steps: Vec<_> = (0..4 * PASSES).map(|step| step * STEP).collect();
    assert_eq!(expected.note_starts(), steps);
    assert_eq!(expected.value(1)[..BEAT], expected.value(1)[9 * BEAT..10 * BEAT]);

    for wrap in [Wrap::Split, Wrap::Event, Wrap::Silent] {
        for automated in [false, true] {
            let what = format!("{wrap:?}, automated: {automated}");
            play_loop(wrap, automated, || 0).assert_same(&expected, &what);
        }
    }
}

#[test]
fn a_loop_wrap_fires_the_first_note_once_under_a_sample_of_jitter() {
    for wrap in [Wrap::Split, Wrap::Event, Wrap::Silent] {
        for seed in 0..4 {
            let mut random = fastrand::Rng::with_seed(seed);
            let starts = play_loop(wrap, seed % 2 == 1, || random.i64(-1..=1)).note_starts();
            let is_on_its_step = |(step, at): (usize, &usize)| at.abs_diff(step * STEP) <= 2;
            assert!(
                starts.len() == 4 * PASSES && starts.iter().enumerate().all(is_on_its_step),
                "{wrap:?}, seed {seed}: {starts:?}"
            );
        }
    }
}

/// Does something to the transport at frame 1000 of a block, and compares telling the plugin by
/// an event with ending the block there.
fn assert_an_event_equals_a_split(what: &str, act: fn(&mut Song)) {
    let (mut split, mut told) = (Player::cv(BUSY), Player::cv(BUSY));
    split.play(BEAT + 1000);
    act(&mut split.song);
    split.play(3000 + BEAT);

    told.play(BEAT);
    let transport = told.song.advance(1000);
    act(&mut told.song);
    let (event, later) = (told.song.report(1000), told.plugin.automation(2500, "mix", "100 %"));
    told.song.advance(3000);
    told.process(&Block::new(4000, transport).with(&events(&[&event, &later])));
    told.play(BEAT);

    assert_close(&told.take.channels, &split.take.channels, 1e-6, what);
    assert_eq!(told.take.midi, split.take.midi, "{what}");
}

#[test]
fn a_transport_event_inside_a_block_takes_effect_at_its_own_position() {
    assert_an_event_equals_a_split("a change of tempo", |song| song.set_tempo(171.0));
    assert_an_event_equals_a_split("a seek", |song| song.sample = 987_654);
    assert_an_event_equals_a_split("a stop", |song| song.playing = false);
    assert_an_event_equals_a_split("no change", |_| {});
}

#[test]
fn automation_does_not_rewind_a_host_that_gives_no_tempo() {
    let play = |automated: bool| {
        let mut player = Player::cv("lane1.source=rline lane1.clock=free lane1.rate_hz=20");
        let automation = events(&[&player.plugin.automation(600, "mix", "100 %")]);
        for _ in 0..20 {
            let mut transport = player.song.advance(1000);
            transport.flags = TransportFlags::IS_PLAYING | TransportFlags::HAS_SECONDS_TIMELINE;
            let block = Block::new(1000, transport);
            player.process(&if automated { block.with(&automation) } else { block });
        }
        player.take
    };
    assert_close(&[play(true).value(1)], &[play(false).value(1)], 1e-6, "the lane");
}
