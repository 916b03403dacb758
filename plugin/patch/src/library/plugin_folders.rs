//! The extra folders in which the user has told a Rack to look for plugins. They are listed in a
//! text file in the user's preset folder, with one path on each line.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use super::writing::draft_in;
use crate::error::Error;

const FILE: &str = "plugin-folders.txt";

pub(super) fn read(library: &Path) -> Result<Vec<PathBuf>, Error> {
    let path = library.join(FILE);
    let bytes = match fs::read(&path) {
        Err(error) if error.kind() == ErrorKind::NotFound => Vec::new(),
        Err(error) => return Err(Error::new(format!("cannot read it: {error}")).in_file(&path)),
        Ok(bytes) => bytes,
    };
    let text = crate::preset::plain_text(&bytes).map_err(|error| error.in_file(&path))?;
    Ok(text.lines().map(str::trim).filter(|line| !line.is_empty()).map(PathBuf::from).collect())
}

pub(super) fn set(library: &Path, folder: &Path, is_searched: bool) -> Result<(), Error> {
    if folder.to_str().is_none_or(|text| text.contains(['\n', '\r']) || text != text.trim()) {
        return Err(Error::new("this folder's name cannot be written as a line").in_file(folder));
    }
    let mut folders = read(library)?;
    folders.retain(|other| other != folder);
    folders.extend(is_searched.then(|| folder.to_owned()));
    let text: String = folders.iter().map(|folder| format!("{}\n", folder.display())).collect();
    let path = library.join(FILE);
    let failed = |cause| Error::new(format!("cannot save the folders: {cause}")).in_file(&path);
    let draft = draft_in(library, &text).map_err(failed)?;
    draft.persist(&path).map(drop).map_err(|failure| failed(failure.error))
}
