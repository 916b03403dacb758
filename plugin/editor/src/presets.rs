//! The list of factory and user presets, and which of them the patch came from.

use std::collections::BTreeSet;

use fermata_patch::library::{Entry, Library};
use fermata_patch::{Error, FullPatch, Patch, SavedGuest, SlotParam};

use crate::session::Session;

/// The user's answer when asked whether to load a preset's guest too.
#[derive(Clone, Copy)]
pub enum Answer {
    WithGuest,
    WithoutGuest,
    Cancel,
}

pub struct Presets {
    pub library: Library,
    /// Counts the times that the list has been read, so that a cache can tell when it is stale.
    pub revision: u64,
    entries: Vec<Entry>,
    favourites: BTreeSet<String>,
    /// The index of the preset that was loaded last. Its name is not enough, because a user's
    /// preset may share a name with a factory preset.
    loaded: Option<usize>,
    /// A preset that names a guest, while the user is being asked whether to load that guest. The
    /// index is its place in `entries`, if it came from there.
    waiting: Option<(Box<FullPatch>, Option<usize>)>,
    /// The index of the preset whose loading the user has just cancelled. Previous and Next go on
    /// from this preset, since they would otherwise offer it again and never get past it.
    declined: Option<usize>,
}

impl Presets {
    pub fn new(library: Library) -> Self {
        Self {
            library,
            revision: 0,
            entries: Vec::new(),
            favourites: BTreeSet::new(),
            loaded: None,
            waiting: None,
            declined: None,
        }
    }

    /// Reads the user's preset folder again, since another instance may have saved into it.
    pub fn refresh(&mut self) {
        let before = std::mem::replace(&mut self.entries, self.library.entries());
        self.revision += 1;
        self.favourites = self.library.favourites();
        let find_again = |index: Option<usize>| {
            let old = &before[index?];
            self.entries
                .iter()
                .position(|entry| (&entry.name, &entry.path) == (&old.name, &old.path))
        };
        (self.loaded, self.declined) = (find_again(self.loaded), find_again(self.declined));
        self.waiting = None;
    }

    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// The index of the entry that the patch came from, which is found by the patch's name.
    pub fn current(&self, session: &Session) -> Option<usize> {
        let has_name = |&index: &usize| {
            let preset = self.entries[index].patch.as_ref();
            preset.is_ok_and(|preset| preset.name == session.patch().name)
        };
        self.loaded.filter(has_name).or_else(|| (0..self.entries.len()).rfind(has_name))
    }

    /// Whether the patch has been changed since it was loaded or saved.
    pub fn is_edited(&self, session: &Session) -> bool {
        let default = session.default_patch();
        let entry = self.current(session).map(|index| &self.entries[index]);
        let preset = match entry {
            Some(entry) => entry.patch.as_ref().ok(),
            None => Some(default).filter(|default| default.name == session.patch().name),
        };
        let differs = |preset: &Patch| {
            let mut settings = preset.settings_over(session.knobs());
            settings.slots = session.knobs().slots;
            settings != *session.knobs()
        };
        let extras_differ = |full: FullPatch| {
            full.scene_names != session.full_patch().scene_names
                || full.guest.is_some() && session.rack().is_some() && !has_guest_of(&full, session)
        };
        preset.is_some_and(differs)
            || entry.and_then(|entry| entry.full_patch().ok()).is_some_and(extras_differ)
    }

    pub fn load(&mut self, session: &mut Session, index: usize) {
        if let Ok(preset) = self.entries[index].full_patch() {
            self.offer(session, Box::new(preset), Some(index));
        }
    }

    /// Loads a preset. `index` is its place among the entries, or `None` if it is not one of them.
    /// In a Rack, a preset that names a guest waits for the user's [`answer`](Self::answer)
    /// instead.
    pub fn offer(&mut self, session: &mut Session, preset: Box<FullPatch>, index: Option<usize>) {
        let must_ask = preset.guest.is_some() && session.rack().is_some();
        self.waiting = Some((preset, index));
        if !must_ask {
            self.answer(session, Answer::WithGuest);
        }
    }

    /// The name of the preset that is waiting for an answer, and its guest.
    pub fn waiting(&self) -> Option<(&str, &SavedGuest)> {
        let (preset, _) = self.waiting.as_ref()?;
        Some((&preset.patch.name, preset.guest.as_deref()?))
    }

    pub fn answer(&mut self, session: &mut Session, answer: Answer) {
        let Some((mut preset, index)) = self.waiting.take() else { return };
        match answer {
            Answer::WithGuest => {}
            Answer::WithoutGuest => preset.guest = None,
            Answer::Cancel => return self.declined = index,
        }
        session.load(&preset);
        (self.loaded, self.declined) = (index.or(self.loaded), None);
    }

    /// Loads the next or previous of the entries in `among`. Skips broken files, and wraps around
    /// at the ends.
    pub fn step(&mut self, session: &mut Session, among: &[usize], forward: bool) {
        let mut order: Vec<usize> = among.to_vec();
        order.retain(|&index| self.entries[index].patch.is_ok());
        if !forward {
            order.reverse();
        }
        let current = self.declined.or_else(|| self.current(session));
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

    /// Saves `full` in the user's folder, and gives the current patch the saved name, author,
    /// description and tags. Returns a message for the user.
    pub fn save(&mut self, session: &mut Session, full: &FullPatch) -> Result<String, String> {
        let path = self.library.save_full(full).map_err(|error| error.to_string())?;
        session.rename(&full.patch);
        self.refresh();
        self.declined = None;
        self.loaded = self.entries.iter().position(|entry| entry.path.as_ref() == Some(&path));
        Ok(format!("Saved to {}", path.display()))
    }
}

/// Whether the patch has the guest and the slots of a preset that names a guest. The guest's own
/// state is not compared, because only the Rack can read it.
fn has_guest_of(preset: &FullPatch, session: &Session) -> bool {
    let own = session.full_patch();
    let guests = preset.guest.as_ref().zip(own.guest.as_ref());
    // A preset may give only a parameter's name or only its ID, and the Rack fills in the other.
    let is_same = |params: (&Option<SlotParam>, &Option<SlotParam>)| match params {
        (Some(a), Some(b)) => {
            a.id.is_some() && a.id == b.id || a.name.to_lowercase() == b.name.to_lowercase()
        }
        (a, b) => a == b,
    };
    guests.is_some_and(|(a, b)| (&a.id, &a.file) == (&b.id, &b.file))
        && preset.patch.settings.slots == own.patch.settings.slots
        && preset.slot_params.iter().zip(&own.slot_params).all(is_same)
}
