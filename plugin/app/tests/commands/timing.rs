//! A render is a window on the song: where it starts and how it is cut up change nothing.

use crate::scratch::{STEPS, Scratch};

const ALL: &str = "--set lane1.midi.send=cc14 --length 1bar --bits 16 -o out.wav --cv cv.wav --midi out.mid --csv out.csv --plot out.svg";

#[test]
fn every_output_has_the_same_bytes_at_any_block_size() {
    let files = |block: usize| {
        let scratch = Scratch::new();
        scratch.run(&format!("fermata render --bpm 133 --rate 44100 --block {block} {ALL}"));
        scratch.files().into_values().collect::<Vec<_>>()
    };
    let expected = files(512);
    assert_eq!(expected.len(), 5);
    for block in [1, 17, 100_000] {
        assert!(files(block) == expected, "blocks of {block}");
    }
}

#[test]
fn the_built_in_drums_are_on_the_beat_from_any_start() {
    let scratch = Scratch::new();
    let render = "fermata render --demo drums --set bypass=on --bpm 100";
    scratch.run(&format!("{render} --start -1bar --length 3bars -o whole.wav"));
    scratch.run(&format!("{render} --start 4.5beats --length 3.5beats -o tail.wav"));
    let read = |name: &str| scratch.wav(name).channels.remove(0);
    let (whole, tail, beat) = (read("whole.wav"), read("tail.wav"), 28_800);
    assert!(whole[17 * beat / 2..] == tail);
    let peak =
        |samples: &[f32]| samples.iter().fold(0.0, |peak: f32, sample| sample.abs().max(peak));
    let (before, after) =
        (peak(&whole[8 * beat - 200..8 * beat]), peak(&whole[8 * beat..8 * beat + 200]));
    assert!(before < 0.05 && after > 0.3 && peak(&whole) < 0.7, "{before} and {after}");
}

#[test]
fn a_later_start_is_the_tail_of_an_earlier_one() {
    let scratch = Scratch::new();
    let render = format!("fermata render {STEPS} --bpm 133 --rate 44100");
    scratch.run(&format!("{render} --start -1bar --length 4bars -o whole.wav --cv whole-cv.wav"));
    scratch.run(&format!("{render} --start 8beats --length 1bar -o tail.wav --cv tail-cv.wav"));
    // Audio agrees once the declick and the filter have settled.
    for (whole, tail, settled, tolerance) in
        [("whole-cv.wav", "tail-cv.wav", 0, 1e-6), ("whole.wav", "tail.wav", 4410, 1e-5)]
    {
        let [mut whole, mut tail] = [whole, tail].map(|name| scratch.wav(name));
        let kept = tail.frames() - settled;
        for channel in whole.channels.iter_mut().chain(&mut tail.channels) {
            channel.drain(..channel.len() - kept);
        }
        assert!(whole.distance(&tail) <= tolerance);
    }
}

#[test]
fn the_four_units_name_the_same_stretch() {
    let scratch = Scratch::new();
    let render = |start: &str, length: &str| {
        scratch.run(&format!("fermata render --start {start} --length {length} -o out.wav"));
        scratch.wav("out.wav")
    };
    let expected = render("-1bars", "0.25bars");
    assert_eq!(expected.frames(), 24_000);
    for (start, length) in [("-2s", "1beats"), ("-4beats", "24000smp"), ("-96000smp", "0.5s")] {
        assert_eq!(render(start, length).distance(&expected), 0.0);
    }
}
