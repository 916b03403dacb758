//! `cargo xtask install`: puts both bundles in the user's plugin folders, or takes them out.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use fermata_tools::bundle::{names, remove};
use tempfile::TempDir;
use walkdir::WalkDir;

use crate::bundle;

#[derive(clap::Args)]
pub struct Arguments {
    /// Remove the plugins. Your presets stay
    #[arg(long)]
    uninstall: bool,

    /// Install the bundles in this folder, and build nothing
    #[arg(long, value_name = "FOLDER", conflicts_with = "uninstall")]
    from: Option<PathBuf>,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode> {
    let home = dirs::home_dir().context("could not find your home folder")?;
    let local_data = dirs::data_local_dir().context("could not find your data folder")?;
    let folders = plugin_folders(std::env::consts::OS, &home, &local_data);

    if arguments.uninstall {
        uninstall(&folders)?;
    } else {
        install(&arguments.from.clone().map_or_else(bundle::release, Ok)?, &folders)?;
    }
    Ok(ExitCode::SUCCESS)
}

/// Where hosts look for one user's CLAP and VST3 plugins. None needs an administrator.
fn plugin_folders(system: &str, home: &Path, local_data: &Path) -> [PathBuf; 2] {
    let both_in = |parent: PathBuf| [parent.join("CLAP"), parent.join("VST3")];
    match system {
        "macos" => both_in(home.join("Library/Audio/Plug-Ins")),
        "windows" => both_in(local_data.join("Programs").join("Common")),
        _ => [home.join(".clap"), home.join(".vst3")],
    }
}

fn install(from: &Path, folders: &[PathBuf; 2]) -> Result<()> {
    for name in &names() {
        ensure!(from.join(name).exists(), "there is no {name} in {}", from.display());
    }
    // Both are copied before either is replaced, so that a full disk leaves the old pair working.
    let mut staged = Vec::new();
    for (name, folder) in names().iter().zip(folders) {
        let stage = stage(&from.join(name), folder)
            .with_context(|| format!("could not copy {name} to {}", folder.display()))?;
        staged.push((stage, folder.join(name)));
    }
    for (stage, place) in staged {
        swap_in(&stage, &place).with_context(|| in_use("replace", &place))?;
        println!("Installed {}", place.display());
    }
    println!("Rescan the plugins in your host, or restart it.");
    Ok(())
}

/// Copies a bundle to `new` in a hidden folder, which is on the same disk as its destination.
fn stage(bundle: &Path, folder: &Path) -> Result<TempDir> {
    fs::create_dir_all(folder)?;
    let stage = tempfile::Builder::new().prefix(".fermata-").tempdir_in(folder)?;
    for entry in WalkDir::new(bundle).follow_links(true) {
        let entry = entry?;
        let mut copy = stage.path().join("new");
        copy.extend(entry.path().strip_prefix(bundle)?);
        if entry.file_type().is_dir() {
            fs::create_dir(copy)?;
        } else {
            fs::copy(entry.path(), copy)?;
        }
    }
    Ok(stage)
}

/// Renames and never overwrites: a running host would crash if its library changed under it.
fn swap_in(stage: &TempDir, place: &Path) -> io::Result<()> {
    let old = stage.path().join("old");
    match fs::rename(place, &old) {
        Err(error) if error.kind() != ErrorKind::NotFound => Err(error),
        _ => fs::rename(stage.path().join("new"), place).inspect_err(|_| {
            // The first error is the one to report, and there may have been no old bundle.
            let _ = fs::rename(&old, place);
        }),
    }
}

fn uninstall(folders: &[PathBuf; 2]) -> Result<()> {
    for (name, folder) in names().iter().zip(folders) {
        let place = folder.join(name);
        match remove(&place) {
            Ok(()) => println!("Removed {}", place.display()),
            Err(error) if error.kind() == ErrorKind::NotFound => {
                println!("{} is not installed", place.display());
            }
            Err(error) => return Err(error).context(in_use("remove", &place)),
        }
    }
    Ok(())
}

fn in_use(verb: &str, place: &Path) -> String {
    format!("could not {verb} {} (if a host has it open, close the host)", place.display())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_system_has_its_standard_folders() {
        let on = |system| plugin_folders(system, Path::new("home"), Path::new("local"));
        assert_eq!(on("linux"), ["home/.clap", "home/.vst3"].map(Path::new));
        assert_eq!(
            on("macos"),
            ["home/Library/Audio/Plug-Ins/CLAP", "home/Library/Audio/Plug-Ins/VST3"].map(Path::new)
        );
        assert_eq!(
            on("windows"),
            ["local/Programs/Common/CLAP", "local/Programs/Common/VST3"].map(Path::new)
        );
    }
}
