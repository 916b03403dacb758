//! The presets that the user has starred: a name to a line, in a text file among their presets.

use std::collections::BTreeSet;
use std::fs;
use std::io::ErrorKind;

use super::{Library, draft_in};
use crate::error::Error;

const FILE: &str = "favourites.txt";

impl Library {
    /// The favourites, as [`favourite_key`](super::Entry::favourite_key) names them.
    pub fn favourites(&self) -> BTreeSet<String> {
        self.read_favourites().unwrap_or_default()
    }

    /// Adds or removes one. The file is read afresh, since another instance may have changed it.
    pub fn set_favourite(&self, key: &str, is_favourite: bool) -> Result<(), Error> {
        let path = self.folder.join(FILE);
        let failed =
            |cause| Error::new(format!("cannot keep the favourites: {cause}")).in_file(&path);
        let mut keys = self.read_favourites().map_err(failed)?;
        let has_changed = if is_favourite { keys.insert(key.to_owned()) } else { keys.remove(key) };
        let text: String = keys.iter().flat_map(|key| [key, "\n"]).collect();
        if has_changed {
            let draft = draft_in(&self.folder, &text).map_err(failed)?;
            draft.persist(&path).map_err(|failure| failed(failure.error))?;
        }
        Ok(())
    }

    fn read_favourites(&self) -> std::io::Result<BTreeSet<String>> {
        let bytes = match fs::read(self.folder.join(FILE)) {
            Err(error) if error.kind() == ErrorKind::NotFound => Vec::new(),
            bytes => bytes?,
        };
        let text = crate::preset::plain_text(&bytes).map_err(std::io::Error::other)?;
        Ok(text.lines().map(key).filter(|key| !key.is_empty()).collect())
    }
}

/// A name on one line, whatever its letter case.
pub(super) fn key(name: &str) -> String {
    Vec::from_iter(name.split_whitespace()).join(" ").to_lowercase()
}
