//! Finds the library in a bundle, which is a folder with one library for each kind of computer.

use std::env::consts::{ARCH, OS};
use std::fs;
use std::path::{Path, PathBuf};

use super::header;

/// The path of the bundle's library for this system and processor. An error is the rest of a
/// sentence that begins with the bundle's path.
pub(super) fn library_in(bundle: &Path) -> Result<PathBuf, String> {
    let contents = bundle.join("Contents");
    let own = own_folders().into_iter().find_map(|name| library_of(bundle, &contents.join(name)));
    if let Some(library) = own {
        return Ok(library);
    }
    let others: Vec<_> = entries(&contents).iter().filter_map(|path| computer_of(path)).collect();
    if others.is_empty() {
        return Err("is a folder with no plugin in it".to_owned());
    }
    Err(header::mismatch(&others.join(" and ")))
}

/// The names that a bundle's folder for this system and processor may have, in order of preference.
fn own_folders() -> Vec<String> {
    let (processors, system): (&[&str], _) = match (OS, ARCH) {
        ("macos", _) => return vec!["MacOS".to_owned()],
        ("windows", "aarch64") => (&["arm64", "arm64x"], "win"),
        ("windows", "arm64ec") => (&["arm64ec", "arm64x", "x86_64"], "win"),
        ("windows", _) => (&[ARCH], "win"),
        (_, "x86") => (&["i686", "i386"], OS),
        (_, "arm") => (&["armv7l", "armv7a", "armv8l", "arm"], OS),
        _ => (&[ARCH], OS),
    };
    processors.iter().map(|processor| format!("{processor}-{system}")).collect()
}

/// The library in one of a bundle's folders. A library with the bundle's name is preferred. If
/// there is none, as when the user has renamed the bundle, the first library is taken.
fn library_of(bundle: &Path, folder: &Path) -> Option<PathBuf> {
    let is_library = |path: &PathBuf| {
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        let is_hidden = path.file_name().unwrap_or_default().as_encoded_bytes().starts_with(b".");
        let fits = match OS {
            "macos" => extension != "dylib",
            "windows" => extension == "vst3" || extension == "clap",
            _ => extension == "so",
        };
        fits && !is_hidden && path.is_file()
    };
    let libraries: Vec<_> = entries(folder).into_iter().filter(is_library).collect();
    let has_name =
        |path: &&PathBuf| [path.file_stem(), path.file_name()].contains(&bundle.file_stem());
    libraries.iter().find(has_name).or(libraries.first()).cloned()
}

/// The system and processor that one of a bundle's folders is for, in words for an error message.
/// Returns `None` if the folder is for this computer, or is not a folder for libraries.
fn computer_of(folder: &Path) -> Option<String> {
    let name = folder.file_name()?.to_str()?;
    if own_folders().iter().any(|own| own == name) {
        return None;
    }
    match name.rsplit_once('-') {
        Some((processor, "linux")) => Some(format!("Linux on {processor}")),
        Some((processor, "win")) => Some(format!("Windows on {processor}")),
        _ => (name == "MacOS").then(|| "macOS".to_owned()),
    }
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).into_iter().flatten().map_while(Result::ok);
    let mut paths: Vec<_> = entries.map(|entry| entry.path()).collect();
    paths.sort();
    paths
}
