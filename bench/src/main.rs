//! Prints each measure beside its baseline from the same run. `cargo xtask bench` runs it.
//!
//! Arguments: the built `Fermata.clap`, then optionally the names of the groups to run.

mod effects;
mod lanes;
mod measure;
mod peer;
mod plugin;
mod worst;

use std::path::Path;
use std::process::ExitCode;

use fermata_dsp::Settings;
use fermata_dsp::generators::mix;
use fermata_patch::Patch;

const RATE: f64 = 48_000.0;
const TEMPO: f64 = 120.0;
const BLOCK: usize = 512;

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let Some((bundle, chosen)) = arguments.split_first() else {
        eprintln!("error: name the built Fermata.clap, or run `cargo xtask bench`");
        return ExitCode::FAILURE;
    };
    // Memory comes first, while the heap has no freed pages to hand out again.
    let groups: [(&str, &dyn Fn()); 4] = [
        ("plugin", &|| plugin::run(Path::new(bundle))),
        ("lanes", &lanes::run),
        ("effects", &effects::run),
        ("worst", &worst::run),
    ];
    let names = groups.map(|(name, _)| name);
    if let Some(unknown) = chosen.iter().find(|name| !names.contains(&name.as_str())) {
        eprintln!("error: there is no group `{unknown}`; there are {}", names.join(", "));
        return ExitCode::FAILURE;
    }
    measure::print_heading();
    for (name, run) in groups {
        if chosen.is_empty() || chosen.iter().any(|chosen| chosen == name) {
            run();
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
