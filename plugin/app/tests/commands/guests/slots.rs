//! What a slot sends. Test Probe plays its parameters' values, so they can be read from the audio.

use super::{in_both_formats, scaled};
use crate::scratch::STEPS;

#[test]
fn without_a_preset_the_patch_is_blank_and_only_the_guest_is_heard() {
    in_both_formats(|studio| {
        let input = studio.noise("in.wav", 2);
        let line = format!("{} -i in.wav", studio.through("Gain"));
        let (summary, _) = studio.run(&format!("{line} -o out.wav"));
        assert!(studio.wav("out.wav") == input && summary.contains("\"Default\""), "{summary}");
        assert!(studio.render(&format!("{line} -p 'Hesitant filter'")).0.distance(&input) > 0.01);
    });
}

#[test]
fn a_log_curve_sweeps_in_even_octaves() {
    in_both_formats(|studio| {
        for (curve, expected_hz) in [("linear", 10_010.0), ("log", 632.456)] {
            let (output, _) = studio.render(&format!(
                "{} --set slot1.param=Frequency --set slot1.value=0.5 --set slot1.curve={curve} --length 9smp",
                studio.through("Probe")
            ));
            assert!((output.channels[1][0] - expected_hz).abs() < 0.01, "{curve}: {output:?}");
        }
    });
}

#[test]
fn a_stepped_parameter_gets_the_nearest_step_and_the_guest_knows_the_song() {
    in_both_formats(|studio| {
        // The choices are a fifth of the travel apart: frequency, position, tempo and offline.
        for (value, expected) in [(0.09, 440.0), (0.11, 8.0), (0.49, 90.0), (0.51, 1.0)] {
            let (output, _) = studio.render(&format!(
                "{} --set slot1.param=111 --set slot1.value={value} --bpm 90 --start 2bars --length 9smp",
                studio.through("Probe")
            ));
            assert!((output.channels[1][0] - expected).abs() < 1e-3, "{value}: {output:?}");
        }
    });
}

#[test]
fn a_slot_without_a_value_rests_where_the_guest_has_the_parameter() {
    in_both_formats(|studio| {
        for curve in ["linear", "log"] {
            let (output, _) = studio.render(&format!(
                "{} --set slot9.param=Frequency --set slot9.curve={curve} --length 9smp",
                studio.through("Probe")
            ));
            assert!((output.channels[1][0] - 440.0).abs() < 0.02, "{curve}: {output:?}");
        }
    });
}

#[test]
fn a_mono_guest_gets_the_sum_and_says_so() {
    in_both_formats(|studio| {
        let mut sum = studio.noise("in.wav", 2);
        let mono = Vec::from_iter(sum.channels[0].iter().zip(&sum.channels[1]).map(|(a, b)| a + b));
        sum.channels = vec![mono.clone(), mono];
        let (output, warnings) = studio.render(&format!("{} -i in.wav", studio.through("Mono")));
        assert!(output.distance(&scaled(&sum, 0.25)) < 1e-6);
        assert!(warnings.contains("Test Mono is mono, so it was given the sum"), "{warnings}");
    });
}

#[test]
fn a_slot_that_cannot_do_as_it_says_gets_a_warning() {
    in_both_formats(|studio| {
        for (sets, expected) in [
            ("lane1.to.slot3=1", "lane1.to.slot3 turns nothing"),
            ("slot1.param=Gain --set slot2.param=100", "slot1 already turns \"Gain\""),
            ("slot1.param=Gain --set slot1.curve=log", "log needs a range above 0"),
        ] {
            let line = format!("{} --set {sets} --length 9smp", studio.through("Gain"));
            let (_, warnings) = studio.render(&line);
            assert!(warnings.contains(expected) && warnings.lines().count() == 1, "{warnings}");
        }
    });
}

#[test]
fn a_plot_and_the_summary_name_the_guest_and_its_parameters_as_text() {
    in_both_formats(|studio| {
        let (list, _) = studio.run(&format!("fermata params '{}'", studio.guests));
        let line = list.lines().find(|line| line.contains("Test Names")).unwrap();
        let id = line.split(['(', ')']).nth(1).unwrap();
        let (summary, _) = studio.run(&format!(
            "fermata render {STEPS} --plugin '{}' --plugin-id {id} --length 1beat --plot out.svg \
             --set slot1.param=170 --set lane1.to.slot1=1 --set slot2.param=172 --set lane1.to.slot2=1 \
             --set fx.filter=low --set lane1.to.cutoff=0.5",
            studio.guests
        ));
        assert!(
            summary.contains(" with \"Test Names <b>") && !summary.contains('\x1b'),
            "{summary}"
        );
        let svg = studio.text("out.svg");
        let document = roxmltree::Document::parse(&svg).unwrap();
        let caption = "→ </text><script>alert(1)</script>&amp;, Two lines [31mred, Cutoff";
        assert!(
            document.descendants().any(|node| node.text().is_some_and(|it| it.contains(caption)))
        );
    });
}
