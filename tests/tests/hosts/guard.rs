//! The debug bundle aborts when its audio thread allocates, which makes every other test here a
//! test of that too. These tests show that the guard is on, inside the code that contains panics.

use std::process::{Command, Output};
use std::{env, thread};

use fermata_tests::built;
use fermata_tests::clap::Layout;

use crate::support::*;

/// Runs the calling test again in a process of its own, with a fault provoked at `place`.
fn run_with_a_fault_in(place: &str) -> Output {
    Command::new(env::current_exe().unwrap())
        .args(["--nocapture", "--exact", thread::current().name().unwrap()])
        .env("FERMATA_BUNDLES", built::debug_bundles())
        .env("FERMATA_PANIC", place)
        .output()
        .unwrap()
}

/// Fails unless `play` aborts on an allocation at each of `places`, and succeeds without one.
fn assert_aborts(places: &[&str], play: impl FnOnce()) {
    if env::var_os("FERMATA_PANIC").is_some() {
        return play();
    }
    assert!(run_with_a_fault_in("nowhere").status.success());
    for place in places {
        let provoked = run_with_a_fault_in(&format!("allocation in {place}"));
        let said = String::from_utf8_lossy(&provoked.stderr);
        assert!(!provoked.status.success() && said.contains("memory allocation"), "{provoked:?}");
    }
}

#[test]
fn an_allocation_on_the_claps_audio_thread_aborts() {
    assert_aborts(&["engine", "events", "flush", "reset"], || {
        let mut player = Player::cv("seed=666");
        player.play(128);
        player.audio.reset();
    });
}

#[test]
fn an_allocation_on_the_vst3s_audio_thread_aborts() {
    assert_aborts(&["engine", "events", "reset"], || {
        Track::playing(Layout::Cv, "seed=666").record(128);
    });
}
