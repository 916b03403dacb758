//! The hosts, servers and readers that the tests run, and how to get them.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::workspace::{self, command};

/// How to tell, without Debian's package database, that something is installed.
enum Sign {
    Program(&'static str),
    /// A library's development files, by the name that pkg-config knows.
    Headers(&'static str),
    File(&'static str),
    /// Comes with any desktop; only a bare server lacks it.
    Desktop,
}

use Sign::{Desktop, File, Headers, Program};

const DEBIAN_PACKAGES: &[(&str, Sign)] = &[
    // Building the standalone.
    ("pkg-config", Program("pkg-config")),
    ("libasound2-dev", Headers("alsa")),
    ("libjack-jackd2-dev", Headers("jack")),
    // Hosts.
    ("jackd2", Program("jackd")),
    ("ardour", Program("ardour7-lua")),
    ("qtractor", Program("qtractor")),
    ("pipewire-bin", Program("pipewire")),
    ("pipewire-jack", Program("pw-jack")),
    ("python3-venv", Program("python3")),
    ("libatomic1", Desktop),
    // Guests.
    ("zam-plugins", File("/usr/lib/clap/ZamEQ2.clap")),
    // Audio files as other programs write them.
    ("sox", Program("sox")),
    ("ffmpeg", Program("ffmpeg")),
    // A display for the editor.
    ("xvfb", Program("Xvfb")),
    ("xdotool", Program("xdotool")),
    ("x11-utils", Program("xprop")),
    ("x11-xkb-utils", Program("setxkbmap")),
    ("fonts-dejavu-core", Desktop),
    ("libfontconfig1", Desktop),
    ("imagemagick", Program("import")),
    ("libglx-mesa0", Desktop),
    ("libgl1", Desktop),
    ("libegl1", Desktop),
    ("libgl1-mesa-dri", Desktop),
    ("libx11-xcb1", Desktop),
    ("libxcursor1", Desktop),
    ("libxkbcommon-x11-0", Desktop),
    // What a screen reader uses.
    ("dbus-daemon", Program("dbus-daemon")),
    ("dbus-session-bus-common", Desktop),
    ("at-spi2-core", Desktop),
    ("python3-gi", Desktop),
    ("gir1.2-atspi-2.0", Desktop),
];

/// Installs missing packages with apt. Without apt, it fails with the names of what is missing.
pub fn install_system_packages() -> Result<()> {
    if !(is_on_path("apt-get") && is_on_path("dpkg-query")) {
        let missing: Vec<_> = DEBIAN_PACKAGES.iter().filter_map(describe_gap).collect();
        ensure!(
            missing.is_empty(),
            "the tests need these, which only a system with apt gets automatically:\n  {}",
            missing.join("\n  ")
        );
        return Ok(());
    }

    install(&Vec::from_iter(DEBIAN_PACKAGES.iter().map(|(name, _)| *name)))
}

/// Installs those of some Debian packages that are missing.
pub fn install(packages: &[&str]) -> Result<()> {
    let missing: Vec<_> = packages.iter().copied().filter(|name| !is_installed(name)).collect();
    if !missing.is_empty() {
        update_package_lists().with_context(|| format!("could not get {}", missing.join(", ")))?;
        let install = ["install", "--yes", "--no-install-recommends", "--no-remove"];
        workspace::run(apt_get().args(install).args(missing))?;
    }
    Ok(())
}

pub fn update_package_lists() -> Result<()> {
    ensure!(is_on_path("apt-get"), "this system has no apt");
    workspace::run(apt_get().arg("update"))
}

/// Brings `target/venv` up to date with `tests/requirements.txt`, and returns its interpreter.
pub fn install_python_packages() -> Result<PathBuf> {
    let requirements = workspace::root().join("tests/requirements.txt");
    let environment = workspace::root().join("target/venv");
    let python = environment.join("bin/python");
    let receipt = environment.join("requirements.txt");

    let wanted = fs::read(&requirements).context("could not read tests/requirements.txt")?;
    if python.exists() && fs::read(&receipt).is_ok_and(|installed| installed == wanted) {
        return Ok(python);
    }
    workspace::run(command("python3").args(["-m", "venv"]).arg(&environment))?;
    let install = ["-m", "pip", "install", "--quiet", "--requirement"];
    workspace::run(command(&python).args(install).arg(&requirements))?;
    fs::write(&receipt, wanted).context("could not write to target/venv")?;
    Ok(python)
}

fn describe_gap((package, sign): &(&str, Sign)) -> Option<String> {
    let gap = match sign {
        Program(name) if !is_on_path(name) => format!("the program {name}"),
        Headers(name) if output("pkg-config", &["--exists", name]).is_none() => {
            format!("the development files of {name}")
        }
        File(path) if !PathBuf::from(path).exists() => format!("the file {path}"),
        _ => return None,
    };
    Some(format!("{gap} (in Debian: {package})"))
}

pub fn is_on_path(program: &str) -> bool {
    let path = std::env::var_os("PATH").unwrap_or_default();
    std::env::split_paths(&path).any(|folder| folder.join(program).is_file())
}

fn is_installed(package: &str) -> bool {
    let query = ["--show", "--showformat=${db:Status-Status}\n", package];
    output("dpkg-query", &query).is_some_and(|states| states.lines().any(|s| s == "installed"))
}

fn apt_get() -> Command {
    let is_root = output("id", &["-u"]).is_some_and(|id| id.trim() == "0");
    let mut apt_get = command(if is_root { "env" } else { "sudo" });
    // JACK's package would otherwise stop to ask about real-time priority.
    apt_get.args(["DEBIAN_FRONTEND=noninteractive", "apt-get", "--quiet"]);
    apt_get
}

/// What a program prints, if it succeeds.
fn output(program: &str, arguments: &[&str]) -> Option<String> {
    let output = command(program).args(arguments).output().ok()?;
    let text = String::from_utf8_lossy(&output.stdout).into_owned();
    output.status.success().then_some(text)
}
