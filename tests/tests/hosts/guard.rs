//! The debug bundle aborts when its audio thread allocates, which makes every other test here a
//! test of that too. This shows that the guard is really on.

use std::env;
use std::process::{Command, Output};

use fermata_tests::built;
use fermata_tests::clap::{Block, Instance, Layout};

const BUNDLE: &str = "FERMATA_GUARD_BUNDLE";

/// Runs the test below again in a process of its own, to play one block there with a fault in `place`.
fn play_apart(place: &str) -> Output {
    Command::new(env::current_exe().unwrap())
        .args(["--exact", "guard::an_allocation_on_the_audio_thread_aborts", "--nocapture"])
        .env(BUNDLE, built::debug_bundles().join("Fermata.clap"))
        .env("FERMATA_PANIC", place)
        .output()
        .unwrap()
}

#[test]
fn an_allocation_on_the_audio_thread_aborts() {
    if let Some(bundle) = env::var_os(BUNDLE) {
        let mut plugin = Instance::from_entry(&Instance::open(bundle.as_ref()), Layout::Cv);
        plugin.set("seed", "666");
        plugin.activate(48_000.0, 64).process(&Block::new(64, None));
        return;
    }

    assert!(play_apart("nowhere").status.success());
    let provoked = play_apart("allocator");
    let said = String::from_utf8_lossy(&provoked.stderr);
    assert!(!provoked.status.success() && said.contains("allocation"), "{provoked:?}");
}
