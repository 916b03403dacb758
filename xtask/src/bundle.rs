//! `cargo xtask bundle`: builds the plugin library and wraps it as CLAP and VST3.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};
use cargo_metadata::MetadataCommand;

use crate::workspace;

/// Each is a file or a folder, depending on the system.
pub const NAMES: [&str; 2] = ["Fermata.clap", "Fermata.vst3"];

#[derive(clap::Args)]
pub struct Arguments {
    /// The package to bundle: fermata-plugin
    package: String,

    /// Options for `cargo build`, such as --release or --target
    #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
    options: Vec<String>,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode> {
    bundle(&arguments.package, &arguments.options)?;
    Ok(ExitCode::SUCCESS)
}

/// Builds the bundles that users get, and returns the folder that holds them.
pub fn release() -> Result<PathBuf> {
    bundle("fermata-plugin", &["--release", "--locked"].map(String::from))
}

/// Builds and bundles a package, and returns the folder that holds its bundles.
pub fn bundle(package: &str, options: &[String]) -> Result<PathBuf> {
    // The bundler's own entry point climbs to the outermost Cargo.toml, which is another
    // project's when this checkout lies inside one.
    std::env::set_current_dir(workspace::root()).context("could not enter the workspace")?;
    let metadata = MetadataCommand::new().no_deps().exec()?;
    let target = metadata.target_directory.as_std_path();

    nice_plug_xtask::build(&[package.to_owned()], options)?;
    nice_plug_xtask::bundle(target, package, options, false)?;
    Ok(target.join("bundled"))
}
