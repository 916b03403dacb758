//! The presets that the user has starred. They are listed in a text file in the user's preset
//! folder, with one name on each line.

use std::collections::BTreeSet;
use std::fs;
use std::io::{self, ErrorKind};
use std::path::Path;

use super::writing::draft_in;
use crate::error::Error;

const FILE: &str = "favourites.txt";

pub(super) fn read(folder: &Path) -> io::Result<BTreeSet<String>> {
    let bytes = match fs::read(folder.join(FILE)) {
        Err(error) if error.kind() == ErrorKind::NotFound => Vec::new(),
        bytes => bytes?,
    };
    let text = crate::preset::plain_text(&bytes).map_err(io::Error::other)?;
    Ok(text.lines().map(key).filter(|key| !key.is_empty()).collect())
}

pub(super) fn set(folder: &Path, key: &str, is_favourite: bool) -> Result<(), Error> {
    let path = folder.join(FILE);
    let failed = |cause| Error::new(format!("cannot save the favourites: {cause}")).in_file(&path);
    let mut keys = read(folder).map_err(failed)?;
    let has_changed = if is_favourite { keys.insert(key.to_owned()) } else { keys.remove(key) };
    let text: String = keys.iter().flat_map(|key| [key, "\n"]).collect();
    if has_changed {
        let draft = draft_in(folder, &text).map_err(failed)?;
        draft.persist(&path).map_err(|failure| failed(failure.error))?;
    }
    Ok(())
}

/// The form in which a preset's name is stored: in lower case, with each run of white space as one
/// space.
pub(super) fn key(name: &str) -> String {
    Vec::from_iter(name.split_whitespace()).join(" ").to_lowercase()
}
