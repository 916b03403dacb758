//! Fermata's build tasks, run as `cargo xtask TASK`. Each task has a module of its own.

mod bench;
mod bundle;
mod cross;
mod dist;
mod docs;
mod install;
mod screenshot;
mod test;
mod toolchain;
mod tools;
mod workspace;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// Builds, tests and runs Fermata.
#[derive(Parser)]
#[command(name = "cargo xtask", bin_name = "cargo xtask", version)]
// Built with the standalone, clap would wrap the examples.
#[command(term_width = 0)]
struct Arguments {
    #[command(subcommand)]
    task: Task,
}

#[derive(Subcommand)]
enum Task {
    #[command(flatten)]
    Offline(fermata_offline::cli::Command),
    /// List the parameters of a CLAP or a VST3, with their ranges and defaults
    Params(fermata_offline::cli::ParamsArgs),
    /// Build the CLAP and the VST3 into target/bundled
    Bundle(bundle::Arguments),
    /// Build the CLAP and the VST3, and copy them to your plugin folders
    Install(install::Arguments),
    /// Build an archive of the plugins, the binary, presets, manual and licences in target/dist
    Dist(dist::Arguments),
    /// Remake the manual's lists of settings and presets, and its plots
    Docs,
    /// Remake the picture of the editor from the standalone's real window
    Screenshot(screenshot::Arguments),
    /// Install what the tests need, then run the linters and every test
    Test(test::Arguments),
    /// Install what it needs, then test Windows under Wine, ARM under qemu, and that macOS compiles
    Cross(cross::Arguments),
    /// Measure speed and memory, each beside a baseline from the same run
    Bench(bench::Arguments),
}

fn main() -> ExitCode {
    run(Arguments::parse().task).unwrap_or_else(|error| {
        eprintln!("error: {error:#}");
        ExitCode::FAILURE
    })
}

fn run(task: Task) -> anyhow::Result<ExitCode> {
    match task {
        Task::Offline(command) => Ok(command.run()),
        Task::Params(arguments) => Ok(arguments.run()),
        Task::Bundle(arguments) => bundle::run(&arguments),
        Task::Install(arguments) => install::run(&arguments),
        Task::Dist(arguments) => dist::run(&arguments),
        Task::Docs => docs::run(),
        Task::Screenshot(arguments) => screenshot::run(&arguments),
        Task::Test(arguments) => test::run(&arguments),
        Task::Cross(arguments) => cross::run(&arguments),
        Task::Bench(arguments) => bench::run(&arguments),
    }
}
