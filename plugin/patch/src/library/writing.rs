//! Writes files in the library in one step, so that a failure never leaves half a file.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use super::file_name;

/// Writes `text` to a hidden temporary file in `folder`. The caller then renames the file, so that
/// a file with the final name is always complete.
pub(super) fn draft_in(folder: &Path, text: &str) -> io::Result<tempfile::NamedTempFile> {
    fs::create_dir_all(folder)?;
    draft_of(text.as_bytes(), folder)
}

fn draft_of(bytes: &[u8], folder: &Path) -> io::Result<tempfile::NamedTempFile> {
    let mut draft = tempfile::Builder::new()
        .prefix(".saving-")
        .make_in(folder, |path| File::create_new(path))?;
    draft.write_all(bytes)?;
    draft.as_file().sync_all()?;
    Ok(draft)
}

/// Creates or replaces a file in one step. If `path` is a symbolic link, the file that it points to
/// is replaced. This is not part of the released interface.
pub fn write_whole(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    draft_of(bytes, target.parent().unwrap_or(&target))?.persist(&target)?;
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
