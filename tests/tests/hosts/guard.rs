//! The debug bundle aborts when its audio thread allocates, which makes every other test here a
//! test of that too. This shows that the guard is really on.

use std::env;
use std::process::{Command, Output};

use fermata_tests::built;
use fermata_tests::clap::{Block, Instance, Layout};

const BUNDLE: &str = "FERMATA_GUARD_BUNDLE";
const FRAMES: &str = "FERMATA_GUARD_FRAMES";

/// Runs the test below again in a process of its own, to play one block there.
fn play_apart(frames: usize) -> Output {
    Command::new(env::current_exe().unwrap())
        .args(["--exact", "guard::an_allocation_on_the_audio_thread_aborts", "--nocapture"])
        .env(BUNDLE, built::debug_bundles().join("Fermata.clap"))
        .env(FRAMES, frames.to_string())
        .output()
        .unwrap()
}

#[test]
fn an_allocation_on_the_audio_thread_aborts() {
    if let (Some(bundle), Ok(frames)) = (env::var_os(BUNDLE), env::var(FRAMES)) {
        let frames = frames.parse().unwrap();
        let mut plugin = Instance::from_entry(&Instance::open(bundle.as_ref()), Layout::Cv);
        let mut audio = plugin.activate(48_000.0, 64);
        for channel in audio.inputs.iter_mut().chain(&mut audio.outputs) {
            channel.resize(frames, 0.0);
        }
        audio.process(&Block::new(frames, None));
        return;
    }

    assert!(play_apart(64).status.success());
    // A block longer than promised makes the wrapper grow its copy of the sidechain.
    let overrun = play_apart(128);
    let said = String::from_utf8_lossy(&overrun.stderr);
    assert!(!overrun.status.success() && said.contains("allocation"), "{overrun:?}");
}
