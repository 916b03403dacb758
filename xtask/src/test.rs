//! `cargo xtask test`: installs what the tests need, then runs every check that CI runs.

use std::process::ExitCode;

use anyhow::Result;
use fermata_tools::TESTED_PACKAGES;

use crate::tools;
use crate::workspace::{self, cargo, command};

/// The tests that open a window, which needs OpenGL 3, or that run other programs.
const NOT_PORTABLE: [&str; 4] = ["windowed::", "linux::", "commands::", "archive::"];

#[derive(clap::Args)]
pub struct Arguments {
    /// Run only the tests whose names contain one of these, and no linters
    names: Vec<String>,

    /// Run only the tests that need nothing but Rust, as on Windows and macOS
    #[arg(long)]
    portable: bool,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode> {
    if arguments.portable {
        let mut test = cargo();
        test.args(["test", "--locked", "--workspace", "--no-fail-fast"]);
        test.args(["--exclude", "xtask", "--exclude", "fermata", "--"]);
        test.args(NOT_PORTABLE.iter().flat_map(|name| ["--skip", name]));
        workspace::run(test.args(&arguments.names))?;
        return Ok(ExitCode::SUCCESS);
    }
    tools::install_system_packages()?;
    let python = tools::install_python_packages()?;

    if arguments.names.is_empty() {
        workspace::run(cargo().args(["fmt", "--all", "--check"]))?;
        workspace::run(command(&python).args(["-m", "ruff", "check"]))?;
        workspace::run(command(&python).args(["-m", "ruff", "format", "--check"]))?;
        workspace::run(command(&python).args(["-m", "mypy"]))?;
        workspace::run(
            cargo()
                .args(["clippy", "--locked", "--workspace", "--all-targets"])
                .args(["--", "-D", "warnings"]),
        )?;
        check_fuzz_targets()?;
    }
    let mut test = cargo();
    test.args(["test", "--locked", "--no-fail-fast"]).args(TESTED_PACKAGES);
    workspace::run(test.arg("--").args(&arguments.names))?;
    Ok(ExitCode::SUCCESS)
}

/// Lints `fuzz/`, which is outside the workspace.
fn check_fuzz_targets() -> Result<()> {
    let manifest = ["--manifest-path", "fuzz/Cargo.toml"];
    workspace::run(cargo().args(["fmt", "--check"]).args(manifest))?;
    let mut clippy = cargo();
    clippy.args(["clippy", "--locked", "--no-default-features"]).args(manifest);
    // In the workspace's folder, cargo can reuse most of the dependencies that it has just checked.
    clippy.arg("--target-dir").arg(workspace::target()?);
    workspace::run(clippy.args(["--", "-D", "warnings"]))
}
