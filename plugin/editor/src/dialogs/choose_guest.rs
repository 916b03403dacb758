//! Choosing the guest: first a file, and then one of its plugins if it has several.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use egui::{Context, Rect, Ui, vec2};
use fermata_patch::SavedGuest;

use super::folders::Folders;
use super::layout::{Outcome, ROW_HEIGHT, dialog};
use super::picker::{Item, Picker};
use crate::rack::{Offer, OfferedPlugin, Request, Status, View};
use crate::session::Session;
use crate::theme::{self, Type};
use crate::widgets::{Button, Cut, Icon, Text};
use crate::{plain, slots};

const WARNING: &str =
    "A guest runs inside your DAW's process, like any plugin. If it crashes, so does the DAW.";
const NO_FILES: &str = "There are no CLAP or VST3 plugins in the standard folders. If yours are \
    somewhere else, add their folder below.";
/// The height of the line, or two, that says what is happening.
const STATUS_HEIGHT: f32 = 34.0;

pub struct ChooseGuest {
    files: Picker,
    /// The paths that the list in `files` was made from, or `None` until the Rack has listed them.
    listed: Option<Arc<[PathBuf]>>,
    folders: Folders,
    /// The file that the Rack has been asked to open.
    opening: Option<PathBuf>,
    /// If the opened file has several plugins: those plugins, and the picker that lists them.
    offered: Option<(Offer, Picker)>,
    error: String,
}

impl ChooseGuest {
    pub fn new(session: &mut Session) -> Self {
        session.ask_rack(Request::ListFiles);
        Self {
            files: Picker::default(),
            listed: None,
            folders: Folders::default(),
            opening: None,
            offered: None,
            error: String::new(),
        }
    }

    /// Shows a message from the Rack as the dialog's error, and stops waiting for a file to open.
    pub fn hear(&mut self, message: String) {
        (self.error, self.opening) = (message, None);
    }

    pub fn show(&mut self, ctx: &Context, session: &mut Session) -> Outcome {
        let Some(rack) = session.rack().cloned() else { return Outcome::Close };
        let mut chosen = self.follow(&rack);
        let outcome = dialog(ctx, "Choose the guest", vec2(560.0, 480.0), |ui, mut rest| {
            self.status(ui, rest.cut_bottom(STATUS_HEIGHT));
            rest.cut_bottom(4.0);
            match self.offered {
                Some(_) => chosen = self.choose_plugin(ui, rest),
                None => self.choose_file(ui, session, &rack, rest),
            }
            Outcome::Stay
        });
        let Some(guest) = chosen else { return outcome };
        let is_same = |own: &Arc<SavedGuest>| (&own.id, &own.file) == (&guest.id, &guest.file);
        if !session.full_patch().guest.as_ref().is_some_and(is_same) {
            slots::replace_guest(session, Some(Arc::new(guest)));
        } else if matches!(rack.status, Status::Failed { .. }) {
            // The user has chosen the guest that failed to load. Try it again, because replacing it
            // would lose its saved state and its slots.
            session.ask_rack(Request::Retry);
        }
        Outcome::Close
    }

    /// Updates the dialog from the Rack's list of files, and from its answer about the file being
    /// opened. If that file has exactly one plugin, returns that plugin as the user's choice.
    fn follow(&mut self, rack: &View) -> Option<SavedGuest> {
        if let Some(files) = rack.files.as_ref().filter(|_| self.listed != rack.files) {
            self.files.set_items(files.iter().map(|file| file_item(file)));
            self.listed = Some(files.clone());
        }
        let offer = rack.offer.as_ref()?;
        self.opening.take_if(|file| *file == offer.file)?;
        match offer.plugins.as_slice() {
            [] => self.error = format!("{} has no plugin to offer.", file_name(&offer.file)),
            [only] => return Some(only.guest.clone()),
            several => {
                let mut picker = Picker::default();
                picker.set_items(several.iter().map(plugin_item));
                self.offered = Some((offer.clone(), picker));
            }
        }
        None
    }

    fn status(&self, ui: &Ui, rect: Rect) {
        let (words, ink) = match &self.opening {
            Some(file) => (format!("Opening {}…", file_name(file)), theme::TEXT),
            None if self.error.is_empty() => (WARNING.to_owned(), theme::MUTED),
            None => (self.error.clone(), theme::WARNING),
        };
        Text::new(&words, Type::Label, ink).lines(ui, rect);
    }

    fn choose_file(&mut self, ui: &mut Ui, session: &mut Session, rack: &View, mut rest: Rect) {
        match self.folders.show(ui, &rack.folders, &mut rest) {
            Some(Ok(request)) => {
                self.error.clear();
                session.ask_rack(request);
            }
            Some(Err(error)) => self.error = plain::message(&error),
            None => {}
        }
        let empty = if self.listed.is_some() { NO_FILES } else { "Looking for plugins…" };
        if let Some(index) = self.files.show(ui, "Search plugins", empty, rest)
            && let Some(files) = &self.listed
        {
            session.ask_rack(Request::OpenFile(files[index].clone()));
            (self.opening, self.error) = (Some(files[index].clone()), String::new());
        }
    }

    fn choose_plugin(&mut self, ui: &mut Ui, mut rest: Rect) -> Option<SavedGuest> {
        let (offer, picker) = self.offered.as_mut()?;
        let mut head = rest.cut_top(ROW_HEIGHT);
        rest.cut_top(6.0);
        let back = Button::icon(Icon::Previous, "All files").text("All files").raised();
        let goes_back = back.show(ui, head.cut_left(88.0));
        head.cut_left(theme::GAP);
        let words = format!("{} has {} plugins.", file_name(&offer.file), offer.plugins.len());
        Text::new(&words, Type::Body, theme::TEXT).announce(ui, head);
        let picked = picker.show(ui, "Search this file", "", rest);
        let guest = picked.map(|index| offer.plugins[index].guest.clone());
        self.offered.take_if(|_| goes_back);
        guest
    }
}

fn file_name(file: &Path) -> String {
    plain::name(&file.file_name().unwrap_or_default().to_string_lossy())
}

fn file_item(file: &Path) -> Item {
    let name = plain::name(&file.file_stem().unwrap_or_default().to_string_lossy());
    let format = plain::value(&file.extension().unwrap_or_default().to_string_lossy());
    let format = format.to_uppercase();
    Item {
        label: format!("{name} ({format})"),
        name,
        detail: plain::message(&file.parent().unwrap_or(file).to_string_lossy()),
        tag: format,
        is_enabled: true,
    }
}

fn plugin_item(plugin: &OfferedPlugin) -> Item {
    let name = Some(plain::name(&plugin.guest.name)).filter(|name| !name.is_empty());
    let name = name.unwrap_or_else(|| plain::name(&plugin.guest.id));
    Item {
        label: format!("Choose {name}"),
        name,
        detail: plain::name(&plugin.vendor),
        tag: if plugin.is_instrument { "Instrument" } else { "Effect" }.to_owned(),
        is_enabled: true,
    }
}
