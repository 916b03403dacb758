//! A guest's latency is taken out, so that every output begins at the render's first sample.

use super::in_both_formats;
use crate::scratch::STEPS;

#[test]
fn every_output_is_as_it_would_be_without_the_delay() {
    in_both_formats(|studio| {
        studio.python("write-song", "song.mid");
        studio.write("blank.toml", "format = 1\nname = 'Default'");
        let song = format!(
            "{STEPS} --set lane1.midi.send=note --set lane1.cv=pitch --set lane1.to.pan=1 --midi-in song.mid"
        );
        // One render is shorter than the latency, and one ends on the song's last message.
        for time in
            ["--length 100smp", "--length 2bars --block 37", "--start 34beats --length 3beats"]
        {
            let files = |name: &str| {
                format!("-o {name}.wav --cv {name}.cv.wav --midi {name}.mid --csv {name}.csv")
            };
            studio.run(&format!("fermata render -p blank.toml {song} {time} {}", files("alone")));
            let (_, warnings) = studio.run(&format!(
                "{} --set slot1.param=Latency --set slot1.value=1 {song} {time} {}",
                studio.through("Delay"),
                files("late")
            ));
            assert!(!warnings.contains("restart"), "{warnings}");
            for ending in ["wav", "cv.wav", "mid", "csv"] {
                let [alone, late] =
                    ["alone", "late"].map(|it| studio.read(&format!("{it}.{ending}")));
                assert!(alone == late, "the {ending} differs with {time}");
            }
        }
    });
}

#[test]
fn a_latency_that_changes_in_mid_render_gets_a_warning() {
    in_both_formats(|studio| {
        let input = studio.noise("in.wav", 2);
        let (output, warnings) = studio.render(&format!(
            "{} {STEPS} --set slot1.param=Latency --set lane1.to.slot1=1 -i in.wav",
            studio.through("Delay")
        ));
        assert!(
            warnings.contains("asked for a restart") && warnings.lines().count() == 1,
            "{warnings}"
        );
        assert_eq!(output.distance(&input), 0.0);
    });
}

#[test]
fn a_slot_can_turn_a_parameter_that_another_slot_brings_about() {
    in_both_formats(|studio| {
        let input = studio.noise("in.wav", 2);
        let (output, warnings) = studio.render(&format!(
            "{} --set slot1.param=Added --set slot1.value=0.5 --set slot2.param=More --set slot2.value=1 -i in.wav",
            studio.through("Shifter")
        ));
        assert_eq!((output.distance(&super::scaled(&input, 0.5)), &*warnings), (0.0, ""));
    });
}

#[test]
fn parameters_that_change_in_mid_render_get_a_warning() {
    in_both_formats(|studio| {
        let (_, warnings) = studio.render(&format!(
            "{} {STEPS} --set slot1.param=More --set slot1.value=0.4 --set lane1.to.slot1=1 \
             --set slot2.param=Gain --set lane1.to.slot2=1 --length 1bar",
            studio.through("Shifter")
        ));
        assert!(warnings.contains("Test Shifter asked for a restart"), "{warnings}");
    });
}
