//! Notes that follow the keys, and accents.

use std::collections::BTreeSet;

use fermata_dsp::MidiEvent;

use crate::rig::{Rig, STEP, Take, patch};

const NOTES: &str = "midi.thru=off lane1.midi.send=note lane1.source=rline lane1.sample=on lane1.midi.gate=1 lane1.cv=pitch";

fn key(timing: usize, key: u8, is_down: bool) -> MidiEvent {
    MidiEvent { timing, bytes: [if is_down { 0x93 } else { 0x83 }, key, 64] }
}

fn play(keys: &str, incoming: &[MidiEvent], steps: usize) -> Take {
    let mut rig = Rig::new(&patch(&format!("{NOTES} {keys}")));
    rig.incoming = incoming.to_vec();
    rig.play(steps * STEP).cut()
}

fn pitches(take: &Take) -> Vec<u8> {
    let notes = take.messages(0x90);
    for note in &notes {
        let volts = (f32::from(note.bytes[1]) - 60.0) / 120.0;
        assert_eq!(take.values[0][note.timing], volts, "the pitch CV plays the same note");
    }
    notes.iter().map(|note| note.bytes[1]).collect()
}

#[test]
fn the_last_key_moves_the_notes_within_the_scale() {
    let major: Vec<u8> =
        (0..128).filter(|note| [0, 2, 4, 5, 7, 9, 11].contains(&(note % 12))).collect();
    let degrees = |incoming: &[MidiEvent]| {
        let pitches = pitches(&play("lane1.midi.scale=major lane1.midi.follow=key", incoming, 24));
        Vec::from_iter(pitches.iter().map(|note| major.binary_search(note).unwrap() as i32))
    };
    let plain = degrees(&[]);
    for (played, by) in [(60, 0), (64, 2), (66, 3), (59, -1), (36, -14)] {
        let moved = degrees(&[key(0, 99, true), key(0, played, true), key(9, played, false)]);
        assert_eq!(moved, Vec::from_iter(plain.iter().map(|degree| degree + by)), "{played}");
    }
    for edge in [0, 127] {
        let classes = degrees(&[key(0, edge, true)]).into_iter().map(|degree| degree % 7);
        assert!(BTreeSet::from_iter(classes).len() > 4, "notes out of range fold back");
    }
}

#[test]
fn the_keys_that_are_down_are_the_scale_and_with_none_it_rests() {
    let (down, up) = (4 * STEP, 200 * STEP + 9);
    let incoming = [
        [38, 53, 81].map(|note| key(down, note, true)),
        [38, 53, 81].map(|note| key(up, note, false)),
    ];
    let take = play("lane1.midi.follow=chord", incoming.as_flattened(), 210);
    assert_eq!(Vec::from_iter(BTreeSet::from_iter(pitches(&take))), [62, 65, 69, 74, 77, 81, 86]);
    assert_eq!((take.midi[0].timing, take.midi[take.midi.len() - 1].timing), (down, up));
    assert!(take.hanging_notes() == 0 && take.gates[0][up..].iter().all(|&gate| gate == 0.0));
}

#[test]
fn a_note_ends_as_soon_as_it_leaves_the_chord_and_none_hangs() {
    let change = STEP + 1000;
    let take = play(
        "lane1.midi.follow=chord",
        &[key(0, 60, true), key(change, 62, true), key(change, 60, false)],
        3,
    );
    assert_eq!((take.times(0x90), take.times(0x80)), (vec![0, STEP, 2 * STEP], vec![STEP, change]));

    for follow in ["key", "chord"] {
        let mut rig = Rig::new(&patch(&format!(
            "{NOTES} lane1.midi.follow={follow} lane1.hold.shape=ratchet"
        )));
        rig.incoming = (0..200)
            .map(|turn| key(turn * 1733, 50 + (turn * 7 % 11) as u8, turn % 3 > 0))
            .collect();
        for position in (0..40).map(|turn| turn * 77_777 % 500_000) {
            rig.seek(position).play(9000);
        }
        let take = rig.stop(1).cut();
        assert!(take.messages(0x90).len() > 200 && take.hanging_notes() == 0);
    }
}

#[test]
fn accents_lie_below_the_velocity_and_repeat_with_a_loop() {
    let take = play("lane1.midi.accent=0.6 lane1.loop.steps=64", &[], 128);
    let velocities: Vec<_> = take.messages(0x90).iter().map(|note| note.bytes[2]).collect();
    let (least, most) = (velocities.iter().min().unwrap(), velocities.iter().max().unwrap());
    assert!(
        (40..45).contains(least)
            && (95..=100).contains(most)
            && velocities[..64] == velocities[64..]
    );
}
