//! A Rust for another target, and its linker, installed as they are needed.
//!
//! rustup's own target is used where it can be had. Otherwise Debian's compiler builds the standard
//! library from its source. That one is unpacked under `target/`, to leave the system's Rust alone.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};
use std::{env, fs, thread};

use anyhow::{Context, Result, ensure};
use fermata_tools::bundle::Platform;

use crate::workspace::{self, cargo, command, output};
use crate::{bundle, tools};

/// Set this to use Debian's compiler even where rustup would do.
const FORCE_DEBIAN: &str = "FERMATA_DEBIAN_RUST";
/// Behind a firewall that drops its packets, rustup would try for a long time.
const RUSTUP_PATIENCE: Duration = Duration::from_secs(180);

/// For each target that Debian can link: its linker, and the packages for that.
const LINKERS: [(&str, &str, &[&str]); 2] = [
    ("x86_64-pc-windows-gnu", "x86_64-w64-mingw32-gcc", &["gcc-mingw-w64-x86-64"]),
    (
        "aarch64-unknown-linux-gnu",
        "aarch64-linux-gnu-gcc",
        &["gcc-aarch64-linux-gnu", "libc6-dev-arm64-cross"],
    ),
];

pub struct Toolchain {
    target: String,
    linker: Option<&'static str>,
    /// The `usr` folder of Debian's compiler, if that is the one.
    debian: Option<PathBuf>,
}

impl Toolchain {
    pub fn install(target: &str) -> Result<Self> {
        let is_foreign = bundle::platform(target)? != Platform::NATIVE && cfg!(target_os = "linux");
        let linker = LINKERS.iter().find(|(known, ..)| is_foreign && *known == target);
        if let Some((_, program, packages)) = linker.filter(|one| !tools::is_on_path(one.1)) {
            tools::install(packages).with_context(|| format!("{target} needs {program}"))?;
        }

        let folder = workspace::target()?.join("debian-rust");
        let is_rustups = env::var_os(FORCE_DEBIAN).is_none()
            && (has_standard_library(target) || !folder.exists() && add_with_rustup(target));
        if !is_rustups && !folder.exists() {
            unpack_debians(&folder).with_context(|| {
                format!("no Rust for {target}: `rustup target add` failed, and so did Debian's")
            })?;
        }
        let debian = (!is_rustups).then(|| folder.join("usr"));
        Ok(Self { target: target.to_owned(), linker: linker.map(|one| one.1), debian })
    }

    /// `cargo TASK` for this target.
    pub fn cargo(&self, task: &str) -> Result<Command> {
        let mut cargo = match &self.debian {
            None => cargo(),
            Some(usr) => {
                let mut cargo = command(usr.join("bin/cargo"));
                let libraries = usr.join(format!("lib/{}-linux-gnu", env::consts::ARCH));
                prepend(&mut cargo, "PATH", &usr.join("bin"))?;
                prepend(&mut cargo, "LD_LIBRARY_PATH", &libraries)?;
                cargo.env("RUSTC", usr.join("bin/rustc")).env("RUSTC_BOOTSTRAP", "1");
                cargo.env("CARGO_UNSTABLE_BUILD_STD", "std,panic_unwind");
                // Apart, since each compiler would otherwise undo the other's work.
                cargo.env("CARGO_TARGET_DIR", usr.with_file_name("target"));
                cargo.env_remove("RUSTUP_TOOLCHAIN").env_remove("CARGO");
                cargo
            }
        };
        cargo.args([task, "--locked", "--target", &self.target]);
        cargo.envs(self.linker.map(|linker| (self.variable("LINKER"), linker)));
        Ok(cargo)
    }

    /// Builds a package for release, and returns its program or its plugin library.
    pub fn build(&self, package: &str) -> Result<PathBuf> {
        bundle::build(self.cargo("build")?.arg("--release"), package)
    }

    /// The name of one of cargo's environment variables for this target.
    pub fn variable(&self, setting: &str) -> String {
        format!("CARGO_TARGET_{}_{setting}", self.target.to_uppercase().replace('-', "_"))
    }
}

fn has_standard_library(target: &str) -> bool {
    let folder = output(command("rustc").args(["--print", "target-libdir", "--target", target]));
    folder.is_ok_and(|folder| Path::new(folder.trim()).exists())
}

fn add_with_rustup(target: &str) -> bool {
    eprintln!("$ rustup target add {target}");
    let Ok(mut rustup) = command("rustup").args(["target", "add", target]).spawn() else {
        return false;
    };
    let started = Instant::now();
    while matches!(rustup.try_wait(), Ok(None)) && started.elapsed() < RUSTUP_PATIENCE {
        thread::sleep(Duration::from_millis(100));
    }
    _ = rustup.kill();
    rustup.wait().is_ok_and(|status| status.success()) && has_standard_library(target)
}

/// Puts Debian's newest compiler in `folder`, whole or not at all.
fn unpack_debians(folder: &Path) -> Result<()> {
    tools::update_package_lists()?;
    // The names of the libraries that it needs change with each version, so apt is asked.
    let mut unpacked =
        ["rustc-web", "cargo-web", "rust-web-clippy", "rust-web-src"].map(String::from).to_vec();
    let mut installed = Vec::new();
    let mut next = 0;
    while let Some(package) = unpacked.get(next) {
        let facts = output(command("apt-cache").args(["depends", "--important", package]))?;
        for needed in facts.lines().filter_map(|line| line.trim().strip_prefix("Depends: ")) {
            if needed.contains("-web") && !unpacked.iter().any(|known| known == needed) {
                unpacked.push(needed.to_owned());
            } else if needed.starts_with("lib") && !needed.contains("-web") {
                installed.push(needed.to_owned());
            }
        }
        next += 1;
    }
    tools::install(&Vec::from_iter(installed.iter().map(String::as_str)))?;

    let draft = folder.with_extension("part");
    _ = fs::remove_dir_all(&draft);
    fs::create_dir_all(&draft)?;
    workspace::run(command("apt-get").current_dir(&draft).arg("download").args(&unpacked))?;
    for archive in fs::read_dir(&draft)?.collect::<Result<Vec<_>, _>>()? {
        workspace::run(command("dpkg").arg("--extract").arg(archive.path()).arg(&draft))?;
        fs::remove_file(archive.path())?;
    }
    ensure!(draft.join("usr/bin/rustc").exists(), "its packages hold no compiler");
    Ok(fs::rename(draft, folder)?)
}

/// Puts a folder first in one of the environment's lists of folders.
fn prepend(command: &mut Command, variable: &str, folder: &Path) -> Result<()> {
    let others = env::var_os(variable).map(|all| Vec::from_iter(env::split_paths(&all)));
    let all = [folder.to_owned()].into_iter().chain(others.unwrap_or_default());
    command.env(variable, env::join_paths(all)?);
    Ok(())
}
