//! Every output reads back in another program as what the engine played.

use crate::scratch::{STEPS, Scratch};

/// Half a tick at 120 BPM, which is as far as rounding can move an event.
const HALF_TICK_SECONDS: f64 = 0.25 / 960.0 + 1e-9;

fn field(message: &str, name: &str) -> f32 {
    let mut words = message.split(' ');
    words.find_map(|word| word.strip_prefix(name)?.strip_prefix('=')).unwrap().parse().unwrap()
}

fn csv_rows(scratch: &Scratch, name: &str) -> Vec<[f64; 4]> {
    let text = scratch.text(name);
    let (header, rows) = text.split_once('\n').unwrap();
    assert_eq!(header, "time,beat,lane,value");
    let numbers =
        |row: &str| row.split(',').map(|cell| cell.parse().unwrap()).collect::<Vec<f64>>();
    rows.lines().map(|row| numbers(row).try_into().unwrap()).collect()
}

#[test]
fn by_default_a_render_is_eight_bars_of_the_pad_in_floats_and_says_so_in_a_line() {
    let scratch = Scratch::new();
    let (summary, errors) = scratch.run("fermata render -o out.wav");
    assert!(summary.ends_with(": 16 s, 8 bars at 120 BPM, 48000 Hz, to out.wav\n"), "{summary}");
    assert_eq!((summary.lines().count(), errors.as_str()), (1, ""));
    let (audio, format) = scratch.soundfile("out.wav");
    assert_eq!(
        (audio.rate, audio.channels.len(), audio.frames(), format.as_str()),
        (48_000, 2, 768_000, "FLOAT")
    );
    let peak = audio.channels.iter().flatten().fold(0.0, |peak, sample| sample.abs().max(peak));
    assert!((0.2..1.0).contains(&peak), "{peak}");
    assert_ne!(audio.channels[0], audio.channels[1]);
}

#[test]
fn integer_wavs_are_the_float_one_within_their_depth() {
    let scratch = Scratch::new();
    scratch.run("for bits in 16 24 32; do fermata render --length 1s --bits $bits -o $bits.wav --cv cv$bits.wav || exit; done");
    for (name, format, twin, tolerance) in [
        ("16.wav", "PCM_16", "32.wav", 1.5 / 32_768.0),
        ("24.wav", "PCM_24", "32.wav", 0.5 / 8_388_608.0),
        ("cv16.wav", "PCM_16", "cv32.wav", 1.0 / 32_768.0),
        ("cv32.wav", "FLOAT", "cv32.wav", 0.0),
    ] {
        let (audio, found) = scratch.soundfile(name);
        assert_eq!(found, format);
        assert!(audio.distance(&scratch.wav(twin)) <= tolerance, "{name}");
    }
}

#[test]
fn dither_keeps_a_tone_below_the_last_bit_and_leaves_cv_steady() {
    let scratch = Scratch::new();
    scratch.write("dry.toml", "format = 1");
    scratch.run("sox -r 48000 -c 1 -n -e float -b 32 quiet.wav synth 1 sine 1000 gain -100");
    scratch.run(&format!(
        "fermata render -p dry.toml {STEPS} -i quiet.wav --bits 16 -o out.wav --cv cv.wav"
    ));
    let (tone, out) = (scratch.wav("quiet.wav"), scratch.soundfile("out.wav").0);
    let dot = |a: &[f32], b: &[f32]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f32>();
    let kept = dot(&out.channels[0], &tone.channels[0]) / dot(&tone.channels[0], &tone.channels[0]);
    assert!(
        (kept - 1.0).abs() < 0.05,
        "rounding alone would keep none of it, and this kept {kept}"
    );
    assert_eq!(scratch.soundfile("cv.wav").0.jumps(0).len(), 7);
}

#[test]
fn clipping_is_counted_and_never_wraps() {
    let scratch = Scratch::new();
    scratch.write("loud.toml", "format = 1\nfx.gain_db = 12");
    scratch.run("sox -r 48000 -c 1 -n tone.wav synth 0.1 sine 100 gain -3");
    let (_, kept) = scratch.run("fermata render -p loud.toml -i tone.wav -o float.wav");
    let (_, clipped) = scratch.run("fermata render -p loud.toml -i tone.wav --bits 24 -o 24.wav");
    let mut expected = scratch.wav("float.wav");
    let overs = expected.channels[0].iter().filter(|sample| sample.abs() > 1.0).count();
    assert!(
        kept.contains(&format!("float.wav: {overs} samples are over full scale, by up to 9.0 dB")),
        "{kept}"
    );
    assert!(clipped.contains(&format!("24.wav: {overs} samples clipped")), "{clipped}");
    expected.channels[0].iter_mut().for_each(|sample| *sample = sample.clamp(-1.0, 1.0));
    assert!(scratch.soundfile("24.wav").0.distance(&expected) < 2e-7);
}

#[test]
fn controllers_in_the_midi_file_are_the_cv_at_the_same_times() {
    let scratch = Scratch::new();
    let lane = "--set lane1.midi.send=cc --set lane1.midi.cc=20 --set lane1.midi.channel=3";
    scratch.run(&format!("fermata render {STEPS} {lane} --set 'name=Späť & <Co>' --start -1bar --length 4bars --midi out.mid --cv cv.wav"));
    assert_eq!(scratch.mido("out.mid", "track_name")[0].1, "track_name name=Späť & <Co>");
    let cv = scratch.wav("cv.wav");
    let mut expected: Vec<_> = [0]
        .into_iter()
        .chain(cv.jumps(0))
        .map(|frame| (frame, (cv.channels[0][frame] * 127.0).round()))
        .collect();
    expected.dedup_by_key(|(_, value)| *value as u8);
    let sent = scratch.mido("out.mid", "control_change channel=2 control=20");
    assert!(sent.len() > 50);
    assert_eq!(sent.len(), expected.len());
    for ((seconds, message), (frame, value)) in sent.iter().zip(expected) {
        assert!((seconds - frame as f64 / 48_000.0).abs() <= HALF_TICK_SECONDS);
        assert_eq!(field(message, "value"), value);
    }
}

#[test]
fn notes_follow_the_gate_and_all_end_by_the_end_of_the_file() {
    let scratch = Scratch::new();
    let lane = "--set lane1.midi.send=note --set lane1.midi.gate=0.5";
    scratch.run(&format!(
        "fermata render {STEPS} {lane} --bpm 150 --length 4.05beats --midi out.mid --cv cv.wav"
    ));
    let cv = scratch.wav("cv.wav");
    let edges = [vec![0], cv.jumps(1), vec![cv.frames()]].concat();
    let notes = scratch.mido("out.mid", "note_");
    assert_eq!((notes.len(), edges.len()), (34, 34));
    for ((seconds, _), frame) in notes.iter().zip(edges) {
        assert!((seconds - frame as f64 / 48_000.0).abs() <= HALF_TICK_SECONDS);
    }
    for [(_, on), (_, off)] in notes.as_chunks().0 {
        assert!(on.starts_with("note_on") && off.starts_with("note_off"));
        assert_eq!(field(on, "note"), field(off, "note"));
    }
}

#[test]
fn a_midi_file_with_nothing_in_it_comes_with_advice() {
    let (_, errors) = Scratch::new().run("fermata render --length 1bar --midi out.mid");
    assert!(errors.contains("warning: out.mid: no MIDI was sent"), "{errors}");
}

#[test]
fn csv_has_a_row_for_each_jump_at_its_song_time() {
    let scratch = Scratch::new();
    scratch.run(&format!(
        "fermata render {STEPS} --start 2bars --length 1bar --csv out.csv --cv cv.wav"
    ));
    let (rows, cv) = (csv_rows(&scratch, "out.csv"), scratch.wav("cv.wav"));
    assert_eq!(rows.len(), 16);
    for (step, [time, beat, lane, value]) in rows.into_iter().enumerate() {
        assert_eq!([time, beat, lane], [4.0 + step as f64 / 8.0, 8.0 + step as f64 / 4.0, 1.0]);
        assert_eq!(value as f32, cv.channels[0][step * 6000]);
    }
}

#[test]
fn csv_thins_moving_lanes_keeps_time_order_and_ignores_the_cv_mode() {
    let scratch = Scratch::new();
    let lanes = "--set lane1.source=rline --set lane3.on=true --set lane3.source=noise --length 2s";
    scratch.run(&format!("fermata render {lanes} --csv plain.csv --cv cv.wav"));
    scratch.run(&format!(
        "fermata render {lanes} --set lane1.cv=pitch --set lane3.cv=bipolar --csv other.csv"
    ));
    assert_eq!(scratch.text("plain.csv"), scratch.text("other.csv"));
    let (rows, cv) = (csv_rows(&scratch, "plain.csv"), scratch.wav("cv.wav"));
    assert!((380..500).contains(&rows.len()), "{} rows", rows.len());
    assert!(rows.is_sorted_by_key(|row| row[0]));
    for [time, _, lane, value] in rows {
        assert_eq!(
            value as f32,
            cv.channels[2 * (lane as usize - 1)][(time * 48_000.0).round() as usize]
        );
    }
}

#[test]
fn an_output_can_be_a_pipe_and_then_has_it_to_itself() {
    let scratch = Scratch::new();
    scratch.run("fermata render --length 1s --csv file.csv && fermata render --length 1s --csv /dev/stdout | cat > piped.csv");
    assert_eq!(scratch.text("piped.csv"), scratch.text("file.csv"));
    scratch.run("fermata render --length 1s --csv /dev/stdout >> piped.csv");
    assert_eq!(scratch.text("piped.csv"), scratch.text("file.csv").repeat(2));
}
