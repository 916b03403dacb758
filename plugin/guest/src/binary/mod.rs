//! Finds the library in a plugin file and loads it, or says why that cannot be done. This is the
//! first step in opening either a CLAP or a VST3.

mod bundle;
mod header;

use std::error::Error as _;
use std::path::{Path, PathBuf};

use libloading::Library;

use crate::error::Error;
use crate::format::Format;

/// A loaded library that has its format's entry point.
pub(crate) struct Binary {
    pub library: Library,
    /// The library's own file, which is inside the plugin file if that is a bundle.
    pub path: PathBuf,
    /// Whether the library was already loaded in this process, as when the DAW uses the same
    /// plugin.
    pub was_loaded: bool,
}

impl Binary {
    /// Loads the library of the plugin file at `file`. An error begins with that path.
    pub fn load(file: &Path, format: Format) -> Result<Self, Error> {
        Self::try_load(file, format)
            .map_err(|reason| Error::new(format!("{} {reason}", file.display())))
    }

    fn try_load(file: &Path, format: Format) -> Result<Self, String> {
        // The path is made absolute, because the system's loader would look for a bare file name in
        // its own folders.
        let file = std::path::absolute(file).map_err(|error| format!("cannot be read: {error}"))?;
        let path = if file.is_dir() { bundle::library_in(&file)? } else { file };
        header::check(&path, format)?;
        let was_loaded = is_loaded(&path);
        let library = open(&path).map_err(|error| match error.source() {
            // Only Windows gives a cause. Its message for a missing dependency names no file, so
            // the error has to mention that possibility.
            Some(cause) => format!("could not be loaded, or a library that it needs: {cause}"),
            None => format!("could not be loaded: {error}"),
        })?;
        let entry = format.entry_point();
        // SAFETY: the symbol is only looked up, and never used.
        if unsafe { library.get::<*const ()>(entry.as_bytes()) }.is_err() {
            return Err(format!("is a library, but not a {format} plugin: it has no {entry}"));
        }
        Ok(Self { library, path, was_loaded })
    }
}

#[cfg(unix)]
fn open(path: &Path) -> Result<Library, libloading::Error> {
    // SAFETY: loading runs the library's code, which the user has chosen to trust as a plugin.
    unsafe { Library::new(path) }
}

#[cfg(unix)]
pub(crate) fn is_loaded(path: &Path) -> bool {
    let flags = libc::RTLD_LAZY | libc::RTLD_NOLOAD;
    // SAFETY: with `RTLD_NOLOAD` nothing is loaded, so no code runs.
    unsafe { libloading::os::unix::Library::open(Some(path), flags) }.is_ok()
}

#[cfg(windows)]
fn open(path: &Path) -> Result<Library, libloading::Error> {
    use libloading::os::windows;
    // The flag lets a plugin find the libraries that are installed beside it.
    // SAFETY: loading runs the library's code, which the user has chosen to trust as a plugin.
    unsafe { windows::Library::load_with_flags(path, windows::LOAD_WITH_ALTERED_SEARCH_PATH) }
        .map(Library::from)
}

#[cfg(windows)]
pub(crate) fn is_loaded(path: &Path) -> bool {
    libloading::os::windows::Library::open_already_loaded(path).is_ok()
}
