//! Embeds every `presets/*.toml`, so that adding a factory preset is adding a file.

use std::path::PathBuf;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let from_cargo = |name| env::var_os(name).map(PathBuf::from).ok_or(io::ErrorKind::NotFound);
    let folder = from_cargo("CARGO_MANIFEST_DIR")?.join("../../presets");
    println!("cargo::rerun-if-changed=../../presets");

    let mut presets = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        if name.ends_with(".toml") && !name.starts_with('.') {
            presets.push((name, fs::read_to_string(&path)?));
        }
    }
    presets.sort();
    fs::write(from_cargo("OUT_DIR")?.join("factory.rs"), format!("&{presets:?}"))
}
