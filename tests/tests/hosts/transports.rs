//! Hosts whose word about the transport cannot be taken as it stands, in both formats.

use clack_host::events::event_types::{TransportEvent, TransportFlags};
use fermata_tests::clap::{self, Layout};
use fermata_tests::vst3;

use crate::support::*;

const NOTES: &str = "lane1.source=rline lane1.sample=true lane1.division=1/16 lane1.midi.send=note \
                     lane2.on=true lane2.source=rline lane2.clock=free lane2.rate_hz=9";

/// What the CLAP and the VST3 play in two beats, with each block's transport altered.
fn play(block: usize, is_offline: bool, alter: fn(&mut TransportEvent)) -> [Take; 2] {
    let mut player = Player::cv(NOTES);
    player.plugin.set_offline(is_offline);
    let mut track = Track::with(Layout::Cv, NOTES);
    track.plugin.is_offline = is_offline;
    track.start(RATE);
    for start in (0..2 * BEAT).step_by(block) {
        let frames = block.min(2 * BEAT - start);
        let mut transport = player.song.advance(frames);
        alter(&mut transport);
        player.process(&clap::Block::new(frames, transport));
        let block = vst3::Block { frames, transport: Some(transport), ..vst3::Block::default() };
        track.run(|deck| deck.play_block(block));
    }
    [player.take, track.record(0)]
}

#[test]
fn a_position_that_never_advances_is_soon_left_behind() {
    let faults: [fn(&mut TransportEvent); 3] = [
        |said| (said.song_pos_beats, said.song_pos_seconds) = Default::default(),
        |said| said.song_pos_seconds = Default::default(),
        |said| {
            said.song_pos_seconds = Default::default();
            said.flags = TransportFlags::IS_PLAYING | TransportFlags::HAS_SECONDS_TIMELINE;
        },
    ];
    let expected = Player::cv(NOTES).record(2 * BEAT);
    for (block, fault) in [64, 1000].into_iter().flat_map(|block| faults.map(|one| (block, one))) {
        for take in play(block, false, fault) {
            let settled = |take: &Take| [1, 2].map(|lane| take.value(lane)[2 * block..].to_vec());
            assert_close(&settled(&take), &settled(&expected), 1e-6, "the lanes");
            let later = take.note_starts().into_iter().filter(|frame| *frame > 2 * block);
            assert_eq!(Vec::from_iter(later), expected.note_starts()[1..]);
        }
    }
}

#[test]
fn a_loop_exactly_one_block_long_is_no_stuck_position() {
    let mut player = Player::cv(NOTES);
    player.song.cycle = Some(0..2000);
    player.play_in(20_000, || 2000);
    assert_eq!(player.take.value(2)[..2000], player.take.value(2)[18_000..]);
}

#[test]
fn a_bounce_plays_straight_through_a_loop_that_is_still_flagged() {
    let flag_the_first_beat = |said: &mut TransportEvent| {
        let mut song = clap::Song::new(RATE, TEMPO);
        song.cycle = Some(0..BEAT as i64);
        let (song_pos_beats, song_pos_seconds) = (said.song_pos_beats, said.song_pos_seconds);
        *said = TransportEvent { song_pos_beats, song_pos_seconds, ..song.report(0) };
    };
    let expected = Player::cv(NOTES).record(2 * BEAT);
    for take in play(1777, true, flag_the_first_beat) {
        take.assert_same(&expected, "the bounce");
    }
}
