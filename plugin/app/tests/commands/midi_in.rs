//! `--midi-in`: a render follows the song's tempo map and hears its notes.
//!
//! The song is a bar of 4/4 at 120 BPM, then 3/4 at 60, with notes on beats 1.125 and 5.

use crate::scratch::{STEPS, Scratch};

fn with_song() -> Scratch {
    let scratch = Scratch::new();
    scratch.python("write-song", "song.mid");
    scratch
}

fn times(messages: &[(f64, String)]) -> Vec<f64> {
    messages.iter().map(|(seconds, _)| (seconds * 1e6).round() / 1e6).collect()
}

#[test]
fn a_synced_lane_follows_the_tempo_map_and_a_free_lane_ignores_it() {
    let scratch = with_song();
    let free = STEPS.replace("lane1", "lane2")
        + " --set lane2.on=on --set lane2.clock=free --set lane2.rate_hz=2";
    scratch.run(&format!(
        "fermata render {STEPS} {free} --midi-in song.mid --length 2bars --cv cv.wav"
    ));
    let cv = scratch.wav("cv.wav");
    assert_eq!(cv.frames(), 5 * 48_000);
    let synced = (6000..96_000).step_by(6000).chain((96_000..240_000).step_by(12_000));
    assert_eq!(cv.jumps(0), synced.collect::<Vec<_>>());
    assert_eq!(cv.jumps(2), (24_000..240_000).step_by(24_000).collect::<Vec<_>>());
}

#[test]
fn the_map_and_the_notes_pass_through_to_the_midi_file() {
    let scratch = with_song();
    let (summary, _) = scratch
        .run("fermata render --midi-in song.mid --start 1beat --length 6beats --midi out.mid");
    assert!(summary.contains("60 to 120 BPM"), "{summary}");
    assert_eq!(times(&scratch.mido("out.mid", "set_tempo tempo=1000000")), [1.5]);
    let meters = scratch.mido("out.mid", "time_signature");
    assert!(times(&meters) == [0.0, 1.5] && meters[1].1.contains("numerator=3"), "{meters:?}");
    let notes = scratch.mido("out.mid", "note_");
    assert_eq!(times(&notes), [0.0625, 0.5, 2.5, 4.5], "the last note is ended with the file");
    assert_eq!(notes[2].1, "note_on channel=5 note=67 velocity=80");
}

#[test]
fn a_note_restarts_a_lane_on_its_sample() {
    let scratch = with_song();
    scratch.run(&format!("fermata render {STEPS} --length 1beat --cv top.wav"));
    scratch.run(&format!("fermata render {STEPS} --set lane1.restart=note --midi-in song.mid --length 1bar --cv cv.wav"));
    assert_eq!(
        scratch.wav("cv.wav").channels[0][27_000..][..24_000],
        scratch.wav("top.wav").channels[0]
    );
}

#[test]
fn bpm_replaces_the_tempo_map_and_the_default_length_reaches_the_last_note() {
    let (summary, _) =
        with_song().run("fermata render --midi-in song.mid --bpm 240 --rate 8000 --midi out.mid");
    assert!(summary.contains("9.25 s, 12 bars at 240 BPM"), "{summary}");
}

#[test]
fn a_midi_file_cut_anywhere_is_reported() {
    let scratch = with_song();
    let song = scratch.read("song.mid");
    for kept in 0..song.len() {
        scratch.write("cut.mid", &song[..kept]);
        scratch
            .refuses("fermata render --midi-in cut.mid --cv cv.wav", "cannot read cut.mid: it is ");
    }
}
