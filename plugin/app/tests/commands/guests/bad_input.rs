//! Wrong files, wrong names and guests that misbehave. Each gets a clear message, and no file is
//! harmed.

use std::fs;

use super::{block, in_both_formats, state, state_of_values};

#[test]
fn a_file_that_is_no_plugin_for_this_computer_is_refused() {
    in_both_formats(|studio| {
        let format = studio.format;
        let mut foreign = fs::read("/usr/lib/clap/ZamEQ2.clap").unwrap();
        studio.write(&format!("cut.{format}"), &foreign[..5000]);
        // This is the ELF header's number for RISC-V.
        foreign[18..20].copy_from_slice(&243_u16.to_le_bytes());
        studio.write(&format!("foreign.{format}"), foreign);
        studio.write(&format!("text.{format}"), "Not a plugin, although it is named as one.");
        studio.write("out.wav", "An earlier render");
        for (file, cause) in [
            (format!("missing.{format}"), "does not exist"),
            (format!("text.{format}"), "not a library of code"),
            (format!("cut.{format}"), "damaged or truncated"),
            (format!("foreign.{format}"), "another processor"),
            ("/bin/sh".to_owned(), "is not a .clap or a .vst3"),
        ] {
            studio.refuses(&format!("fermata params {file}"), cause);
            studio.refuses(&format!("fermata render --plugin {file} -o out.wav"), cause);
        }
    });
}

#[test]
fn an_unknown_plugin_or_parameter_is_refused_by_name() {
    in_both_formats(|studio| {
        studio.write("out.wav", "An earlier render");
        studio.refuses(&format!("{} -o out.wav", studio.through("Tuba")), "it has Test Gain (");
        studio.refuses("fermata render --plugin-id test.gain -o out.wav", "--plugin <PATH>");
        for (param, cause) in [
            (
                "Gian",
                "slot4.param: the guest has no parameter called \"Gian\"; did you mean \"Gain\"?",
            ),
            ("999", "slot4.param: the guest has no parameter with the ID 999"),
            ("Meter", "slot4.param: the guest's parameter \"Meter\" cannot be turned"),
        ] {
            let line = format!("{} --set slot4.param={param} -o out.wav", studio.through("Gain"));
            studio.refuses(&line, cause);
        }
    });
}

#[test]
fn a_guest_that_refuses_to_start_is_an_error_but_can_be_listed() {
    in_both_formats(|studio| {
        studio.refuses(&format!("{} -o out.wav", studio.through("No Layout")), "refuse");
        let line = format!("fermata params '{}' --plugin-id 'Test No Layout'", studio.guests);
        let (text, warnings) = studio.run(&line);
        assert!(text.contains("100  Gain") && warnings.starts_with("warning: "), "{warnings}");
    });
}

#[test]
fn a_state_that_cannot_be_loaded_is_an_error() {
    in_both_formats(|studio| {
        let id = studio.id_of("Stubborn");
        let good = state_of_values(&id, &[(100, 0.25)]);
        // A VST3's own state is three blocks: the component's, the controller's and some values.
        let own = [block(b"Not mine"), block(&[]), block(&[])].concat();
        let line = format!("{} --plugin-state my.state", studio.through("Stubborn"));
        studio.refuses(&format!("{line} -o out.wav"), "cannot read my.state");
        for (bytes, cause) in [
            (b"Some other file".to_vec(), "not a guest's state"),
            (good[..good.len() - 1].to_vec(), "truncated"),
            (state_of_values("another", &[]), "of another plugin"),
            (state(&id, 0, &own), "refuse"),
        ] {
            studio.write("my.state", bytes);
            studio.refuses(&format!("{line} -o out.wav"), cause);
        }
        studio.write("my.state", good);
        studio.refuses(&format!("{line} --csv my.state"), "the same file as --plugin-state");
    });
}

#[test]
fn nan_is_silenced_with_a_warning() {
    in_both_formats(|studio| {
        let mut expected = studio.noise("in.wav", 2);
        for (frame, sample) in expected.channels.iter_mut().flat_map(|it| it.iter_mut().enumerate())
        {
            if [3, 7, 11].contains(&(frame % 16)) {
                *sample = 0.0;
            }
        }
        let (output, warnings) = studio.render(&format!("{} -i in.wav", studio.through("NaN")));
        assert!(output == expected && warnings.contains("Test NaN wrote NaN"), "{warnings}");
    });
}
