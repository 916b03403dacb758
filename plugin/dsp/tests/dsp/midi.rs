//! Notes, gates, controllers and what passes through.

use fermata_dsp::settings::Scale;
use fermata_dsp::{Choice, MidiEvent, Pattern, Settings};

use crate::rig::{Rig, STEP, edited, jumps, patch};

const NOTE_OFF: u8 = 0x80;
const NOTE_ON: u8 = 0x90;
const CONTROL: u8 = 0xB0;

/// Notes on holds of two steps.
fn notes(more: &str) -> Settings {
    edited(patch("lane1.midi.send=note lane1.sm.min_hold=2 lane1.sm.max_hold=2"), more)
}

fn event(timing: usize, bytes: [u8; 3]) -> MidiEvent {
    MidiEvent { timing, bytes }
}

#[test]
fn each_hold_has_a_note_and_a_gate_that_last_their_part_of_it() {
    let settings =
        notes("lane1.midi.gate=0.25 lane1.midi.channel=3 lane1.midi.velocity=77 lane1.move=0.5");
    let take = Rig::new(&settings).play(4 * STEP).cut();
    let key = |step| settings.lanes[0].midi.note(Pattern::new(&settings, 0).held(step));
    let expected = [
        event(0, [0x92, key(0), 77]),
        event(3000, [0x82, key(0), 0]),
        event(12_000, [0x92, key(2), 77]),
        event(15_000, [0x82, key(2), 0]),
    ];
    assert_eq!(take.midi, expected);
    assert_eq!((take.gates[0][0], jumps(&take.gates[0])), (1.0, vec![3000, 12_000, 15_000]));
}

#[test]
fn a_full_gate_is_low_for_one_sample_and_an_empty_one_high_for_one() {
    let edges = |gate| jumps(&Rig::new(&notes(gate)).play(4 * STEP).cut().gates[0]);
    assert_eq!(edges("lane1.midi.gate=1"), [11_999, 12_000, 23_999]);
    assert_eq!(edges("lane1.midi.gate=0"), [1, 12_000, 12_001]);
}

#[test]
fn the_gate_dips_when_a_key_or_an_edit_begins_a_hold_while_it_is_high() {
    let mut rig = Rig::new(&notes("lane1.restart=note"));
    rig.incoming = vec![event(100, [0x95, 30, 90])];
    rig.play(200).engine.set(&notes("lane1.restart=note lane1.offset=2"));
    assert_eq!(jumps(&rig.play(100).cut().gates[0]), [100, 101, 200, 201]);
}

/// Each scale from D, as a musician would spell it.
const SCALES: [(&str, &str); 20] = [
    ("chromatic", "D D# E F F# G G# A A# B C C#"),
    ("major", "D E F# G A B C#"),
    ("minor", "D E F G A Bb C"),
    ("harmonic-minor", "D E F G A Bb C#"),
    ("melodic-minor", "D E F G A B C#"),
    ("dorian", "D E F G A B C"),
    ("phrygian", "D Eb F G A Bb C"),
    ("lydian", "D E F# G# A B C#"),
    ("mixolydian", "D E F# G A B C"),
    ("locrian", "D Eb F G Ab Bb C"),
    ("major-pentatonic", "D E F# A B"),
    ("minor-pentatonic", "D F G A C"),
    ("blues", "D F G Ab A C"),
    ("whole-tone", "D E F# G# A# C"),
    ("diminished", "D E F G Ab Bb B C#"),
    ("hirajoshi", "D E F A Bb"),
    ("major-triad", "D F# A"),
    ("minor-triad", "D F A"),
    ("fifths", "D A"),
    ("octaves", "D"),
];

/// Semitones above C.
fn pitch_class(note: &str) -> u8 {
    let natural = "C D EF G A B".find(&note[..1]).unwrap() as u8;
    natural + u8::from(note.ends_with('#')) - u8::from(note.ends_with('b'))
}

#[test]
fn every_scale_plays_all_its_notes_and_pitch_cv_agrees() {
    assert_eq!(SCALES.map(|(name, _)| name), Scale::NAMES);
    for (scale, spelling) in SCALES {
        let settings = notes(&format!(
            "lane1.midi.scale={scale} lane1.midi.root=50 lane1.cv=pitch lane1.clock=free lane1.rate_hz=1000"
        ));
        let take = Rig::new(&settings).play(48_000).cut();
        let played: std::collections::BTreeSet<_> =
            take.messages(NOTE_ON).iter().map(|on| on.bytes[1]).collect();
        let is_in_scale = |key: &u8| spelling.split(' ').any(|note| pitch_class(note) == key % 12);
        assert_eq!(played, (50..=74).filter(is_in_scale).collect(), "{scale}");
        assert!(
            take.messages(NOTE_ON)
                .iter()
                .all(|on| (take.values[0][on.timing] * 120.0 + 60.0 - f32::from(on.bytes[1]))
                    .abs()
                    < 1e-4)
        );
    }
    assert_eq!(notes("lane1.midi.root=120 lane1.midi.octaves=8").lanes[0].midi.note(1.0), 120);
}

#[test]
fn chance_rests_the_same_holds_on_every_playback() {
    let settings = notes("lane1.midi.chance=0.3 lane1.clock=free lane1.rate_hz=2000");
    let whole = Rig::new(&settings).play(96_000).cut().times(NOTE_ON);
    assert!((540..660).contains(&whole.len()), "{}", whole.len());
    let later = Rig::new(&settings).seek(48_000).play(48_000).cut().times(NOTE_ON);
    assert!(whole.iter().filter_map(|time| time.checked_sub(48_000)).eq(later));
}

#[test]
fn play_and_a_seek_sound_the_present_hold_only_if_its_gate_is_open() {
    let mut rig = Rig::new(&notes(""));
    let take = rig
        .seek(1000)
        .play(100)
        .seek(8000)
        .play(100)
        .seek(3000)
        .play(100)
        .stop(100)
        .seek(3100)
        .play(100)
        .cut();
    assert_eq!((take.times(NOTE_ON), take.times(NOTE_OFF)), (vec![0, 200, 400], vec![100, 300]));
}

#[test]
fn a_host_that_wraps_a_sample_early_or_late_gets_one_note_a_pass() {
    let mut rig = Rig::new(&notes(
        "lane1.midi.gate=1 lane1.loop.steps=2 lane1.source=tm lane1.tm.period_a=1",
    ));
    let take =
        rig.play(2 * STEP + 1).seek(1).play(2 * STEP - 2).seek(-1).play(2 * STEP + 1).stop(1).cut();
    assert_eq!((take.times(NOTE_ON).len(), take.hanging_notes()), (6, 0));
}

#[test]
fn a_note_ends_at_once_when_its_lane_or_its_route_changes() {
    for edit in [
        "bypass=on",
        "lane1.on=off",
        "lane1.midi.channel=9",
        "lane1.midi.send=cc",
        "lane1.midi.scale=major",
        "lane1.offset=1.5",
        "lane1.midi.gate=0",
    ] {
        let mut rig = Rig::new(&notes(""));
        rig.play(100).engine.set(&notes(edit));
        let take = rig.play(100).cut();
        assert_eq!((take.times(NOTE_OFF), take.hanging_notes()), (vec![100], 0), "{edit}");
    }
}

#[test]
fn an_edit_that_leaves_the_hold_in_place_leaves_its_note_alone() {
    let mut rig = Rig::new(&notes(""));
    rig.play(100).engine.set(&notes("lane1.max=0.5 lane1.value_seed=9 lane1.midi.velocity=3"));
    let take = rig.play(11_000).cut();
    assert_eq!((take.times(NOTE_ON), take.times(NOTE_OFF)), (vec![0], vec![6000]));
}

#[test]
fn a_refused_note_off_or_value_is_sent_later() {
    let mut rig =
        Rig::new(&notes("lane2.on=on lane2.midi.send=cc lane2.sm.min_hold=1 lane2.sm.max_hold=1"));
    rig.play(5000).full = true;
    rig.play(2000).full = false;
    let take = rig.play(2000).cut();
    assert_eq!(take.times(NOTE_OFF), [7000]);
    let last = take.messages(CONTROL).pop().unwrap();
    assert_eq!((last.timing, last.bytes[2]), (7200, (take.values[1][8999] * 127.0).round() as u8));
}

#[test]
fn a_jump_is_sent_once_on_its_sample_and_again_on_a_seek() {
    let mut rig = Rig::new(&patch(
        "lane1.midi.send=cc lane1.source=wave lane1.wave.shape=square lane1.wave.steps=4 lane1.sample=on lane1.offset=0.01",
    ));
    let take = rig.play(5 * STEP).seek(100).play(STEP).cut();
    let sent = [(0, 127), (11_940, 0), (23_940, 127), (30_000, 127)]
        .map(|(time, value)| event(time, [CONTROL, 74, value]));
    assert_eq!(take.midi, sent);
}

#[test]
fn a_moving_value_is_capped_on_a_grid_of_the_song_and_its_end_arrives() {
    let settings = patch(
        "lane1.midi.send=cc midi.max_rate_hz=50 lane1.source=wave lane1.wave.shape=square lane1.wave.steps=8 lane1.sample=on lane1.move=0.5",
    );
    let sent = Rig::new(&settings).seek(-100).play(8 * STEP).cut().midi;
    assert!(sent.len() > 20 && sent[1..].iter().all(|event| event.timing % 960 == 100));
    assert!(sent.windows(2).all(|pair| pair[0].bytes != pair[1].bytes));
    assert!(sent.iter().any(|event| event.bytes[2] == 127) && sent[sent.len() - 1].bytes[2] == 0);
}

#[test]
fn neither_fast_steps_nor_automation_get_round_the_cap() {
    let fast = patch("lane1.midi.send=cc lane1.clock=free lane1.rate_hz=9000");
    let sent = Rig::new(&fast).play(48_000).cut().midi.len();
    // A tick sends nothing if the value happens to be the same as at the last.
    assert!((90..=100).contains(&sent), "{sent} messages in a second");

    let mut settings = patch("lane1.midi.send=bend");
    let mut rig = Rig::new(&settings);
    for block in 0..3000 {
        settings.lanes[0].max = f64::from(block) / 3000.0;
        rig.engine.set(&settings);
        rig.play(16);
    }
    assert_eq!(rig.cut().midi.len(), 100);
}

#[test]
fn fine_controllers_bend_and_pressure_carry_their_full_resolution() {
    let sent = |send: &str| -> Vec<[u8; 3]> {
        let settings = patch(&format!(
            "lane1.min=0.75 lane1.max=0.75 lane1.midi.channel=16 lane1.midi.send={send}"
        ));
        let mut rig = Rig::new(&settings);
        rig.play(100).engine.set(&edited(settings, "lane1.on=off"));
        rig.play(100).cut().midi.iter().map(|event| event.bytes).collect()
    };
    assert_eq!(sent("cc14 lane1.midi.cc=1"), [[0xBF, 1, 95], [0xBF, 33, 127]]);
    assert_eq!(sent("cc14 lane1.midi.cc=91"), [[0xBF, 91, 95]], "123 would stop every note");
    assert_eq!(sent("bend"), [[0xEF, 127, 95], [0xEF, 0, 64]]);
    assert_eq!(sent("pressure"), [[0xDF, 95, 0], [0xDF, 0, 0]]);
}

#[test]
fn thru_keeps_its_order_and_turning_it_off_leaves_nothing_held() {
    let mut rig = Rig::new(&notes("lane1.midi.gate=0.01"));
    let held = [event(50, [0x95, 30, 90]), event(130, [0xB5, 64, 127])];
    let released = [event(700, [0x85, 30, 0]), event(800, [0xB5, 64, 0])];
    rig.incoming =
        [&held[..], &[event(600, [0x95, 31, 90]), event(650, [0x85, 31, 0])], &released].concat();
    rig.play(500).engine.set(&notes("lane1.midi.gate=0.01 midi.thru=off"));
    let midi = rig.play(500).cut().midi;
    assert_eq!(
        midi.iter().map(|event| event.timing).collect::<Vec<_>>(),
        [0, 50, 120, 130, 700, 800]
    );
    assert_eq!([midi[1], midi[3], midi[4], midi[5]], [held, released].concat()[..]);
}

#[test]
fn a_pedal_or_a_bend_comes_to_rest_after_a_refusal_or_a_reset() {
    let mut rig = Rig::new(&patch("lane1.midi.send=bend"));
    rig.incoming =
        vec![event(5, [0xB3, 64, 127]), event(150, [0xB3, 64, 0]), event(250, [0xB4, 64, 127])];
    rig.play(100).engine.set(&patch(""));
    rig.full = true;
    rig.play(100).full = false;
    rig.play(100).engine.reset();
    let expected = [
        event(200, [0xE0, 0, 64]),
        event(200, [0xB3, 64, 0]),
        event(250, [0xB4, 64, 127]),
        event(300, [0xB4, 64, 0]),
    ];
    assert_eq!(rig.play(100).play(100).cut().midi[2..], expected);
}

#[test]
fn a_reset_ends_every_note() {
    let mut rig = Rig::new(&notes(""));
    rig.incoming = vec![event(5, [0x95, 30, 90])];
    assert_eq!(rig.play(100).take.hanging_notes(), 2);
    rig.engine.reset();
    assert_eq!(rig.stop(1).cut().hanging_notes(), 0);
}
