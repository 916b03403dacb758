//! `cargo xtask test`: installs what the tests need, then runs every check that CI runs.

use std::process::ExitCode;

use anyhow::Result;

use crate::tools;
use crate::workspace::{self, cargo, command};

#[derive(clap::Args)]
pub struct Arguments {
    /// Run only the tests whose names contain one of these, and no linters
    names: Vec<String>,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode> {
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
    }
    workspace::run(
        cargo()
            .args(["test", "--locked", "--workspace", "--no-fail-fast", "--"])
            .args(&arguments.names),
    )?;
    Ok(ExitCode::SUCCESS)
}
