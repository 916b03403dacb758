//! The presets on offer, and which of them the patch came from.

use fermata_patch::Patch;
use fermata_patch::library::{Entry, Library};

use crate::notice::Notices;
use crate::session::Session;

pub struct Presets {
    pub library: Library,
    entries: Vec<Entry>,
    /// The last one loaded. A user's preset may share its name with a factory one.
    loaded: Option<usize>,
}

impl Presets {
    pub fn new(library: Library) -> Self {
        Self { library, entries: Vec::new(), loaded: None }
    }

    /// Reads the folder again: another instance may have saved into it.
    pub fn refresh(&mut self) {
        let loaded = self.loaded.map(|index| self.entries.swap_remove(index));
        self.entries = self.library.entries();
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

    /// Loads the neighbour among `among`, passing over broken files and wrapping at the ends.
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

    /// Writes the patch into the user's folder, and takes its name.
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
        None => notices.warn("The clipboard holds no text."),
        Some(text) => match Patch::from_toml(&text) {
            Ok(patch) => {
                session.load(&patch);
                notices.tell("Pasted the patch.");
            }
            Err(error) => notices.warn(format!("The clipboard does not hold a patch.\n{error}")),
        },
    }
}
