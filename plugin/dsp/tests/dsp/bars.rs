//! `follow_bars`: every bar begins as a 4/4 bar would.

use fermata_dsp::settings::Edit;
use fermata_dsp::{Bars, Meter, Settings};

use crate::rig::{Rig, STEP, Take, jumps, largest_gap, patch};

const BEAT: usize = 4 * STEP;
const NOTE_ON: u8 = 0x90;

/// Plays bars of these meters, telling the engine each one's start as a host does.
fn play(settings: &Settings, meters: &[(u8, u8)]) -> Take {
    let (mut rig, mut start) = (Rig::new(settings), 0.0);
    for &(count, unit) in meters {
        let meter = Meter::new(count.into(), unit.into()).unwrap();
        rig.bars = Bars::through(meter, start, None);
        rig.play((meter.bar_beats() * BEAT as f64) as usize);
        start += meter.bar_beats();
    }
    rig.cut()
}

#[test]
fn each_bar_plays_what_the_formula_says() {
    let meters = [(4, 4), (7, 8), (4, 4), (3, 4), (3, 4), (5, 4), (5, 4), (4, 4), (9, 8)];
    // The beat that the lane reads at the start of each of those bars. For a bar that starts at
    // beat B and is L beats long, that is floor(B / L + 0.5) · 4 · ceil(L / 4).
    let read_from = [0, 4, 8, 16, 20, 32, 40, 28, 56];
    for lane in ["sm lane1.move=0.5 lane1.swing=0.2", "rline lane1.division=1/4d", "bd"] {
        let plain = Rig::new(&patch(&format!("lane1.source={lane}"))).play(62 * BEAT).cut();
        let followed = play(&patch(&format!("lane1.source={lane} lane1.follow_bars=on")), &meters);
        let mut rest = &followed.values[0][..];
        for ((count, unit), beat) in meters.into_iter().zip(read_from) {
            let bar = rest.split_off(..4 * BEAT * usize::from(count) / usize::from(unit)).unwrap();
            let expected = &plain.values[0][beat * BEAT..][..bar.len()];
            assert!(largest_gap(bar, expected) < 1e-6, "{lane} at {beat}");
        }
    }
}

#[test]
fn it_changes_nothing_in_plain_four_four_or_off_the_synced_timeline() {
    for (lane, meter) in
        [("", (4, 4)), ("", (2, 2)), ("lane1.clock=free", (7, 8)), ("lane1.restart=play", (7, 8))]
    {
        let [off, on] = ["off", "on"].map(|switch| {
            let keys = format!("{lane} lane1.midi.send=note lane1.follow_bars={switch}");
            play(&patch(&keys), &[meter; 3])
        });
        assert!(off == on, "{lane} in {meter:?}");
    }
}

#[test]
fn notes_and_gates_stay_on_the_beats_of_every_bar() {
    let quarters = patch(
        "lane1.source=rline lane1.division=1/4 lane1.midi.send=note lane1.midi.gate=1 \
         lane1.follow_bars=on",
    );
    // The step back from 3/4 to 4/4 rereads beats, and the last beat of 7/8 is cut short.
    let take = play(&quarters, &[(3, 4), (3, 4), (3, 4), (4, 4), (7, 8), (7, 8), (4, 4)]);
    let halves = (0..=32).step_by(2).chain((33..=39).step_by(2)).chain((40..=46).step_by(2));
    let beats: Vec<_> = halves.map(|half| half * BEAT / 2).collect();
    assert_eq!(take.times(NOTE_ON), beats);
    let rises = jumps(&take.gates[0]).into_iter().filter(|&frame| take.gates[0][frame] == 1.0);
    assert_eq!(Vec::from_iter(rises), beats[1..]);
    assert_eq!(take.hanging_notes(), 1);
}

#[test]
fn edits_stay_in_the_songs_beats_and_a_shift_counts_whole_bars() {
    let mut settings = patch("lane1.follow_bars=on");
    let (mut pin, mut copy) = (Edit::new(7.0, 8.0), Edit::new(10.5, 17.5));
    (pin.value, copy.shift) = (Some(1.0), -10.5);
    [pin, copy].into_iter().for_each(|edit| settings.edits.insert(0, edit).unwrap());
    let played = &play(&settings, &[(7, 8); 5]).values[0];
    let pinned = (0..played.len()).filter(|&frame| played[frame] == 1.0);
    assert!(pinned.eq(7 * BEAT..8 * BEAT));
    assert!(played[21 * BEAT / 2..] == played[..7 * BEAT]);
}

#[test]
fn a_bar_start_that_is_rounded_or_senseless_is_made_good() {
    let meter = Meter::new(7.0, 8.0).unwrap();
    let exact = Bars::through(meter, 11.5, Some(3));
    assert_eq!((exact.start_beats(3.0), exact.bar_at(15.0)), (11.5, 4.0));
    assert_eq!(Bars::through(meter, 11.500_04, Some(3)), exact);
    assert_eq!(Bars::through(meter, 15.0, Some(4)), exact);
    assert_eq!(Bars::through(meter, 15.0, Some(0)), exact);
    for start in [f64::NAN, f64::INFINITY, -1e300] {
        assert_eq!(Bars::through(meter, start, None), Bars::from(meter));
    }
}

#[test]
fn a_meter_that_changes_in_the_middle_of_a_bar_begins_a_new_one() {
    let after_a_pickup = Bars::default().changed_at(1.0, Meter::new(3.0, 4.0).unwrap());
    assert_eq!([1.0, 2.0].map(|bar| after_a_pickup.start_beats(bar)), [1.0, 4.0]);
}
