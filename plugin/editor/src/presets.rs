//! The presets on offer, and which of them the patch came from.

use std::collections::BTreeSet;

use fermata_patch::library::{Entry, Library};
use fermata_patch::{Error, Patch};

use crate::notice::Notices;
use crate::session::Session;

pub struct Presets {
    pub library: Library,
    entries: Vec<Entry>,
    favourites: BTreeSet<String>,
    /// The index of the preset that was loaded last. Its name is not enough, because a user's
    /// preset may share a name with a factory preset.
    loaded: Option<usize>,
}

impl Presets {
    pub fn new(library: Library) -> Self {
        Self { library, entries: Vec::new(), favourites: BTreeSet::new(), loaded: None }
    }

    /// Reads the folder again: another instance may have saved into it.
    pub fn refresh(&mut self) {
        let loaded = self.loaded.map(|index| self.entries.swap_remove(index));
        (self.entries, self.favourites) = (self.library.entries(), self.library.favourites());
        self.loaded = loaded.and_then(|loaded| {
            let is_same =
                |entry: &Entry| (&entry.name, &entry.path) == (&loaded.name, &loaded.path);
            self.entries.iter().position(is_same)
        });
    }

    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// The entry that the patch came from.
    pub fn current(&self, session: &Session) -> Option<usize> {
        let has_name = |&index: &usize| {
            let preset = self.entries[index].patch.as_ref();
            preset.is_ok_and(|preset| preset.name == session.patch().name)
        };
        self.loaded.filter(has_name).or_else(|| (0..self.entries.len()).rfind(has_name))
    }

    /// Whether the patch has been changed since it was loaded or saved.
    pub fn is_edited(&self, session: &Session) -> bool {
        let default = Patch::default();
        let preset = match self.current(session) {
            Some(index) => self.entries[index].patch.as_ref().ok(),
            None => Some(&default).filter(|default| default.name == session.patch().name),
        };
        preset.is_some_and(|preset| preset.settings_over(session.settings()) != *session.settings())
    }

    pub fn load(&mut self, session: &mut Session, index: usize) {
        if let Ok(preset) = &self.entries[index].patch {
            session.load(preset);
            self.loaded = Some(index);
        }
    }

    /// Loads the next or previous of the entries in `among`. Skips broken files, and wraps around
    /// at the ends.
    pub fn step(&mut self, session: &mut Session, among: &[usize], forward: bool) {
        let mut order: Vec<usize> = among.to_vec();
        order.retain(|&index| self.entries[index].patch.is_ok());
        if !forward {
            order.reverse();
        }
        let current = self.current(session);
        let place = order.iter().position(|&index| Some(index) == current);
        if let Some(&next) = order.iter().cycle().nth(place.map_or(0, |place| place + 1)) {
            self.load(session, next);
        }
    }

    pub fn is_favourite(&self, index: usize) -> bool {
        self.favourites.contains(&self.entries[index].favourite_key())
    }

    pub fn toggle_favourite(&mut self, index: usize) -> Result<(), Error> {
        self.library
            .set_favourite(&self.entries[index].favourite_key(), !self.is_favourite(index))?;
        self.favourites = self.library.favourites();
        Ok(())
    }

    /// Renames a user's preset. A favourite stays a favourite, and if the patch came from this
    /// preset, the patch is renamed too.
    pub fn rename(&mut self, session: &mut Session, index: usize, name: &str) -> Result<(), Error> {
        let Some(old) = self.entries[index].path.clone() else { return Ok(()) };
        let (is_current, is_favourite) =
            (self.current(session) == Some(index), self.is_favourite(index));
        let renamed = Entry::read(&self.library.rename(&old, name)?);
        if is_current {
            session.rename(&Patch { name: renamed.name.clone(), ..session.patch().clone() });
        }
        let old_key = self.entries[index].favourite_key();
        let starred = self.library.set_favourite(&old_key, false);
        let starred = starred
            .and_then(|()| self.library.set_favourite(&renamed.favourite_key(), is_favourite));
        self.refresh();
        starred
    }

    pub fn delete(&mut self, index: usize) -> Result<(), Error> {
        self.entries[index].path.iter().try_for_each(|path| self.library.delete(path))?;
        self.refresh();
        Ok(())
    }

    /// Saves `patch` in the user's folder, and gives the current patch its name. Returns a message
    /// for the user.
    pub fn save(&mut self, session: &mut Session, patch: &Patch) -> Result<String, String> {
        let path = self.library.save(patch).map_err(|error| error.to_string())?;
        session.rename(patch);
        self.refresh();
        self.loaded = self.entries.iter().position(|entry| entry.path.as_ref() == Some(&path));
        Ok(format!("Saved to {}", path.display()))
    }
}

pub fn copy(ctx: &egui::Context, session: &Session, notices: &mut Notices) {
    ctx.copy_text(session.patch().to_toml());
    notices.tell("Copied the patch as text.");
}

pub fn paste(session: &mut Session, notices: &mut Notices) {
    match session.clipboard().filter(|text| !text.trim().is_empty()) {
        None => notices.warn("There is no text on the clipboard."),
        Some(text) => match Patch::from_toml(&text) {
            Ok(patch) => {
                session.load(&patch);
                notices.tell("Pasted the patch.");
            }
            Err(error) => {
                notices.warn(format!("The text on the clipboard is not a valid patch.\n{error}"))
            }
        },
    }
}
