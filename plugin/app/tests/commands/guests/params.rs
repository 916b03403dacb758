//! `params`. Its columns may never change.

use super::{in_both_formats, state_of_values};

/// The table's rows, split as a script would split them.
fn rows(text: &str) -> Vec<Vec<&str>> {
    let table = text.split("\n\n").nth(1).unwrap().lines();
    table
        .map(|line| line.split("  ").map(str::trim).filter(|it| !it.is_empty()).collect())
        .collect()
}

#[test]
fn it_lists_what_a_slot_can_turn_and_the_files_other_plugins() {
    in_both_formats(|studio| {
        let (text, errors) = studio.run(&format!("fermata params '{}'", studio.guests));
        assert!(
            text.starts_with("Test Gain (") && text.contains("), an effect by Fermata Tests\n")
        );
        let expected = [
            ["id", "name", "lowest", "highest", "default", "value", "steps", "log"],
            ["100", "Gain", "0.00", "2.00", "1.00", "0.5", "0", "no"],
            ["101", "Frequency", "20.00 Hz", "20000.00 Hz", "440.00 Hz", "0.021021", "0", "yes"],
            ["102", "Mode", "Clean", "Dark", "Clean", "0", "3", "no"],
            ["104", "Sidechain", "0.00", "1.00", "0.00", "0", "0", "no"],
        ];
        assert_eq!(rows(&text)[..5], expected);
        let synth = format!("\n  Test Synth ({}), an instrument", studio.id_of("Synth"));
        assert!(text.contains(&synth) && errors.is_empty(), "{text}{errors}");
    });
}

#[test]
fn awkward_names_stay_in_their_cells_and_steer_no_terminal() {
    in_both_formats(|studio| {
        let (all, _) = studio.run(&format!("fermata params '{}'", studio.guests));
        let line = all.lines().find(|line| line.contains("Test Names")).unwrap();
        let id = line.split(['(', ')']).nth(1).unwrap();
        let (text, _) = studio.run(&format!("fermata params '{}' --plugin-id {id}", studio.guests));
        assert!(!(all + &text).contains(|letter: char| letter.is_control() && letter != '\n'));
        let rows = rows(&text);
        assert!(rows.iter().all(|row| row.len() == 8), "{text}");
        assert_eq!([rows[3][1], rows[5][1]], ["Two lines [31mred", "Größe 音量 🎹"]);
    });
}

#[test]
fn a_state_can_change_the_list() {
    in_both_formats(|studio| {
        studio.write("more.state", state_of_values(&studio.id_of("Shifter"), &[(140, 1.0)]));
        let line = format!("fermata params '{}' --plugin-id 'test shifter'", studio.guests);
        assert!(!studio.run(&line).0.contains("Added"));
        assert!(studio.run(&format!("{line} --plugin-state more.state")).0.contains("Added"));
    });
}

#[test]
fn a_reader_may_leave_early() {
    in_both_formats(|studio| {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = studio.command(&format!("fermata params '{}'", studio.guests));
        let output = command.stdout(writer).output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
    });
}
