//! Writes files in the library in one step, so that a failure never leaves half a file.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use super::file_name;

/// Writes `text` to a hidden temporary file in `folder`. The caller then renames the file, so that
/// a file with the final name is always complete.
pub(super) fn draft_in(folder: &Path, text: &str) -> io::Result<tempfile::NamedTempFile> {
    fs::create_dir_all(folder)?;
    let mut draft = tempfile::Builder::new()
        .prefix(".saving-")
        .make_in(folder, |path| File::create_new(path))?;
    draft.write_all(text.as_bytes())?;
    draft.as_file().sync_all()?;
    Ok(draft)
}

pub(super) fn replace(path: &Path, text: &str) -> io::Result<()> {
    // If `path` is a link, replace the file that it points to, and not the link.
    let target = fs::canonicalize(path)?;
    draft_in(target.parent().unwrap_or(&target), text)?.persist(&target)?;
    Ok(())
}

pub(super) fn write_new(folder: &Path, name: &str, text: &str) -> io::Result<PathBuf> {
    let mut draft = draft_in(folder, text)?;
    for path in file_name::candidates(name).map(|file| folder.join(file)) {
        match draft.persist_noclobber(&path) {
            Ok(_) => return Ok(path),
            Err(taken) if taken.error.kind() == ErrorKind::AlreadyExists => draft = taken.file,
            Err(failure) => return Err(failure.error),
        }
    }
    Err(ErrorKind::AlreadyExists.into())
}
