//! Presets that name a guest.

use std::sync::Arc;

use fermata_patch::{FullPatch, SavedGuest};

use super::{Studio, in_both_formats, scaled, state_of_values};

/// Writes `quiet.toml`, whose guest is Test Stubborn with its gain at a half.
fn write_preset(studio: &Studio) {
    let (id, file) = (studio.id_of("Stubborn"), format!("TestGuests.{}", studio.format));
    let mut guest = SavedGuest::new(&id, &file, "Test Stubborn");
    guest.state = state_of_values(&id, &[(100, 0.25)]);
    let mut full = FullPatch::from_toml("format = 1\nname = 'Quiet'").unwrap();
    full.guest = Some(Arc::new(guest));
    studio.write("quiet.toml", full.to_toml());
}

#[test]
fn a_preset_picks_the_plugin_and_gives_it_its_state_unless_a_file_does() {
    in_both_formats(|studio| {
        write_preset(studio);
        let input = studio.noise("in.wav", 2);
        studio.write("loud.state", state_of_values(&studio.id_of("Stubborn"), &[(100, 1.0)]));
        let line = format!("fermata render -p quiet.toml -i in.wav --plugin '{}'", studio.guests);
        for (flags, gain) in
            [("", 0.5), ("--set slot1.param=Gain", 0.5), ("--plugin-state loud.state", 2.0)]
        {
            let (output, warnings) = studio.render(&format!("{line} {flags}"));
            assert_eq!((output.distance(&scaled(&input, gain)), &*warnings), (0.0, ""), "{flags}");
        }
        let (output, warnings) = studio.render(&format!("{line} --plugin-id 'Test Gain'"));
        assert!(output == input && warnings.contains("guest.state was not used"), "{warnings}");
    });
}

#[test]
fn another_plugin_is_not_turned_by_the_ids_of_the_presets_own() {
    in_both_formats(|studio| {
        write_preset(studio);
        let line = format!("{} -p quiet.toml -o out.wav", studio.through("Probe"));
        let set = "--set 'slot1.param={ name = \"Gain\", id = 110 }'";
        studio.refuses(&format!("{line} {set}"), "no parameter called \"Gain\"");
    });
}

#[test]
fn a_preset_never_loads_its_guest_and_says_what_to_pass() {
    in_both_formats(|studio| {
        write_preset(studio);
        let input = studio.noise("in.wav", 2);
        let (output, warnings) = studio.render(&format!(
            "cp -r '{}' . && export CLAP_PATH=$PWD VST3_PATH=$PWD FERMATA_TEST_GUEST_MARK=mark && \
             fermata check quiet.toml && fermata render -p quiet.toml -i in.wav",
            studio.guests
        ));
        assert!(warnings.contains("add --plugin with the path of \"TestGuests."), "{warnings}");
        assert!(output == input && !studio.path("mark").exists());
        let (_, warnings) = studio.render("fermata render --set lane1.to.slot2=1 --length 1smp");
        assert!(warnings.contains("the slots turn nothing without a guest"), "{warnings}");
    });
}

#[test]
fn presets_prints_the_guest_and_check_checks_it() {
    in_both_formats(|studio| {
        write_preset(studio);
        assert_eq!(studio.run("fermata presets quiet.toml").0, studio.text("quiet.toml"));
        assert!(studio.run("fermata check quiet.toml").0.contains("a guest from \"TestGuests."));
        studio.write("path.toml", studio.text("quiet.toml").replace("TestGuests", "../TestGuests"));
        studio.refuses("fermata check path.toml", "path.toml:10: guest.file: ");
    });
}
