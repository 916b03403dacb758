//! `cargo xtask bench`: builds the release bundle, and measures it and the engine.

use std::process::ExitCode;

use anyhow::Result;

use crate::{bundle, workspace};

#[derive(clap::Args)]
pub struct Arguments {
    /// Run only these groups: plugin, lanes, effects, worst
    groups: Vec<String>,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode> {
    let bundles = bundle::release()?;
    let mut bench = workspace::cargo();
    bench.args(["run", "--quiet", "--release", "--package", "fermata-bench", "--"]);
    workspace::run(bench.arg(bundles.join("Fermata.clap")).args(&arguments.groups))?;
    Ok(ExitCode::SUCCESS)
}
