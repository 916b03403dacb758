//! Real plugins, which share no code with Fermata.

use std::fs;

use super::in_both_formats;
use crate::scratch::{STEPS, Scratch};

const MASTER_GAIN: &str = "--set 'slot1.param=master gain' --set lane1.to.slot1=0.8";

fn level(samples: &[f32]) -> f32 {
    (samples.iter().map(|sample| sample * sample).sum::<f32>() / samples.len() as f32).sqrt()
}

#[test]
fn a_stepped_lane_moves_the_master_gain_on_the_jumps_sample() {
    in_both_formats(|studio| {
        let input = studio.noise("in.wav", 1);
        // At this tempo the jumps fall on no block and on no grid.
        let (output, _) = studio.render(&format!(
            "fermata render {STEPS} {MASTER_GAIN} --plugin {} -i in.wav --bpm 133 --cv cv.wav",
            studio.zam("ZamEQ2")
        ));
        let cv = studio.wav("cv.wav");
        assert!(cv.jumps(0).len() >= 7 && cv.jumps(0).iter().any(|frame| frame % 32 != 0));
        for frame in 0..input.frames() {
            // The knob runs from -12 to 12 dB, and rests at 0.
            let gain_db = 24.0 * 0.8 * (cv.channels[0][frame] - 0.5);
            let expected = input.channels[0][frame] * 10_f32.powf(gain_db / 20.0);
            assert!((output.channels[0][frame] - expected).abs() < 1e-5, "frame {frame}");
        }
    });
}

#[test]
fn the_output_is_the_same_at_any_block_size() {
    in_both_formats(|studio| {
        let moving = "--set lane1.source=noise --set lane1.division=1/16";
        for lane in [STEPS, moving] {
            let render = |depth: &str, block: usize| {
                let plugin = studio.zam("ZamEQ2");
                let line = format!(
                    "fermata render {lane} {MASTER_GAIN} {depth} --plugin {plugin} --bpm 133 --length 2s --block {block}"
                );
                studio.render(&line).0
            };
            let small = render("", 37);
            assert_eq!(small.distance(&render("", 1024)), 0.0, "{lane}");
            assert!(small.distance(&render("--set lane1.to.slot1=0", 37)) > 0.01, "{lane}");
        }
    });
}

#[test]
fn a_limiter_that_looks_ahead_lines_up_with_the_dry_sound() {
    in_both_formats(|studio| {
        let input = studio.noise("in.wav", 2);
        let plugin = studio.zam("ZaMaximX2");
        let (output, warnings) =
            studio.render(&format!("fermata render --plugin {plugin} -i in.wav"));
        assert!(output.distance(&input) < 1e-3, "{}", output.distance(&input));
        assert_eq!(warnings, "");
    });
}

#[test]
fn a_compressor_hears_the_sidechain() {
    in_both_formats(|studio| {
        studio.noise("in.wav", 1);
        studio.run("sox -n -r 48000 kick.wav synth 0.5 sine 200 gain -1 pad 0.5 0");
        let (output, _) = studio.render(&format!(
            "fermata render --plugin {} -i in.wav --sidechain kick.wav \
             --set slot1.param=Sidechain --set slot1.value=1 --set slot2.param=Threshold --set slot2.value=0.6",
            studio.zam("ZamComp")
        ));
        let (before, during) = (&output.channels[0][..24_000], &output.channels[0][30_000..]);
        assert!(level(during) < 0.3 * level(before), "{} {}", level(during), level(before));
    });
}

#[test]
fn every_plugin_is_listed_and_plays() {
    let names = "ZaMaximX2 ZaMultiComp ZaMultiCompX2 ZamAutoSat ZamComp ZamCompX2 ZamDelay ZamDynamicEQ \
        ZamEQ2 ZamGEQ31 ZamGate ZamGateX2 ZamGrains ZamHeadX2 ZamPhono ZamTube ZamVerb";
    in_both_formats(|studio| {
        for name in names.split_whitespace() {
            let plugin = studio.zam(name);
            assert!(studio.run(&format!("fermata params {plugin}")).0.starts_with(name));
            let (output, warnings) =
                studio.render(&format!("fermata render --plugin {plugin} --length 1s"));
            assert!(level(&output.channels[0]) > 1e-4, "{name} is silent");
            assert!(!warnings.contains("NaN") && !warnings.contains("restart"), "{warnings}");
        }
    });
}

#[test]
fn what_a_guest_prints_stays_out_of_a_stream_and_of_the_list() {
    in_both_formats(|studio| {
        // This library prints as it is loaded and unloaded, and has ZamEQ2's entry points.
        studio.write(
            "chatty.c",
            "#include <stdio.h>\n\
             __attribute__((constructor)) static void hello(void) { printf(\"Hello\"); }\n\
             __attribute__((destructor)) static void goodbye(void) { printf(\"Goodbye\"); }\n",
        );
        let (real, chatty) = (studio.zam("ZamEQ2"), format!("Chatty.{}", studio.format));
        studio.run(&format!(
            "cc -shared -fPIC chatty.c -o {chatty} -Wl,--no-as-needed $(find {real} -type f -name 'ZamEQ2.[cs]*')"
        ));
        let render = "fermata render --length 1beat";
        studio.run(&format!("{render} --plugin {real} -o file.wav"));
        let (_, errors) =
            studio.run(&format!("{render} --plugin {chatty} -o /dev/stdout | cat > piped.wav"));
        assert!(errors.contains("Hello"), "{errors}");
        assert!(studio.read("piped.wav") == studio.read("file.wav"));
        let list = |plugin: &str| studio.run(&format!("fermata params {plugin}")).0;
        assert_eq!(list(&chatty), list(&real));
    });
}

#[test]
fn the_manuals_examples_run_and_print_what_it_shows() {
    let page = |name: &str| {
        fs::read_to_string(format!("{}/../../docs/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
    };
    let example = |page: &str, heading: &str| {
        let fenced = page.split_once(heading).unwrap().1.split("```").nth(1).unwrap();
        fenced.split_once('\n').unwrap().1.to_owned()
    };
    let (scratch, commands) = (Scratch::new(), page("command-line.md"));
    scratch.run(&format!("set -e\n{}", example(&commands, "### Playing a guest")));
    let (list, _) = scratch.run("fermata params /usr/lib/clap/ZamComp.clap");
    assert_eq!(list, example(&commands, "## `params`"));
    scratch.write("bell.toml", example(&page("presets.md"), "## Guests and slots"));
    scratch
        .run("fermata render -p bell.toml --plugin /usr/lib/clap/ZamEQ2.clap --length 1s -o a.wav");
}
