//! `--cv` and `--cv-split`: CV in forms that a DAW can import.

use crate::scratch::{STEPS, Scratch};

const LANES_1_AND_3: &str = "--set lane3.on=on --set lane3.cv=bipolar --length 1bar";

/// The number of channels and their layout, as FFmpeg reports them.
fn layout(scratch: &Scratch, name: &str) -> String {
    let fields = "-show_entries stream=channels,channel_layout -of csv=p=0";
    scratch.run(&format!("ffprobe -v error {fields} {name}")).0.trim().to_owned()
}

#[test]
fn the_eight_channels_belong_to_no_speakers_and_the_audio_stays_stereo() {
    let scratch = Scratch::new();
    for bits in [16, 24, 32] {
        scratch.run(&format!("fermata render --length 1beat --bits {bits} --cv cv.wav -o out.wav"));
        assert_eq!(layout(&scratch, "cv.wav"), "8,unknown", "{bits}");
    }
    assert_eq!(layout(&scratch, "out.wav"), "2,stereo");
}

#[test]
fn split_files_are_mono_and_hold_the_channels_of_the_lanes_that_are_on() {
    for bits in [16, 24, 32] {
        let scratch = Scratch::new();
        let render = format!("fermata render {STEPS} {LANES_1_AND_3} --bits {bits}");
        let (summary, _) = scratch.run(&format!("{render} --cv a.b.wav --cv-split"));
        let names =
            ["lane1", "lane1-gate", "lane3", "lane3-gate"].map(|it| format!("a.b-{it}.wav"));
        assert!(summary.ends_with(&format!("to {}\n", names.join(", "))), "{summary}");
        assert_eq!(scratch.files().len(), names.len());

        scratch.run(&format!("{render} --cv whole.wav"));
        for (name, channel) in names.iter().zip([1, 2, 5, 6]) {
            assert!(layout(&scratch, name).starts_with("1,"), "{name}");
            scratch.run(&format!(
                "sox -D {name} mono.f32 && sox -D whole.wav part.f32 remix {channel} && cmp mono.f32 part.f32"
            ));
        }
    }
}

#[test]
fn no_split_file_is_written_unless_all_can_be_and_none_replaces_an_input() {
    let scratch = Scratch::new();
    scratch.run("fermata render --length 1beat -o take-lane1-gate.wav --cv old.wav --cv-split");
    // `refuses` reads every file at the top, and would never come to the end of this device.
    scratch.run("mkdir old-lane3-gate.wav folder && ln -s /dev/full folder/full-lane3-gate.wav");
    scratch.run("ln -s twin-lane1.wav twin-lane3.wav");
    for (arguments, cause) in [
        ("--cv old.wav", "cannot write old-lane3-gate.wav: it is a folder"),
        ("--cv folder/full.wav", "full-lane3-gate.wav: No space left on device"),
        ("--cv take.wav -i take-lane1-gate.wav", "--cv-split names the same file as -i"),
        ("--cv take.wav --sidechain take-lane1-gate.wav", "the same file as --sidechain"),
        ("--cv new.wav -o new-lane3.wav", "names the same file as -o"),
        ("--cv twin.wav", "names the same file as --cv"),
        ("--cv new.flac", "only as WAV"),
        ("--cv new/", "it names a folder"),
        ("--cv folder", "it is a folder"),
        ("--cv /dev/stdout", "cannot go to a pipe"),
        ("--cv -", "standard output"),
        ("--cv new.wav --set lane1.on=off --set lane3.on=off", "no lane is on"),
        ("-o new.wav", "--cv <OUT.wav>"),
    ] {
        scratch.refuses(&format!("fermata render {LANES_1_AND_3} --cv-split {arguments}"), cause);
    }
    assert_eq!(scratch.run("ls -A folder").0, "full-lane3-gate.wav\n");
}
