//! `cargo xtask cross`: tests the other platforms from Debian on x86-64, installing what it needs.

mod wine;

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::{fs, io};

use anyhow::{Result, ensure};
use clap::ValueEnum;
use fermata_tools::bundle::Platform;
use fermata_tools::guests;

use crate::toolchain::Toolchain;
use crate::workspace::{self, cargo};
use crate::{bundle, dist, tools};
use wine::Wine;

const WINDOWS: &str = "x86_64-pc-windows-gnu";
const ARM: &str = "aarch64-unknown-linux-gnu";
const QEMU: &str = "qemu-aarch64 -L /usr/aarch64-linux-gnu";

/// The test that trades songs and takes with another platform.
const EXCHANGE: &str = "platforms::";
/// The test that is run again on a screen at 150 %.
const SCALE: &str = "the_editor_takes_the_screens_scale";

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Other {
    /// The archive and the tests, under Wine
    Windows,
    /// The vectors, the release fixtures and every factory preset on aarch64, under qemu
    Arm,
    /// Clippy on all that ships, for both of its processors
    Macos,
}

#[derive(clap::Args)]
pub struct Arguments {
    /// Test only these
    #[arg(value_enum, default_values = ["windows", "arm", "macos"])]
    platforms: Vec<Other>,

    /// Run only the tests whose names contain this. May be repeated
    #[arg(long, value_name = "NAME")]
    test: Vec<String>,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode> {
    let host = Platform { system: "linux", processor: "x86_64" };
    ensure!(Platform::NATIVE == host, "this runs on Linux x86-64. Here, use `cargo xtask test`");
    for platform in &arguments.platforms {
        match platform {
            Other::Windows => windows(&arguments.test)?,
            Other::Arm => arm(&arguments.test)?,
            Other::Macos => macos()?,
        }
    }
    Ok(ExitCode::SUCCESS)
}

/// Tests what a musician would download, unpacked where a musician might put it.
fn windows(names: &[String]) -> Result<()> {
    let toolchain = Toolchain::install(WINDOWS)?;
    let archive = dist::build(Some(WINDOWS))?;
    let folder = workspace::target()?.join("cross/Téléchargements & musique (2)");
    let unpacked = unpack(&archive, &folder)?;
    let guests = build_guests(&toolchain, WINDOWS)?;

    let packages = ["fermata", "fermata-guest", "fermata-plugin", "fermata-tests"]
        .map(|name| ["--package", name]);
    let mut clippy = toolchain.cargo("clippy")?;
    clippy.args(packages.concat()).args(["--all-targets", "--", "-D", "warnings"]);
    // For this target, clippy 1.96 asks for `const` on thread-locals that already have it.
    workspace::run(clippy.args(["-A", "clippy::missing_const_for_thread_local"]))?;

    let wine = Wine::start()?;
    let test = |names: &[String]| {
        let mut test = toolchain.cargo("test")?;
        test.args(["--release", "--no-fail-fast", "--tests"]);
        test.args(
            ["fermata-dsp", "fermata-guest", "fermata-patch", "fermata-tests"]
                .map(|p| ["--package", p])
                .concat(),
        );
        test.env(toolchain.variable("RUNNER"), "wine").envs(wine.environment());
        test.env("FERMATA_BUNDLES", &unpacked).env("FERMATA_BINARY", unpacked.join("fermata.exe"));
        test.env(guests::VARIABLE, &guests);
        // These need a debug build, which they make with a cargo that Wine does not have.
        test.args(["--", "--skip", "guard::", "--skip", "panics::"]).args(names);
        anyhow::Ok(test)
    };
    wine.set_scale(100)?;
    exchange("windows-x86_64", names, || test(names))?;
    if names.is_empty() || names.iter().any(|name| name == SCALE) {
        wine.set_scale(150)?;
        workspace::run(test(&[SCALE.to_owned()])?.env("FERMATA_SCALE", "1.5"))?;
    }
    Ok(())
}

fn arm(names: &[String]) -> Result<()> {
    let toolchain = Toolchain::install(ARM)?;
    if !tools::is_on_path("qemu-aarch64") {
        tools::install(&["qemu-user"])?;
    }
    let folder = workspace::target()?.join("cross/arm");
    bundle::wrap(&toolchain.build(bundle::PLUGIN)?, bundle::platform(ARM)?, &folder)?;
    // xtask has the same commands as `fermata`, which would need ALSA's library for ARM.
    let (program, binary) = (toolchain.build("xtask")?, folder.join("fermata"));
    fs::copy(program, folder.join("xtask"))?;
    fs::write(&binary, format!("#!/bin/sh\nexec {QEMU} \"${{0%/*}}/xtask\" \"$@\"\n"))?;
    workspace::run(workspace::command("chmod").arg("+x").arg(&binary))?;
    let guests = build_guests(&toolchain, ARM)?;

    let usual = ["vectors::", "releases::", "every_factory_preset", EXCHANGE].map(String::from);
    let names = if names.is_empty() { &usual[..] } else { names };
    exchange("linux-aarch64", names, || {
        let mut test = toolchain.cargo("test")?;
        test.args(["--release", "--no-fail-fast", "--test", "dsp", "--test", "hosts"]);
        test.args(["--package", "fermata-dsp", "--package", "fermata-tests"]);
        test.env(toolchain.variable("RUNNER"), QEMU);
        test.env("FERMATA_BUNDLES", &folder).env("FERMATA_BINARY", &binary);
        test.env(guests::VARIABLE, &guests);
        test.arg("--").args(names);
        Ok(test)
    })
}

/// Returns a folder of the test guests, since the tests cannot build them for another platform.
fn build_guests(toolchain: &Toolchain, target: &str) -> Result<PathBuf> {
    let folder = workspace::target()?.join("cross").join(format!("guests-{target}"));
    guests::write(&toolchain.build(guests::PACKAGE)?, bundle::platform(target)?, &folder)?;
    Ok(folder)
}

/// Linking needs Apple's SDK, so this is as far as it goes.
fn macos() -> Result<()> {
    for target in dist::MACOS {
        let mut clippy = Toolchain::install(target)?.cargo("clippy")?;
        clippy.args(
            ["fermata", "fermata-guest", "fermata-plugin"].map(|p| ["--package", p]).concat(),
        );
        workspace::run(clippy.args(["--", "-D", "warnings"]))?;
    }
    Ok(())
}

/// Runs another platform's tests with songs from this one, and then plays its songs here.
fn exchange(other: &str, names: &[String], test: impl Fn() -> Result<Command>) -> Result<()> {
    if !names.is_empty() && !names.iter().any(|name| name == EXCHANGE) {
        return workspace::run(&mut test()?);
    }
    tools::install_system_packages()?;
    let folder = workspace::target()?.join("cross").join(format!("exchange-{other}"));
    _ = fs::remove_dir_all(&folder);
    let here = || {
        let mut test = cargo();
        test.args(["test", "--locked", "--workspace", "--test", "hosts", EXCHANGE]);
        test.env("FERMATA_EXCHANGE", &folder);
        test
    };
    workspace::run(&mut here())?;
    workspace::run(test()?.env("FERMATA_EXCHANGE", &folder).env("FERMATA_PEER", "linux-x86_64"))?;
    workspace::run(here().env("FERMATA_PEER", other))
}

/// Returns the archive's one folder.
fn unpack(archive: &Path, folder: &Path) -> Result<PathBuf> {
    _ = fs::remove_dir_all(folder);
    zip::ZipArchive::new(fs::File::open(archive)?)?.extract(folder)?;
    Ok(folder.join(archive.file_stem().ok_or(io::Error::other("the archive has no name"))?))
}
