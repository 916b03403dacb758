//! What programs and scripts written against the last release rely on.
//!
//! That `programs` compiles is the test of the libraries. They were written on Linux, where the
//! VST3 entry has other names than elsewhere.

#[cfg(target_os = "linux")]
#[allow(unused, clippy::all, reason = "they are only compiled")]
#[rustfmt::skip]
mod programs;

use std::process::Command;

use fermata_tools::help::missing_from;

const FERMATA: &str = env!("CARGO_BIN_EXE_fermata");

const LIVE: &str = "-p --preset --set --no-gui -b --backend auto: jack: system: dummy: --bpm --play \
    --connect-jack-inputs --connect-jack-midi-input --connect-jack-midi-output --rate --block \
    --input-device --output-device --midi-input --midi-output";

/// Each command, and its commands, flags and arguments.
const COMMANDS: [(&str, &str); 7] = [
    ("", "live render trace presets check -V --version"),
    ("", LIVE),
    ("live", LIVE),
    (
        "render",
        "-p --preset --set -i --input --sidechain --midi-in --bpm --rate --start --length --block \
         -o --output --cv --midi --csv --plot --bits --demo --stereo --tail --meter",
    ),
    ("trace", "-p --preset --set --lane --from --to --edits --actions"),
    ("presets", "[NAME]"),
    ("check", "<FILE>..."),
];

#[test]
fn every_released_command_and_flag_is_still_there() {
    for (command, words) in COMMANDS {
        assert_eq!(missing_from(FERMATA, command, words), [""; 0], "in `fermata {command}`");
    }
}

#[test]
fn a_flag_counts_only_whole_and_in_its_own_command() {
    let missing = missing_from(FERMATA, "trace", "--lane --lan --bits Print");
    assert_eq!(missing, ["--lan", "--bits", "Print"]);
}

#[test]
fn every_released_column_is_still_in_its_place() {
    let csv = fermata_tools::scratch::Scratch::of(FERMATA);
    let run = |line: &str| {
        let mut command = Command::new(FERMATA);
        let output = command.args(line.split(' ')).current_dir(csv.path("")).output().unwrap();
        assert!(output.status.success(), "{line}");
        String::from_utf8(output.stdout).unwrap()
    };
    let trace = run("trace --from 0 --to 1");
    let longest = run("trace --from 0 --to 1 --edits --actions");
    run("render --length 1beat --csv out.csv");
    for (text, released) in [
        (trace, "step,source,value,changed,hold_start,hold_end,progress,previous,next"),
        (
            longest,
            "step,source,value,changed,hold_start,hold_end,progress,previous,next,edited,rest,action",
        ),
        (csv.text("out.csv"), "time,beat,lane,value"),
    ] {
        let (header, released) =
            (text.lines().next().unwrap(), Vec::from_iter(released.split(',')));
        assert!(Vec::from_iter(header.split(',')).starts_with(&released), "{header}");
    }
}
