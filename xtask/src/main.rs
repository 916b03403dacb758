//! Fermata's build tasks, run as `cargo xtask TASK`. Each task has a module of its own.

use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// Builds, tests and runs Fermata.
#[derive(Parser)]
#[command(name = "cargo xtask", bin_name = "cargo xtask", version)]
struct Arguments {
    #[command(subcommand)]
    task: Task,
}

#[derive(Subcommand)]
enum Task {}

fn main() -> ExitCode {
    match Arguments::try_parse() {
        Ok(arguments) => run(arguments.task).unwrap_or_else(|error| {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }),
        Err(error) => error.exit(),
    }
}

fn run(task: Task) -> anyhow::Result<ExitCode> {
    match task {}
}
