//! Finds the preset files in a folder. Links are followed, and each file is found once, however
//! many links lead to it.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

/// How many levels of subfolders are searched. That is enough for presets that are sorted by pack
/// and by kind.
const MAX_DEPTH: usize = 4;

/// A file that should hold a preset, or else a dead link or a folder that could not be listed.
pub(super) struct Found {
    /// Of the paths that lead to this file, the one that passes through the fewest links.
    pub path: PathBuf,
    /// The other links that lead to the same file.
    pub links: Vec<PathBuf>,
    /// What is wrong, if `path` is a dead link or a folder that cannot be listed.
    pub fault: Option<String>,
}

/// A path that is yet to be looked at. The fields are in this order so that the path through the
/// fewest links sorts first, and is visited first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Waiting {
    links_followed: usize,
    depth: usize,
    path: PathBuf,
}

/// Every `.toml` file, dead link and unreadable folder in `root` and its subfolders, down to
/// `MAX_DEPTH`. Hidden files are skipped. If `root` does not exist, nothing is found.
pub(super) fn scan(root: &Path) -> Vec<Found> {
    // Both maps are keyed by the real path, which contains no links.
    let mut found = BTreeMap::<PathBuf, Found>::new();
    let mut listed_at_depth = BTreeMap::<PathBuf, usize>::new();
    let mut queue = BTreeSet::from([Waiting { links_followed: 0, depth: 0, path: root.into() }]);
    while let Some(Waiting { links_followed, depth, path }) = queue.pop_first() {
        let real = real_path(&path);
        let fault = if let Some(fault) = dead_link(&path) {
            Some(fault)
        } else if depth == 0 || path.is_dir() && depth <= MAX_DEPTH {
            // Links can lead to a folder more than once. List it again only if it is now at a
            // lesser depth, which may bring more of its subfolders within `MAX_DEPTH`.
            if listed_at_depth.get(&real).is_some_and(|&before| before <= depth) {
                continue;
            }
            listed_at_depth.insert(real.clone(), depth);
            match fs::read_dir(&path) {
                Ok(listing) => {
                    queue.extend(visible(listing).map(|path| Waiting {
                        links_followed: links_followed + usize::from(path.is_symlink()),
                        depth: depth + 1,
                        path,
                    }));
                    continue;
                }
                Err(error) if error.kind() == ErrorKind::NotFound => continue,
                Err(error) => Some(format!("cannot list this folder: {error}")),
            }
        } else if is_toml(&path) && (path.is_file() || !path.exists()) {
            None
        } else {
            continue;
        };
        match found.get_mut(&real) {
            None => _ = found.insert(real, Found { path, links: Vec::new(), fault }),
            Some(first) => first.add_link(path),
        }
    }
    found.into_values().collect()
}

impl Found {
    /// Adds `path` to `links`, unless it is not a link, or is a link that has already been found by
    /// another route.
    fn add_link(&mut self, path: PathBuf) {
        let is_same = |known: &PathBuf| location(known) == location(&path);
        if path.is_symlink() && !is_same(&self.path) && !self.links.iter().any(is_same) {
            self.links.push(path);
        }
    }
}

pub(super) fn is_toml(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"))
}

/// The paths in `listing` whose names do not begin with a dot. Such hidden files are Fermata's own
/// unfinished saves, or the metadata that macOS stores beside a file.
fn visible(listing: fs::ReadDir) -> impl Iterator<Item = PathBuf> {
    let items = listing.flatten();
    items
        .filter(|item| !item.file_name().to_string_lossy().starts_with('.'))
        .map(|item| item.path())
}

/// If `path` is a link that cannot be followed, returns the reason.
fn dead_link(path: &Path) -> Option<String> {
    let (target, error) = (fs::read_link(path).ok()?, fs::metadata(path).err()?);
    let target = target.display();
    Some(match error.kind() {
        ErrorKind::NotFound => format!("it is a link to {target}, which does not exist"),
        _ => format!("it is a link to {target}, which cannot be reached: {error}"),
    })
}

/// Where `path` leads, with every link followed. For a dead link, returns the link's own location.
fn real_path(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| location(path))
}

/// Where `path` itself is stored. Links to folders are followed, but a link at the end is not.
fn location(path: &Path) -> PathBuf {
    let folder = path.parent().and_then(|folder| folder.canonicalize().ok());
    folder.zip(path.file_name()).map_or_else(|| path.into(), |(folder, name)| folder.join(name))
}
