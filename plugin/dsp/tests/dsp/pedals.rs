//! The pedals hold the keys that a lane follows, as a piano's do.

use std::collections::BTreeSet;
use std::ops::Range;

use fermata_dsp::MidiEvent;

use crate::rig::{Rig, STEP, Take, edited, patch};

const BEAT: usize = 4 * STEP;
const NOTES: &str =
    "midi.thru=off lane1.midi.send=note lane1.source=rline lane1.sample=on lane1.midi.gate=1";
const CHORD: &str = "lane1.midi.follow=chord";
const C_MAJOR: &[u8] = &[60, 64, 67];
const D_MINOR: &[u8] = &[62, 65, 69];
const SUSTAIN: u8 = 64;
const SOSTENUTO: u8 = 66;

/// Presses `keys` on the first beat of `beats`, and lifts them at the end.
fn keys(keys: &[u8], beats: Range<usize>) -> Vec<MidiEvent> {
    let event = |beat, status, key| MidiEvent { timing: beat * BEAT, bytes: [status, key, 64] };
    keys.iter()
        .flat_map(|&key| [event(beats.start, 0x90, key), event(beats.end, 0x80, key)])
        .collect()
}

fn control(beat: usize, number: u8, value: u8) -> Vec<MidiEvent> {
    vec![MidiEvent { timing: beat * BEAT, bytes: [0xB0, number, value] }]
}

/// The two values lie either side of the point at which a pedal counts as down.
fn pedal(number: u8, beats: Range<usize>) -> Vec<MidiEvent> {
    [control(beats.start, number, 64), control(beats.end, number, 63)].concat()
}

fn rig(assignments: &str, playing: &[Vec<MidiEvent>]) -> Rig {
    let mut rig = Rig::new(&patch(&format!("{NOTES} {assignments}")));
    rig.incoming = playing.concat();
    rig.incoming.sort_by_key(|event| event.timing);
    rig
}

fn play(playing: &[Vec<MidiEvent>]) -> Take {
    rig(CHORD, playing).play(32 * BEAT).cut()
}

fn last_note_beat(take: &Take) -> f64 {
    assert_eq!(take.hanging_notes(), 0);
    *take.times(0x90).last().unwrap() as f64 / BEAT as f64
}

fn pitch_classes(take: &Take, beats: Range<usize>) -> Vec<u8> {
    let notes = take.messages(0x90).into_iter();
    let within = notes.filter(|note| beats.contains(&(note.timing / BEAT)));
    Vec::from_iter(BTreeSet::from_iter(within.map(|note| note.bytes[1] % 12)))
}

#[test]
fn a_chord_under_the_pedal_plays_as_if_its_keys_were_still_down() {
    let by_hand = play(&[keys(C_MAJOR, 0..8)]);
    assert_eq!(last_note_beat(&by_hand), 7.75);
    assert!(play(&[keys(C_MAJOR, 0..2), pedal(SUSTAIN, 1..8)]) == by_hand);
    assert!(play(&[pedal(SUSTAIN, 0..8), keys(C_MAJOR, 0..1)]) == by_hand, "the pedal came first");
    assert!(play(&[keys(C_MAJOR, 0..8), pedal(SUSTAIN, 1..3)]) == by_hand, "the keys outlast it");
    let struck_again = [keys(C_MAJOR, 0..2), keys(C_MAJOR, 3..8), pedal(SUSTAIN, 1..4)];
    assert!(play(&struck_again) == by_hand);
}

#[test]
fn a_pedal_does_not_bring_back_keys_that_were_already_up() {
    assert_eq!(last_note_beat(&play(&[keys(C_MAJOR, 0..2), pedal(SUSTAIN, 3..8)])), 1.75);
}

#[test]
fn a_second_chord_joins_the_first_until_the_pedal_is_changed() {
    let take = play(&[
        keys(C_MAJOR, 0..2),
        keys(D_MINOR, 8..21),
        pedal(SUSTAIN, 1..20),
        pedal(SUSTAIN, 20..30),
    ]);
    assert_eq!(pitch_classes(&take, 0..8), [0, 4, 7]);
    assert_eq!(pitch_classes(&take, 8..20), [0, 2, 4, 5, 7, 9]);
    assert_eq!(pitch_classes(&take, 20..30), [2, 5, 9]);
    assert_eq!(last_note_beat(&take), 29.75);
}

#[test]
fn the_sostenuto_pedal_holds_only_the_keys_that_were_down_when_it_was_pressed() {
    let pressed_further = control(5, SOSTENUTO, 127);
    let take =
        play(&[keys(C_MAJOR, 0..2), pedal(SOSTENUTO, 1..16), keys(D_MINOR, 4..6), pressed_further]);
    assert!(take == play(&[keys(C_MAJOR, 0..16), keys(D_MINOR, 4..6)]));
}

#[test]
fn a_pedal_holds_only_its_own_channel_and_the_soft_pedal_holds_nothing() {
    let on_channel_2 = |mut events: Vec<MidiEvent>| {
        events.iter_mut().for_each(|event| event.bytes[0] |= 1);
        events
    };
    let take = play(&[
        keys(C_MAJOR, 0..2),
        pedal(67, 0..20),
        on_channel_2([keys(D_MINOR, 0..2), pedal(SUSTAIN, 1..8)].concat()),
        control(4, SUSTAIN, 0),
    ]);
    assert!(take == play(&[keys(C_MAJOR, 0..2), keys(D_MINOR, 0..8)]));
}

#[test]
fn the_pedal_keeps_a_lane_that_restarts_on_notes_playing_while_the_song_is_stopped() {
    for mode in ["stopped=run", "stopped=hold", "lane1.midi.follow=key", CHORD] {
        let stopped = |playing: &[Vec<MidiEvent>]| {
            rig(&format!("lane1.restart=note {mode}"), playing).stop(10 * BEAT).cut()
        };
        let take = stopped(&[keys(C_MAJOR, 0..2), pedal(SUSTAIN, 1..8)]);
        assert_eq!(last_note_beat(&take), 7.75, "{mode}");
        assert!(take == stopped(&[keys(C_MAJOR, 0..8)]), "{mode}: a pedal restarts nothing");
    }
}

#[test]
fn a_panic_ends_a_chord_under_the_pedal() {
    const ALL_SOUND_OFF: u8 = 120;
    const RESET_ALL_CONTROLLERS: u8 = 121;
    const ALL_NOTES_OFF: u8 = 123;
    // Only a reset of the controllers lifts the pedal, so after the others it holds the next chord.
    for (panic, end) in [(ALL_SOUND_OFF, 12), (ALL_NOTES_OFF, 12), (RESET_ALL_CONTROLLERS, 7)] {
        let take = play(&[
            keys(C_MAJOR, 0..2),
            pedal(SUSTAIN, 1..12),
            pedal(SOSTENUTO, 1..12),
            control(4, panic, 0),
            keys(D_MINOR, 6..7),
        ]);
        assert!(take == play(&[keys(C_MAJOR, 0..4), keys(D_MINOR, 6..end)]), "{panic}");
    }
}

#[test]
fn a_reset_lifts_the_pedal() {
    let mut rig = rig(CHORD, &[keys(C_MAJOR, 0..2), control(1, SUSTAIN, 127), keys(D_MINOR, 6..7)]);
    rig.play(4 * BEAT).engine.reset();
    let take = rig.play(8 * BEAT).cut();
    assert_eq!((take.times(0x90).len(), last_note_beat(&take)), (4 * 4 + 4, 6.75));
}

#[test]
fn the_pedal_is_followed_during_bypass() {
    let playing =
        [keys(C_MAJOR, 0..2), pedal(SUSTAIN, 0..5), keys(D_MINOR, 6..7), pedal(SUSTAIN, 6..16)];
    let (mut rig, settings) = (rig(CHORD, &playing), patch(&format!("{NOTES} {CHORD}")));
    rig.play(4 * BEAT).engine.set(&edited(settings, "bypass=on"));
    rig.play(4 * BEAT).engine.set(&settings);
    let take = rig.play(12 * BEAT).cut();
    assert_eq!((pitch_classes(&take, 8..20), last_note_beat(&take)), (vec![2, 5, 9], 15.75));
}
