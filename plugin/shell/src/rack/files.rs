//! The files that a Rack finds, opens and writes for its guest.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use fermata_editor::rack::{Offer, OfferedPlugin};
use fermata_guest::{Guest, PluginFile, PluginInfo, files_named, plugin_files, standard_folders};
use fermata_patch::SavedGuest;
use fermata_patch::library::{Library, write_whole};

use crate::state::MAX_GUEST_BYTES;

#[derive(Default)]
pub struct Files {
    /// The plugin file that the user opened last. If several plugin files have the same name, this
    /// one is tried first.
    opened: Option<(PathBuf, PluginFile)>,
}

impl Files {
    /// Loads a file's code, and lists its plugins. If no searched folder has a file of this name,
    /// the file's folder is added to those that are searched, because a song saves only the file's
    /// name.
    pub fn offer(&mut self, path: &Path) -> Result<Offer, String> {
        let file = self.open(path)?;
        file.plugin(None).map_err(|error| error.to_string())?;
        let plugins = file.plugins().iter().map(|plugin| offered(plugin, path)).collect();
        if let Some(folder) = path.parent()
            && files_named(&file_name(path), &searched_folders()).is_empty()
        {
            add_folder(folder)?;
        }
        Ok(Offer { file: path.to_owned(), plugins })
    }

    /// Loads a file's code, and returns the plugin with this ID or name, or the file's first plugin
    /// if `id` is `None`.
    pub fn choose(&mut self, path: &Path, id: Option<&str>) -> Result<OfferedPlugin, String> {
        let plugin = self.open(path)?.plugin(id).map_err(|error| error.to_string())?;
        Ok(offered(&plugin, path))
    }

    fn open(&mut self, path: &Path) -> Result<&PluginFile, String> {
        let file = PluginFile::open(path).map_err(|error| error.to_string())?;
        Ok(&self.opened.insert((path.to_owned(), file)).1)
    }

    /// Finds the file that a patch names, and creates its plugin.
    pub fn create(&self, named: &SavedGuest) -> Result<Guest, String> {
        let create = |file: &PluginFile| file.create(&file.plugin(Some(&named.id))?);
        let opened = self.opened.iter().filter(|(path, _)| file_name(path) == named.file);
        let found = std::iter::once_with(|| files_named(&named.file, &searched_folders()));
        let attempts = (opened.map(|(_, file)| create(file)))
            .chain(found.flatten().map(|path| create(&PluginFile::open(&path)?)));
        let mut first_error = None;
        for attempt in attempts {
            match attempt {
                Ok(guest) => return Ok(guest),
                Err(error) => _ = first_error.get_or_insert(error.to_string()),
            }
        }
        Err(first_error.unwrap_or_else(|| format!("{} is in no plugin folder", named.file)))
    }
}

fn offered(plugin: &PluginInfo, path: &Path) -> OfferedPlugin {
    OfferedPlugin {
        guest: SavedGuest::new(&plugin.id, &file_name(path), &plugin.name),
        vendor: plugin.vendor.clone(),
        is_instrument: plugin.is_instrument,
    }
}

fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// Every plugin file in the folders that are searched. No file is opened.
pub fn list() -> Vec<PathBuf> {
    plugin_files(&searched_folders())
}

fn searched_folders() -> Vec<PathBuf> {
    [added_folders(), standard_folders()].concat()
}

/// The folders that the user has added. Every Rack on the machine shares them.
pub fn added_folders() -> Vec<PathBuf> {
    Library::user().plugin_folders().unwrap_or_default()
}

pub fn add_folder(folder: &Path) -> Result<(), String> {
    let absolute = std::path::absolute(folder).ok().filter(|folder| folder.is_dir());
    let folder = absolute.ok_or_else(|| format!("{} is not a folder", folder.display()))?;
    Library::user().set_plugin_folder(&folder, true).map_err(|error| error.to_string())
}

pub fn remove_folder(folder: &Path) -> Result<(), String> {
    Library::user().set_plugin_folder(folder, false).map_err(|error| error.to_string())
}

pub fn read_state(path: &Path) -> Result<Vec<u8>, String> {
    let mut state = Vec::new();
    let most = MAX_GUEST_BYTES as u64 + 1;
    let read = File::open(path).and_then(|file| file.take(most).read_to_end(&mut state));
    match read.map_err(|error| format!("cannot read {}: {error}", path.display()))? {
        ..=MAX_GUEST_BYTES => Ok(state),
        _ => Err(format!("{} is too large to be a guest's state", path.display())),
    }
}

/// Writes a guest's state to a file atomically. An existing file is replaced only if it is also a
/// guest's state.
pub fn write_state(path: &Path, state: &[u8]) -> Result<(), String> {
    if path.exists() && !read_state(path).is_ok_and(|old| fermata_guest::is_state(&old)) {
        return Err(format!("{} exists, and is not a guest's state", path.display()));
    }
    write_whole(path, state).map_err(|error| format!("cannot write {}: {error}", path.display()))
}
