//! Playing the plugins and running the programs, in the terms that the tests speak.

// Linux on x86-64 runs every test, and so is where unused helpers are found.
#![cfg_attr(
    not(all(target_os = "linux", target_arch = "x86_64")),
    allow(dead_code, unused_imports)
)]

mod apart;
#[cfg(not(target_os = "macos"))]
pub mod desktop;
#[cfg(not(target_os = "macos"))]
pub mod editor;
#[cfg(target_os = "linux")]
pub mod leaks;
mod player;
mod programs;
pub mod rack;
mod take;
mod track;

use fermata_patch::Patch;

pub use apart::{apart, wait_for};
pub use fermata_tests::clap::listed_settings;
pub use player::{Player, Wrap, events};
pub use programs::{Render, read_wav, run, script, write_wav};
pub use take::{Take, assert_close, largest_difference};
pub use track::{Deck, Track, as_clap_state, assert_holds, vst3_state};

pub const RATE: f64 = 48_000.0;
pub const TEMPO: f64 = 120.0;
/// A quarter note at that rate and tempo, in samples.
pub const BEAT: usize = 24_000;
/// A sixteenth.
pub const STEP: usize = BEAT / 4;
pub const BAR: usize = BEAT * 4;

/// Lane 1 takes a new value on every sixteenth.
pub const EVERY_STEP: &str = "lane1.source=rline lane1.sample=true lane1.division=1/16";

/// Four lanes that move every effect and send four kinds of MIDI.
pub const BUSY: &str = "\
    fx.drift=0.2 lane1.move=0.5 lane1.to.gain=0.2 lane1.midi.send=cc \
    lane1.sm.min_hold=1 lane1.sm.max_hold=3 \
    lane2.on=true lane2.source=rline lane2.to.pan=0.7 lane2.to.drift=0.3 lane2.midi.send=bend \
    lane3.on=true lane3.source=qs lane3.division=1/64 lane3.to.width=0.5 lane3.midi.send=note \
    lane4.on=true lane4.source=noise lane4.clock=free lane4.rate_hz=7.3 lane4.to.crush=0.2 \
    lane4.to.resonance=0.3 lane4.midi.send=pressure";

/// Lane 4 turns the gain, and is too heavy to play live: it reads an attractor on every sample.
pub const TOO_HEAVY: &str = "\
    lane3.source=attractor lane3.attractor.steps=128 lane4.on=true lane4.source=noise \
    lane4.clock=free lane4.rate_hz=48000 lane4.link.lane=3 lane4.link.mode=time \
    lane4.link.amount=1 lane4.to.gain=0.2";

/// The default patch with some `KEY=VALUE` words applied.
pub fn patch(assignments: &str) -> Patch {
    let mut patch = Patch::default();
    for assignment in assignments.split_whitespace() {
        patch.assign(assignment).unwrap();
    }
    patch
}

/// The first factory preset, which "Next preset" leads to from the default patch.
pub fn first_preset() -> Patch {
    fermata_patch::library::factory().remove(0).patch.unwrap()
}

/// Two detuned saws: bright enough for a filter to show, and different on each channel.
pub fn saws(channel: usize, frame: usize) -> f32 {
    let period = [218, 293, 150, 401][channel];
    (frame % period) as f32 / period as f32 * 0.5 - 0.25
}
