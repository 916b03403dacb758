//! Finds plugin files by their names alone. No file is opened here, so no plugin's code runs.

use std::collections::{HashSet, VecDeque};
use std::path::{Path, PathBuf};
use std::{env, fs};

use crate::format::Format;

/// How many levels of subfolders are searched below each plugin folder.
const MAX_DEPTH: usize = 8;

/// The folders where plugins are installed, whether they exist or not: first those in `CLAP_PATH`
/// and `VST3_PATH`, then the user's, then the system's.
pub fn standard_folders() -> Vec<PathBuf> {
    let variables = ["CLAP_PATH", "VST3_PATH"].into_iter().filter_map(env::var_os);
    let mut folders: Vec<_> =
        variables.flat_map(|list| Vec::from_iter(env::split_paths(&list))).collect();
    let names = if cfg!(any(windows, target_os = "macos")) {
        ["CLAP", "VST3"]
    } else {
        if let Some(home) = env::home_dir() {
            folders.extend([home.join(".clap"), home.join(".vst3")]);
        }
        ["clap", "vst3"]
    };
    folders.extend(parent_folders().iter().flat_map(|parent| names.map(|name| parent.join(name))));
    let mut seen = HashSet::new();
    folders.retain(|folder| !folder.as_os_str().is_empty() && seen.insert(folder.clone()));
    folders
}

/// The parents of the standard plugin folders, which are called `CLAP` and `VST3` (in lower case on
/// Linux). Linux's `~/.clap` and `~/.vst3` are not covered here.
fn parent_folders() -> Vec<PathBuf> {
    let variable = |name| env::var_os(name).map(PathBuf::from);
    if cfg!(windows) {
        let own = variable("LOCALAPPDATA").map(|folder| folder.join("Programs").join("Common"));
        own.into_iter().chain(variable("COMMONPROGRAMFILES")).collect()
    } else if cfg!(target_os = "macos") {
        let roots = env::home_dir().into_iter().chain(["/".into(), "/Network".into()]);
        roots.map(|root| root.join("Library/Audio/Plug-Ins")).collect()
    } else {
        ["/usr/local/lib", "/usr/local/lib64", "/usr/lib", "/usr/lib64"].map(PathBuf::from).into()
    }
}

/// Every `.clap` and `.vst3` in `folders` and their subfolders, sorted by name. A file that can be
/// reached by several paths is listed once.
pub fn plugin_files(folders: &[PathBuf]) -> Vec<PathBuf> {
    let mut files = each_once(search(folders));
    files.sort_by_cached_key(|file| lower_case_name(file));
    files
}

/// Every plugin file in `folders` that is called `file_name` in any letter case, in the order of
/// the folders. `file_name` is only compared with the names found, and is never joined to a folder.
/// A path therefore matches nothing, and cannot reach a file outside the folders.
pub fn files_named(file_name: &str, folders: &[PathBuf]) -> Vec<PathBuf> {
    let wanted = file_name.to_lowercase();
    let mut files = search(folders);
    files.retain(|file| lower_case_name(file) == wanted);
    each_once(files)
}

fn lower_case_name(file: &Path) -> String {
    file.file_name().unwrap_or_default().to_string_lossy().to_lowercase()
}

fn each_once(mut files: Vec<PathBuf>) -> Vec<PathBuf> {
    let mut seen = HashSet::new();
    files.retain(|file| seen.insert(real_path(file)));
    files
}

fn real_path(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())
}

/// Finds the plugin files in each folder in turn, breadth first. Unreadable folders are skipped.
fn search(folders: &[PathBuf]) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for folder in folders {
        let mut visited = HashSet::new();
        let mut waiting = VecDeque::from([(folder.clone(), 0)]);
        while let Some((path, depth)) = waiting.pop_front() {
            if is_plugin(&path) {
                files.push(path);
            } else if depth <= MAX_DEPTH && path.is_dir() && visited.insert(real_path(&path)) {
                let entries = fs::read_dir(&path).into_iter().flatten().map_while(Result::ok);
                let mut inside: Vec<_> = entries.map(|entry| (entry.path(), depth + 1)).collect();
                inside.sort();
                waiting.extend(inside);
            }
        }
    }
    files
}

fn is_plugin(path: &Path) -> bool {
    // These are not plugins but metadata, which macOS writes beside each file that it copies to a
    // disk with another system's format.
    if lower_case_name(path).starts_with("._") {
        return false;
    }
    match Format::of(path) {
        Some(Format::Vst3) => path.is_file() || path.is_dir(),
        // A folder counts as a CLAP only if it is a bundle. Some makers put a CLAP and its data in
        // an ordinary folder whose name ends in `.clap`, and that folder must be searched instead.
        Some(Format::Clap) => path.is_file() || path.join("Contents").is_dir(),
        None => false,
    }
}
