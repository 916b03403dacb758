//! The benchmark, which `cargo xtask bench` runs. It prints the table in `docs/performance.md`:
//! each of Fermata's figures beside a baseline from the same run.
//!
//! Its arguments are the built `Fermata.clap`, the folder of the peers, and optionally the groups
//! to run. A peer is what Fermata is compared with: a library that does a similar job in Faust or
//! fundsp, an empty plugin, or an earlier release of Fermata.

mod cuts;
mod effects;
mod hosted;
mod lanes;
mod measure;
mod peer;
mod plugin;
mod rack;
mod release;
mod scenes;
mod table;
mod worst;
mod wrap;

use std::path::PathBuf;
use std::process::ExitCode;

use clack_host::prelude::PluginEntry;
use fermata_dsp::Settings;
use fermata_dsp::generators::mix;
use fermata_patch::Patch;
use fermata_tests::clap::Instance;

const RATE: f64 = 48_000.0;
const TEMPO: f64 = 120.0;
const BLOCK: usize = 512;

/// What `cargo xtask bench` has built.
struct Built {
    bundle: PathBuf,
    peers: PathBuf,
}

impl Built {
    fn fermata(&self) -> PluginEntry {
        Instance::open(&self.bundle)
    }

    fn peer_plugin(&self, file: &str) -> PluginEntry {
        Instance::open(&self.peers.join(file))
    }
}

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    if let [flag, assignments, edit_steps, count] = &arguments[..]
        && flag == worst::PLAY
    {
        worst::play(assignments, edit_steps, count);
        return ExitCode::SUCCESS;
    }
    if let [flag, bundle] = &arguments[..]
        && flag == rack::MEMORY
    {
        rack::memory(&Instance::open(bundle.as_ref()));
        return ExitCode::SUCCESS;
    }
    let [bundle, peers, chosen @ ..] = &arguments[..] else {
        eprintln!("error: run `cargo xtask bench`, which builds what this measures");
        return ExitCode::FAILURE;
    };
    let built = Built { bundle: bundle.into(), peers: peers.into() };
    // Memory is measured first. Later, the heap would reuse freed pages and hide some growth.
    let groups = [
        ("plugin", plugin::run as fn(&Built)),
        ("blocks", plugin::short_blocks),
        ("lanes", lanes::run),
        ("effects", effects::run),
        ("release", release::run),
        ("scenes", scenes::run),
        ("rack", rack::run),
        ("wrap", wrap::run),
        ("worst", worst::run),
    ];
    let names = groups.map(|(name, _)| name);
    if let Some(unknown) = chosen.iter().find(|name| !names.contains(&name.as_str())) {
        eprintln!("error: there is no group `{unknown}`; there are {}", names.join(", "));
        return ExitCode::FAILURE;
    }
    table::print_heading();
    for (name, run) in groups {
        if chosen.is_empty() || chosen.iter().any(|chosen| chosen == name) {
            run(&built);
        }
    }
    ExitCode::SUCCESS
}

/// The blank patch with `assignments`, where `*.` stands for every lane.
fn patch(assignments: &str) -> Patch {
    let mut patch = Patch { settings: Settings::blank(), ..Patch::default() };
    for assignment in assignments.split_whitespace() {
        for lane in 1..=4 {
            let assignment = assignment.replace('*', &format!("lane{lane}"));
            patch.assign(&assignment).unwrap_or_else(|error| panic!("{error}"));
        }
    }
    patch
}

/// A block of white noise.
fn noise() -> [f32; BLOCK] {
    std::array::from_fn(|i| (mix(i as u64) >> 40) as f32 / (1 << 24) as f32 - 0.5)
}
