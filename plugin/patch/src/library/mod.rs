//! Finds, saves, renames and deletes presets. The factory presets are built into the program, and
//! the user's are files in a folder.

mod entry;
mod favourites;
mod file_name;
mod plugin_folders;
mod scan;
mod writing;

use std::collections::BTreeSet;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};

pub use entry::Entry;
pub use file_name::safe_file_stem;
use scan::{is_toml, scan};
use writing::write_new;
#[doc(hidden)]
pub use writing::write_whole;

use crate::error::{Error, excerpt, nearest};
use crate::full_patch::FullPatch;
use crate::patch::{Patch, UNTITLED};
use crate::preset;

/// The name and the text of each preset file in the repository's `presets/` folder.
const FACTORY: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/factory.rs"));

/// The environment variable that chooses another folder for the user's presets.
const FOLDER_VARIABLE: &str = "FERMATA_PRESETS";

/// The presets that come with Fermata, sorted by name.
pub fn factory() -> Vec<Entry> {
    let entries = FACTORY.iter().map(|(file, text)| {
        let file = Path::new(file);
        Entry::new(file, preset::read_text(text, UNTITLED).map_err(|error| error.in_file(file)))
    });
    by_name(entries.collect())
}

/// The factory presets and one folder of the user's.
#[derive(Clone, Debug)]
pub struct Library {
    folder: PathBuf,
}

impl Library {
    /// The user's library. Its folder is the one that the environment variable `FERMATA_PRESETS`
    /// names, or else `Fermata/Presets` in the platform's data folder.
    pub fn user() -> Self {
        let chosen = std::env::var_os(FOLDER_VARIABLE).filter(|folder| !folder.is_empty());
        Self::at(chosen.map_or_else(
            || dirs::data_dir().unwrap_or_default().join("Fermata").join("Presets"),
            PathBuf::from,
        ))
    }

    /// A library whose user presets are in `folder`. The folder need not exist, and is made when
    /// something is first saved in it.
    pub fn at(folder: impl Into<PathBuf>) -> Self {
        Self { folder: folder.into() }
    }

    /// Where the user's presets are.
    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// The extra folders, added by the user, in which a Rack looks for plugins.
    pub fn plugin_folders(&self) -> Result<Vec<PathBuf>, Error> {
        plugin_folders::read(&self.folder)
    }

    /// Adds a folder to the [`plugin_folders`](Self::plugin_folders), or removes it.
    pub fn set_plugin_folder(&self, folder: &Path, is_searched: bool) -> Result<(), Error> {
        plugin_folders::set(&self.folder, folder, is_searched)
    }

    /// The factory presets, then the user's. A file is listed once, however many links lead to it.
    /// A broken file or a dead link is listed with its error.
    pub fn entries(&self) -> Vec<Entry> {
        [factory(), self.user_entries()].concat()
    }

    fn user_entries(&self) -> Vec<Entry> {
        // In a debug build, each adapter of an iterator would put copies of an entry on the stack.
        let mut entries = Vec::new();
        for found in scan(&self.folder) {
            entries.push(Entry::of(found));
        }
        by_name(entries)
    }

    /// The other links in the library that lead to the preset which is listed at `path`.
    fn links_to(&self, path: &Path) -> Vec<PathBuf> {
        let found = scan(&self.folder).into_iter().find(|found| found.path == path);
        found.map(|found| found.links).unwrap_or_default()
    }

    /// Finds a preset by its path, its name or its file's name. Names are compared without regard
    /// to letter case, spaces, hyphens and underscores.
    ///
    /// If a factory preset and a user's preset have the same name, the factory preset is chosen, so
    /// that a script sounds the same for everyone.
    pub fn find(&self, name_or_path: &str) -> Result<Entry, Error> {
        let path = Path::new(name_or_path);
        let is_like_a_path = name_or_path.contains(std::path::is_separator) || is_toml(path);
        if is_like_a_path && path.exists() {
            return Ok(Entry::read(path));
        }
        let mut entries = self.entries();
        // The entries also include folders that could not be read. Leave those out, so that such a
        // folder cannot be found in place of a preset with the same name.
        entries.retain(|entry| entry.path.as_deref().is_none_or(is_toml));
        let wanted = loosely(name_or_path);
        let mut found: Vec<_> = entries
            .iter()
            .filter(|entry| {
                entry.file_stems.iter().chain([&entry.name]).any(|name| loosely(name) == wanted)
            })
            .collect();
        found.sort_by_key(|entry| {
            (entry.path.is_some(), entry.name != name_or_path, loosely(&entry.name) != wanted)
        });
        match found[..] {
            [entry, Entry { name, path: Some(other), .. }, ..]
                if entry.path.is_none() || *name == entry.name =>
            {
                let warning = format!(
                    "another preset, {}, has the same name; to use that one, give its path",
                    other.display()
                );
                let mut entry = entry.clone();
                entry.warning = Some(warning);
                Ok(entry)
            }
            [entry, ..] => Ok(entry.clone()),
            [] if is_like_a_path || path.is_file() => Ok(Entry::read(path)),
            [] => Err(Error::new(format!(
                "there is no preset or file named `{}`; the nearest name is `{}`, and `fermata presets` lists every preset",
                excerpt(name_or_path),
                excerpt(
                    nearest(name_or_path, entries.iter().map(|entry| entry.name.as_str()))
                        .unwrap_or_default()
                ),
            ))),
        }
    }

    /// Whether saving under this name would replace one of the user's presets.
    pub fn contains(&self, name: &str) -> bool {
        self.file_of(name).is_some()
    }

    fn file_of(&self, name: &str) -> Option<PathBuf> {
        let name = saved_name(name).to_lowercase();
        let entries = self.user_entries();
        let mut whole = entries.iter().filter(|entry| entry.patch.is_ok());
        whole.find(|entry| entry.name.to_lowercase() == name)?.path.clone()
    }

    /// Saves a patch as a user's preset, and returns the file's path. Any name is allowed. A
    /// failure leaves the existing files as they were. If one of the user's presets has the same
    /// name in any letter case, its file is replaced. No other file is replaced, not even a broken
    /// one whose file name matches.
    ///
    /// `bypass` and `main_out` belong to the track and not to the sound, so they are left out.
    pub fn save(&self, patch: &Patch) -> Result<PathBuf, Error> {
        self.save_full(&patch.clone().into())
    }

    /// Saves a patch with its guest, as [`save`](Self::save) does. It is an error if the guest's
    /// state [is too large](FullPatch::is_state_too_large).
    pub fn save_full(&self, full: &FullPatch) -> Result<PathBuf, Error> {
        let mut full = Box::new(full.clone());
        full.patch.name = saved_name(&full.patch.name).to_owned();
        full.patch.settings = full.patch.settings_over(&Default::default());
        if full.is_state_too_large() {
            return Err(Error::new(
                "the guest's state is too large for a preset, which is limited to 1 MiB; save the state as a file of its own instead",
            ));
        }
        let text = full.to_toml();
        preset::read_text(&text, UNTITLED)?;
        let saved = self.write(&full.patch.name, &text);
        saved
            .map_err(|cause| Error::new(format!("cannot save here: {cause}")).in_file(&self.folder))
    }

    fn write(&self, name: &str, text: &str) -> io::Result<PathBuf> {
        let Some(replaced) = self.file_of(name) else {
            return write_new(&self.folder, name, text);
        };
        write_whole(&replaced, text.as_bytes()).map(|()| replaced)
    }

    /// Renames one of the user's presets and its file, and returns the file's path. The comments in
    /// the file are kept. If a link in the library leads to the file, the file keeps its name, so
    /// that the link still works.
    pub fn rename(&self, path: &Path, name: &str) -> Result<PathBuf, Error> {
        let name = saved_name(name);
        if self.file_of(name).is_some_and(|other| other != path) {
            return Err(Error::new(format!(
                "you already have a preset called “{}”",
                excerpt(name)
            )));
        }
        let failed = |cause| Error::new(format!("cannot rename it: {cause}")).in_file(path);
        let text = preset::renamed(&fs::read(path).map_err(failed)?, name)?;
        write_whole(path, text.as_bytes()).map_err(failed)?;
        if !self.links_to(path).is_empty() {
            return Ok(path.to_owned());
        }
        let folder = path.parent().unwrap_or(&self.folder);
        let mut files = file_name::candidates(name).map(|file| folder.join(file));
        let free = files.find(|file| file == path || file.symlink_metadata().is_err());
        let free = free.unwrap_or(path.to_owned());
        fs::rename(path, &free).map_err(failed)?;
        Ok(free)
    }

    /// Removes the file of one of the user's presets, and the library's links to that file. If
    /// `path` is itself a link, the file that it leads to stays.
    pub fn delete(&self, path: &Path) -> Result<(), Error> {
        [path.to_owned()].into_iter().chain(self.links_to(path)).try_for_each(|path| {
            fs::remove_file(&path)
                .map_err(|cause| Error::new(format!("cannot delete it: {cause}")).in_file(&path))
        })
    }

    /// The [`favourite_key`](Entry::favourite_key) of each preset that the user has starred.
    pub fn favourites(&self) -> BTreeSet<String> {
        favourites::read(&self.folder).unwrap_or_default()
    }

    /// Adds or removes a favourite. The file is read afresh, since another instance may have
    /// changed it.
    pub fn set_favourite(&self, key: &str, is_favourite: bool) -> Result<(), Error> {
        favourites::set(&self.folder, key, is_favourite)
    }
}

fn by_name(mut entries: Vec<Entry>) -> Vec<Entry> {
    entries.sort_by_cached_key(|entry| (entry.name.to_lowercase(), entry.path.clone()));
    entries
}

fn loosely(name: &str) -> String {
    name.to_lowercase().replace([' ', '-', '_'], "")
}

fn saved_name(name: &str) -> &str {
    Some(name.trim()).filter(|name| !name.is_empty()).unwrap_or(UNTITLED)
}
