//! MIDI files as players take them, made byte by byte, and the rest that every written one ends at.

use crate::scratch::Scratch;

const NOTES: &[u8] = b"\0\x90\x3C\x40\x60\x80\x3C\0\0\x90\x3E\x40\x60\x80\x3E\0";
const END: &[u8] = b"\0\xFF\x2F\0";

fn header(format: u8, tracks: u8) -> Vec<u8> {
    [&b"MThd\0\0\0\x06"[..], &[0, format, 0, tracks, 0, 96]].concat()
}

fn track(events: &[&[u8]]) -> Vec<u8> {
    [&b"MTrk"[..], &(events.concat().len() as u32).to_be_bytes(), &events.concat()].concat()
}

fn song(events: &[&[u8]]) -> Vec<u8> {
    [header(0, 1), track(events)].concat()
}

/// The channel messages that come out when a file is played through.
fn passed(scratch: &Scratch, bytes: &[u8], flags: &str) -> Vec<(f64, String)> {
    scratch.write("in.mid", bytes);
    scratch.run(&format!("fermata render --rate 8000 --midi-in in.mid --midi out.mid {flags}"));
    let messages =
        scratch.mido("out.mid", "").into_iter().filter(|(_, words)| words.contains("channel="));
    messages.map(|(seconds, words)| ((seconds * 1e6).round() / 1e6, words)).collect()
}

#[test]
fn files_that_players_play_give_the_notes_of_their_clean_twin() {
    let (scratch, clean) = (Scratch::new(), song(&[NOTES, END]));
    let with_length = |length: u8| [&clean[..21], &[length], &clean[22..]].concat();
    let written = |bytes: &[u8]| {
        scratch.write("in.mid", bytes);
        scratch.run("fermata render --rate 8000 --midi-in in.mid --length 1bar --midi out.mid");
        scratch.read("out.mid")
    };
    assert_eq!(passed(&scratch, &clean, "").len(), 4);
    let expected = written(&clean);
    for (name, bytes) in [
        ("no end mark", song(&[NOTES])),
        ("half an end mark", song(&[NOTES, &END[..3]])),
        ("too long a track", with_length(200)),
        ("too short a track", with_length(7)),
        ("a track of no length", with_length(0)),
        ("padding after", [&clean[..], &[0x1A; 99]].concat()),
        ("a RIFF wrapper", [&b"RIFF\0\0\0\0RMIDdata\0\0\0\0"[..], &clean].concat()),
        (
            "an unknown chunk",
            [&header(1, 1), &b"XFIH\0\0\0\x02hi"[..], &track(&[NOTES, END])].concat(),
        ),
        ("more tracks than stated", [header(0, 1), track(&[END]), track(&[NOTES, END])].concat()),
        (
            "songs in turn",
            [header(2, 2), track(&[&NOTES[..8], END]), track(&[&NOTES[8..], END])].concat(),
        ),
        ("cable messages", song(&[b"\0\xF8\0\xF2\x01\x02\0\xF0\x02\x7E\xF7", NOTES, END])),
        (
            "nonsense",
            song(&[
                b"\0\xFF\x59\x02\x63\xFF\0\xFF\x58\x04\0\0\0\0\0\xFF\x51\x03\0\0\0",
                NOTES,
                END,
            ]),
        ),
    ] {
        assert!(written(&bytes) == expected, "{name}");
    }
    let running =
        song(&[b"\0\x90\x3C\xC8\0\xFF\x01\x01x\x60\x3C\0\0\xF0\x01\xF7\0\x3E\x40\x60\x3E\0", END]);
    let messages = passed(&scratch, &running, "");
    assert_eq!(Vec::from_iter(messages.iter().map(|(seconds, _)| *seconds)), [0.0, 0.5, 0.5, 1.0]);
    assert_eq!(messages[0].1, "note_on channel=0 note=60 velocity=127");
}

#[test]
fn the_messages_on_the_last_bar_line_are_kept() {
    let bytes =
        song(&[b"\0\xB0\x40\x7F\0\x90\x3C\x40\x98\0\x80\x3C\x21\0\xB0\x40\0\0\xC0\x05", END]);
    let messages = passed(&Scratch::new(), &bytes, "");
    let last = [
        "note_off channel=0 note=60 velocity=33",
        "control_change channel=0 control=64 value=0",
        "program_change channel=0 program=5",
    ];
    assert_eq!(messages[2..], last.map(|words| (16.0, words.to_owned())));
}

#[test]
fn every_file_ends_at_rest() {
    let held = song(&[b"\0\x91\x3C\x40\0\x3C\x40\0\xB1\x40\x7F\0\x42\x7F\x01\x42\0\0\x07\x63\0\xA1\x3C\x09\0\xD1\x50", END]);
    let messages = passed(&Scratch::new(), &held, "--length 1bar --set lane1.midi.send=bend");
    let at_the_end =
        messages.iter().filter(|(seconds, _)| *seconds == 2.0).map(|(_, words)| words.as_str());
    assert_eq!(
        Vec::from_iter(at_the_end),
        [
            "note_off channel=1 note=60 velocity=0",
            "note_off channel=1 note=60 velocity=0",
            "polytouch channel=1 note=60 value=0",
            "control_change channel=1 control=64 value=0",
            "aftertouch channel=1 value=0",
            "pitchwheel channel=0 pitch=0",
        ]
    );
}
