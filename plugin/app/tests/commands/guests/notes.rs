//! Instruments, and guests that send notes. Test Synth plays key / 128 × velocity while a key is held.

use super::in_both_formats;
use crate::scratch::STEPS;

#[test]
fn a_midi_file_plays_an_instrument_on_the_sample_whatever_its_latency() {
    in_both_formats(|studio| {
        studio.python("write-song", "song.mid");
        for (synth, latency) in [("Synth", 0), ("MIDI Synth", 0), ("Synth", 1)] {
            let (output, warnings) = studio.render(&format!(
                "{} --midi-in song.mid --length 2bars --set slot1.param=Latency --set slot1.value={latency}",
                studio.through(synth)
            ));
            assert_eq!((output.jumps(0), &*warnings), (vec![27_000, 48_000, 144_000], ""));
            assert!((output.channels[1][27_000] - 60.0 / 128.0 * 90.0 / 127.0).abs() < 1e-6);
        }
    });
}

#[test]
fn a_lanes_notes_play_an_instrument_through_fermatas_effects() {
    in_both_formats(|studio| {
        let line = format!("{} {STEPS} --set lane1.midi.send=note", studio.through("Synth"));
        let (output, _) = studio.render(&format!("{line} --rate 8000 --midi out.mid"));
        assert_eq!(
            (output.channels.len(), output.frames()),
            (2, 16 * 8000),
            "eight bars of stereo"
        );
        let notes = studio.mido("out.mid", "note_on");
        assert!(notes.len() > 100);
        for (seconds, note) in notes {
            let mut numbers = note.split('=').skip(2).map(|rest| rest.split(' ').next().unwrap());
            let [key, velocity] = [(); 2].map(|()| numbers.next().unwrap().parse::<f32>().unwrap());
            let sample = output.channels[0][(seconds * 8000.0).round() as usize];
            assert!((sample - key / 128.0 * velocity / 127.0).abs() < 1e-6, "{note} at {seconds}");
        }
        let (quieter, _) = studio.render(&format!("{line} --rate 8000 --set fx.gain_db=-20"));
        assert!(quieter.distance(&super::scaled(&output, 0.1)) < 1e-5);
    });
}

#[test]
fn a_curve_that_reacts_to_an_instrument_is_the_same_whatever_its_cv() {
    in_both_formats(|studio| {
        let line = format!(
            "{} {STEPS} --set lane1.midi.send=note --set lane2.on=on --set lane2.react.amount=1 --length 1bar",
            studio.through("Synth")
        );
        studio.run(&format!(
            "{line} --csv plain.csv && {line} --set lane2.cv=bipolar --csv other.csv"
        ));
        studio.run(&format!("{line} --set slot1.param=Level --set slot1.value=0 --csv silent.csv"));
        assert!(studio.text("plain.csv") == studio.text("other.csv"));
        assert!(studio.text("plain.csv") != studio.text("silent.csv"));
    });
}

#[test]
fn an_instrument_takes_no_sound_and_wants_notes() {
    in_both_formats(|studio| {
        studio.noise("in.wav", 2);
        let line = studio.through("Synth");
        studio.refuses(&format!("{line} -i in.wav -o out.wav"), "is an instrument");
        studio.refuses(&format!("{line} --demo drums -o out.wav"), "takes none from --demo");
        let (output, warnings) = studio.render(&format!("{line} --length 1beat"));
        assert!(warnings.contains("gets no notes; play it with --midi-in"), "{warnings}");
        assert!(output.channels.concat().iter().all(|&sample| sample == 0.0));
    });
}

#[test]
fn a_guests_notes_reach_the_midi_file() {
    in_both_formats(|studio| {
        studio.python("write-song", "song.mid");
        let line = studio.through("Transposer");
        studio.run(&format!("{line} --midi-in song.mid --length 1bar --midi out.mid"));
        let expected = (0.5625, "note_on channel=5 note=72 velocity=90".to_owned());
        assert_eq!(studio.mido("out.mid", "note_on"), [expected]);
    });
}
