//! Controller messages neither flood a device nor leave it short of the value.

use crate::support::*;

const CC: u8 = 0xb0;

fn seven_bits(value: f32) -> u8 {
    (value * 127.0).round() as u8
}

#[test]
fn a_stepped_lane_sends_only_its_changes_each_on_its_sample() {
    let take = Player::cv("lane1.midi.send=cc lane1.move=0 lane1.levels=5").record(16 * BAR);
    let sent = take.messages(CC);
    let frames: Vec<_> = sent.iter().map(|cc| cc.frame).collect();
    assert!(frames.len() > 10);
    assert_eq!(frames, [vec![0], take.jumps(1)].concat());
    for cc in sent {
        assert_eq!(cc.bytes[2], seven_bits(take.value(1)[cc.frame]));
    }
}

#[test]
fn a_moving_lane_keeps_to_the_cap() {
    let words = "lane1.source=rline lane1.midi.send=cc lane1.division=1/32 midi.max_rate_hz=50";
    let sent = Player::cv(words).record(5 * BAR).messages(CC);
    assert!((400..=501).contains(&sent.len()), "{} in ten seconds", sent.len());
    assert!(sent.windows(2).all(|pair| pair[0].bytes != pair[1].bytes));
}

#[test]
fn a_glide_arrives_at_0_and_at_127_under_a_low_cap() {
    let words = "lane1.source=rline lane1.sample=true lane1.division=1/4 lane1.levels=2 \
                 lane1.move=0.4 lane1.midi.send=cc midi.max_rate_hz=13";
    let take = Player::cv(words).record(8 * BAR);
    let sent = take.messages(CC);
    let gate = take.gate(1);
    let hold_ends = (0..gate.len() - 1).filter(|&frame| gate[frame] < gate[frame + 1]);
    let arrived = |frame: usize| {
        let last = sent.iter().rfind(|cc| cc.frame <= frame).unwrap();
        assert_eq!(last.bytes[2], seven_bits(take.value(1)[frame]), "frame {frame}");
        last.bytes[2]
    };
    let ends: Vec<u8> = hold_ends.map(arrived).collect();
    assert!(ends.contains(&0) && ends.contains(&127));
}

#[test]
fn the_present_value_is_sent_again_on_play_and_on_a_seek() {
    let mut player = Player::cv("lane1.midi.send=cc lane1.min=0.25 lane1.max=0.25");
    let resent = player.record(BEAT).midi;
    assert_eq!(resent.len(), 1);
    assert_eq!((resent[0].frame, resent[0].bytes[2]), (0, 32));

    player.song.playing = false;
    assert_eq!(player.record(BEAT).midi, []);
    player.song.playing = true;
    assert_eq!(player.record(BEAT).midi, resent);
    player.song.sample = 7 * BAR as i64;
    assert_eq!(player.record(BEAT).midi, resent);
}

#[test]
fn a_lane_lifts_a_pedal_that_it_leaves() {
    let ways =
        [("bypass", "on"), ("lane1.on", "off"), ("lane1.midi.send", "off"), ("lane1.midi.cc", "1")];
    for (pedal, (key, typed)) in
        [64, 66, 67, 69].into_iter().flat_map(|cc| ways.map(|way| (cc, way)))
    {
        let mut player =
            Player::cv(&format!("lane1.midi.send=cc lane1.midi.cc={pedal} lane1.min=1"));
        player.play(512);
        player.change(key, typed);
        let of_pedal = player.take.midi.iter().filter(|sent| sent.bytes[1] == pedal);
        let levels = Vec::from_iter(of_pedal.map(|sent| (sent.frame, sent.bytes[2])));
        assert_eq!(levels, [(0, 127), (512, 0)], "{key}");
    }
}
