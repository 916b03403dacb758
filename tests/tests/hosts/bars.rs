//! Lanes follow the host's bars, and play their edits, as a render does.

use clack_host::events::event_types::TransportEvent;
use clack_host::utils::FixedPoint;
use fermata_tests::clap::{Block, Layout, Song, State};
use fermata_tests::vst3;
use serde_json::json;

use crate::support::*;

pub const FOLLOWING: &str = "lane1.follow_bars=on lane1.move=0.3 lane1.midi.send=note \
    lane1.edits=[{from=1,to=2,value=0.9},{from=4,to=6.5,seed=5,vary=0.5},{from=7,shift=-7}]";

fn song(meters: &[(u16, u16)]) -> Song {
    let mut song = Song::new(RATE, TEMPO);
    song.meters = meters.to_vec();
    song
}

#[test]
fn both_formats_play_seven_eight_as_rendered_in_blocks_that_cross_the_bar_lines() {
    let render = Render::new(&patch(FOLLOWING), 2, 3 * BAR, RATE).with("--meter", "7/8");
    let (rendered, _) = render.everything();
    let (in_four, _) = Render::new(&patch(FOLLOWING), 2, 3 * BAR, RATE).everything();
    assert!(largest_difference(rendered.value(1), in_four.value(1)) > 0.3);

    let mut clap = Player::cv(FOLLOWING);
    clap.song = song(&[(7, 8)]);
    assert_close(&clap.record(3 * BAR).channels, &rendered.channels, 1e-6, "CLAP");
    let vst3 = Track::playing(Layout::Cv, FOLLOWING);
    vst3.run(|deck| deck.song = song(&[(7, 8)]));
    assert_close(&vst3.record(3 * BAR).channels, &rendered.channels, 1e-6, "VST3");
}

#[test]
fn after_one_odd_bar_both_formats_are_on_the_beat_again() {
    let keys = "lane1.follow_bars=on";
    let plain = Player::cv("").record(4 * BAR);
    let odd = [(4, 4), (7, 8), (4, 4)];
    let mut clap = Player::cv(keys);
    clap.song = song(&odd);
    let vst3 = Track::playing(Layout::Cv, keys);
    vst3.run(move |deck| deck.song = song(&odd));
    for take in [clap.record(3 * BAR), vst3.record(3 * BAR)] {
        let third_bar = &take.value(1)[2 * BAR - BEAT / 2..];
        assert_eq!(largest_difference(third_bar, &plain.value(1)[2 * BAR..]), 0.0);
    }
}

#[test]
fn bar_starts_that_cannot_be_true_are_taken_as_missing_but_one_slip_is_forgiven() {
    let heard = |meters: &[(u16, u16)], said_start: fn(usize, &TransportEvent) -> Option<i64>| {
        let mut player = Player::cv("lane1.follow_bars=on");
        player.song = song(meters);
        for block in 0..1500 {
            let mut report = player.song.advance(500);
            report.bar_start =
                said_start(block, &report).map_or(report.bar_start, FixedPoint::from_int);
            player.process(&Block::new(500, report));
        }
        player.take.value(1).to_vec()
    };
    for meter in [(3, 4), (5, 4)] {
        let as_ardour = heard(&[meter], |_, report| Some(4 * i64::from(report.bar_number + 1)));
        assert!(as_ardour == heard(&[meter], |_, _| None), "{meter:?}");
    }
    let odd = [(7, 8), (4, 4)];
    assert!(heard(&odd, |block, _| (block % 100 == 99).then_some(-40)) == heard(&odd, |_, _| None));
}

/// Lane 1 with `follow_bars`, in a CLAP and a VST3 host that each change their report of the bar.
fn heard_in_both(block: usize, alter: fn(&mut TransportEvent)) -> [Vec<f32>; 2] {
    let keys = "lane1.follow_bars=on lane1.move=0.3";
    let mut clap = Player::cv(keys);
    for _ in 0..2 * BAR / block {
        let mut report = clap.song.advance(block);
        alter(&mut report);
        clap.process(&Block::new(block, report));
    }
    let track = Track::playing(Layout::Cv, keys);
    track.run(move |deck| {
        for _ in 0..2 * BAR / block {
            let mut report = deck.song.report(0);
            alter(&mut report);
            deck.play_block(vst3::Block {
                frames: block,
                transport: Some(report),
                ..Default::default()
            });
        }
    });
    [clap.take.value(1).to_vec(), track.record(0).value(1).to_vec()]
}

#[test]
fn a_bar_start_that_moves_with_the_position_is_not_believed() {
    fn beats(report: &TransportEvent) -> f64 {
        report.song_pos_beats.to_float()
    }
    let alterations: [fn(&mut TransportEvent); 3] = [
        |report| report.bar_start = report.song_pos_beats,
        // The position less the bar's whole beats.
        |report| {
            report.bar_start = report.bar_start + FixedPoint::from_float(beats(report).fract())
        },
        // The distance into the bar.
        |report| report.bar_start = FixedPoint::from_float(beats(report) % 4.0),
    ];
    for block in [16, 500, 4000] {
        let right = heard_in_both(block, |_| {});
        for (place, alter) in alterations.into_iter().enumerate() {
            assert_close(
                &heard_in_both(block, alter),
                &right,
                1e-6,
                &format!("{place} in {block}s"),
            );
        }
    }
}

#[test]
fn a_bar_that_is_cut_short_is_believed_at_once() {
    // The second bar begins after a beat and a half, in the same meter.
    let cut_short = heard_in_both(500, |report| {
        let beats = report.song_pos_beats.to_float() + 1e-6;
        if beats >= 1.5 {
            report.bar_start = FixedPoint::from_float(1.5 + 4.0 * ((beats - 1.5) / 4.0).floor());
            report.bar_number = 1 + ((beats - 1.5) / 4.0) as i32;
        }
    });
    // A start of 1.5 is nearest to that of the first bar, so the lane plays that bar again.
    for (heard, plain) in cut_short.iter().zip(heard_in_both(500, |_| {})) {
        assert_close(&[&heard[3 * BEAT / 2..]], &[&plain[..2 * BAR - 3 * BEAT / 2]], 1e-6, "cut");
    }
}

#[test]
fn a_bad_edit_in_a_song_is_dropped_alone() {
    let mut whole = Player::cv(FOLLOWING);
    let mut state = State::parse(&whole.plugin.save());
    let mut edits = state.field("lane1.edits").as_array().unwrap().clone();
    edits.insert(1, json!({ "from": 0, "to": 3, "value": 0.1 }));
    edits.insert(0, json!({ "from": 3.5, "to": 3, "value": 0.1 }));
    state.set_field("lane1.edits", edits.into());
    let mut damaged = Player::cv("");
    assert!(damaged.plugin.load(&state.bytes()));
    assert_eq!(State::parse(&damaged.plugin.save()), State::parse(&whole.plugin.save()));
    assert!(damaged.record(2 * BAR).value(1) == whole.record(2 * BAR).value(1));
}

#[test]
fn an_edit_with_bad_holds_in_a_song_is_dropped_alone() {
    let mut whole =
        Player::cv("lane1.edits=[{from=0,to=2,holds=[[0,0.25],[1,0.75]]},{from=6,value=1}]");
    let mut state = State::parse(&whole.plugin.save());
    let mut edits = state.field("lane1.edits").as_array().unwrap().clone();
    // With the two good holds, these are one too many.
    let too_many = Vec::from_iter((0..2047).map(|index| [f64::from(index) / 1024.0, 0.5]));
    for holds in [json!([[1, 0], [0, 1]]), json!([[2, 0]]), json!([[0, "loud"]]), json!(too_many)] {
        edits.insert(1, json!({ "from": 3, "to": 5, "holds": holds }));
    }
    state.set_field("lane1.edits", edits.into());
    let mut damaged = Player::cv("");
    assert!(damaged.plugin.load(&state.bytes()));
    assert_eq!(State::parse(&damaged.plugin.save()), State::parse(&whole.plugin.save()));
    let (heard, expected) = (damaged.record(2 * BAR), whole.record(2 * BAR));
    assert!(heard.value(1) == expected.value(1));
    assert_eq!([0, BEAT].map(|sample| heard.value(1)[sample]), [0.25, 0.75]);
}

/// Ardour, for one, stores automation by a parameter's place.
#[test]
fn parameters_that_were_added_come_after_every_released_one() {
    let released = include_str!("../../releases/0.1.0/interface.txt").lines();
    let released = released.filter_map(|line| line.split_once(": ID ")?.1.split_once(';'));
    let released: Vec<u32> = released.map(|(id, _)| id.parse().unwrap()).collect();
    let clap = Player::cv("").plugin.parameters();
    assert!(clap.len() > released.len());
    assert!(clap.iter().map(|one| one.id.get()).take(released.len()).eq(released.clone()));

    let ids = vst3::Instance::new(Layout::Stereo).parameters().into_iter().map(|one| one.id);
    assert_eq!(Vec::from_iter(ids.take(released.len())), released);
}
