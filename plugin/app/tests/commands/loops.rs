//! Inputs that are shorter than the render: the warning, and `--loop-input`.

use std::f64::consts::TAU;

use crate::scratch::Scratch;

const DRY: &str = "fermata render --set bypass=on -o out.wav";

fn write_wav(scratch: &Scratch, name: &str, rate: u32, samples: impl Iterator<Item = f32>) {
    let sample_format = hound::SampleFormat::Float;
    let spec =
        hound::WavSpec { channels: 1, sample_rate: rate, bits_per_sample: 32, sample_format };
    let mut writer = hound::WavWriter::create(scratch.path(name), spec).unwrap();
    samples.for_each(|sample| writer.write_sample(sample).unwrap());
    writer.finalize().unwrap();
}

/// Writes `clip.mid`, at four ticks a beat. Each message follows its ticks since the one before.
fn write_clip(scratch: &Scratch, messages: &[[u8; 4]], ticks_to_end: u8) {
    let track = [messages.as_flattened(), &[ticks_to_end, 0xFF, 0x2F, 0]].concat();
    let length = (track.len() as u32).to_be_bytes();
    scratch
        .write("clip.mid", [&b"MThd\0\0\0\x06\0\0\0\x01\0\x04MTrk"[..], &length, &track].concat());
}

/// The beats, at 120 BPM, of the messages in `out.mid` that start with `kind`.
fn beats(scratch: &Scratch, kind: &str) -> Vec<f64> {
    let messages = scratch.mido("out.mid", kind).into_iter();
    messages.map(|(seconds, _)| (seconds * 2e3).round() / 1e3).collect()
}

#[test]
fn each_input_that_ends_early_is_named_in_a_warning_but_a_tail_is_not_silence() {
    let scratch = Scratch::new();
    scratch
        .run("sox -n -r 8000 loop.wav synth 4 sine 100 gain -6 && sox loop.wav side.wav trim 0 1");
    write_clip(&scratch, &[[0, 0x90, 60, 99], [32, 0x80, 60, 0]], 0);
    let all = format!("{DRY} -i loop.wav --sidechain side.wav --midi-in clip.mid --length 32bars");
    assert_eq!(
        Vec::from_iter(scratch.run(&all).1.lines()),
        [
            "warning: loop.wav: it ends after 4 s, and 60 s of silence follow; to repeat it, add --loop-input",
            "warning: side.wav: it ends after 1 s, and 63 s of silence follow; to repeat it, add --loop-input",
            "warning: clip.mid: it ends with bar 2, and the render goes on without notes; to repeat it, add --loop-input",
        ]
    );
    assert_eq!(scratch.run(&format!("{all} --loop-input")).1, "");
    for fitting in ["", "--length 1bar", "--length 32001smp", "--tail 8bars"] {
        let (_, errors) = scratch.run(&format!("{DRY} -i loop.wav --midi-in clip.mid {fitting}"));
        assert_eq!(errors, "", "{fitting}");
    }
    scratch.refuses(&format!("{DRY} --loop-input"), "needs a file to repeat");
    scratch.refuses(&format!("{DRY} --loop-input -i loop.wav"), "needs --length");
}

#[test]
fn a_loop_is_its_file_again_and_again_in_any_format_at_any_length_and_from_a_pipe() {
    let scratch = Scratch::new();
    // The longest is too long to be cached, and so is decoded again for each pass.
    for (name, frames) in [("a.wav", 1), ("a.ogg", 8000), ("b.wav", 600_000), ("b.flac", 600_000)] {
        scratch.run(&format!("sox -r 8000 -n -c 2 {name} synth {frames}s noise sine 9 gain -9"));
        scratch.run(&format!("{DRY} -i {name}"));
        let (once, length) = (scratch.wav("out.wav"), 2 * frames + 9000);
        scratch.run(&format!("cat {name} | {DRY} -i /dev/stdin --loop-input --length {length}smp"));
        for (looped, once) in scratch.wav("out.wav").channels.iter().zip(&once.channels) {
            assert!(looped.iter().eq(once.iter().cycle().take(length)), "{name}");
        }
    }
}

/// At 133 BPM and 8 kHz, a beat is 3,609.02 samples, and a bar is 14,436.09.
#[test]
fn a_loop_whose_length_was_rounded_stays_on_the_beat_and_does_not_click() {
    let scratch = Scratch::new();
    let render = format!("{DRY} -i loop.wav --bpm 133 --start 3bars --length 100bars --loop-input");
    let sample_of_bar = |bar: usize| (bar as f64 * 8000.0 * 240.0 / 133.0 - 1e-3).ceil() as usize;
    for frames in [14_436, 14_437, 14_433] {
        write_wav(&scratch, "loop.wav", 8000, (0..frames).map(|frame| f32::from(frame == 0)));
        assert_eq!(scratch.run(&render).1, "");
        let clicks = &scratch.wav("out.wav").channels[0];
        let heard = Vec::from_iter((0..clicks.len()).filter(|&frame| clicks[frame] != 0.0));
        assert_eq!(
            heard,
            Vec::from_iter((3..103).map(|bar| sample_of_bar(bar) - sample_of_bar(3)))
        );

        // The second difference measures how sharply the wave bends. A sample that was dropped or
        // doubled would make it about twelve times that of the sine.
        let turn = TAU * 200.0 / f64::from(frames);
        let sine = (0..frames).map(|frame| (0.5 * (turn * f64::from(frame)).sin()) as f32);
        write_wav(&scratch, "loop.wav", 8000, sine);
        scratch.run(&render);
        let tone = &scratch.wav("out.wav").channels[0];
        let bends = tone.windows(3).map(|three| (three[0] - 2.0 * three[1] + three[2]).abs());
        let ratio = f64::from(bends.fold(0.0, f32::max)) / (0.5 * turn * turn);
        assert!((0.99..1.2).contains(&ratio), "{frames}: {ratio}");
    }
    let (_, errors) = scratch.run(&render.replace("133", "120"));
    assert!(errors.contains("3.6083 beats at 120 BPM, so its repeats drift off"), "{errors}");
    scratch.python("write-song", "song.mid");
    let (_, errors) =
        scratch.run(&format!("{DRY} -i loop.wav --midi-in song.mid --length 2bars --loop-input"));
    assert!(errors.contains("loop.wav: the tempo changes"), "{errors}");
}

#[test]
fn the_sidechain_repeats_at_its_own_length() {
    let scratch = Scratch::new();
    scratch.run("sox -r 8000 -n in.wav synth 2 saw 50 gain -9 && sox in.wav long-in.wav repeat 2");
    scratch.run("sox -r 8000 -n side.wav synth 0.1 sine 80 pad 0 0.65 && sox side.wav long-side.wav repeat 7");
    let render = "fermata render --set lane1.react.amount=1 --set lane1.react.input=sidechain --length 3bars";
    scratch.run(&format!("{render} -i in.wav --sidechain side.wav --loop-input -o looped.wav"));
    scratch.run(&format!("{render} -i long-in.wav --sidechain long-side.wav -o joined.wav"));
    scratch.run(&format!("{render} -i long-in.wav --sidechain side.wav -o once.wav"));
    assert_eq!(scratch.wav("looped.wav").distance(&scratch.wav("joined.wav")), 0.0);
    assert!(scratch.wav("once.wav").distance(&scratch.wav("joined.wav")) > 0.01);
}

#[test]
fn a_clip_repeats_in_whole_bars_and_keeps_its_place_in_the_song() {
    let scratch = Scratch::new();
    let render = "fermata render --midi-in clip.mid --loop-input --rate 8000 --midi out.mid";
    for (length, ticks_to_end, arguments, expected) in [
        (2, 0, "--length 3bars", &[1.0, 5.0, 9.0][..]),
        (13, 0, "--length 3bars", &[1.0, 5.0, 9.0]),
        (14, 0, "--length 3bars", &[1.0, 9.0]),
        (2, 26, "--length 3bars", &[1.0, 9.0]),
        (2, 0, "--length 3bars --meter 3/4", &[1.0, 4.0, 7.0]),
        (2, 0, "--start 1002beats --length 2bars", &[3.0, 7.0]),
        (2, 0, "--start -1bar --length 3bars", &[5.0, 9.0]),
        (2, 0, "--length 2bars --tail 2bars", &[1.0, 5.0]),
    ] {
        write_clip(&scratch, &[[4, 0x90, 60, 99], [length, 0x80, 60, 0]], ticks_to_end);
        scratch.run(&format!("{render} {arguments}"));
        assert_eq!(beats(&scratch, "note_on"), expected, "{length} {ticks_to_end} {arguments}");
    }
}

#[test]
fn each_pass_ends_its_notes_and_lifts_its_pedal_before_the_next_begins() {
    let scratch = Scratch::new();
    // The first note has no end, the second ends late, and the pedal is never lifted.
    let clip = [[0, 0x90, 60, 99], [4, 0xB0, 64, 127], [4, 0x90, 64, 99], [9, 0x80, 64, 0]];
    write_clip(&scratch, &clip, 0);
    scratch.run("fermata render --midi-in clip.mid --loop-input --length 2bars --midi out.mid");
    let kinds = scratch.mido("out.mid", "note_").into_iter().map(|(_, it)| it.contains("note_on"));
    assert_eq!(Vec::from_iter(kinds), [true, true, false, false].repeat(2));
    assert_eq!(beats(&scratch, "note_"), [0.0, 2.0, 4.0, 4.0, 4.0, 6.0, 8.0, 8.0]);
    assert_eq!(beats(&scratch, "control_change channel=0 control=64 value=0"), [4.0, 8.0]);
}
