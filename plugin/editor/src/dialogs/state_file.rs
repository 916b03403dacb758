//! Saving the guest's state to a file, or loading it from one.

use egui::{Context, Key, vec2};
use fermata_patch::library::safe_file_stem;

use super::layout::{Outcome, ROW_HEIGHT, dialog, labelled_row, press_right};
use crate::rack::Request;
use crate::session::Session;
use crate::theme::{self, Type};
use crate::typed_path;
use crate::widgets::{Button, Cut, Text, select_all, text_field};

const SAVING: &str = "Writes all of the guest's own settings to a file. Another Rack can load that \
    file, and so can “fermata render --plugin-state”.";
const LOADING: &str = "Replaces all of the guest's own settings with those in a file that was saved \
    here. Undo does not bring the present ones back, so save them first if you need them.";

pub struct StateFile {
    saves: bool,
    typed: String,
    /// Whether the dialog is asking the user to confirm replacing an existing file.
    is_asking: bool,
    error: &'static str,
    has_opened: bool,
}

impl StateFile {
    /// Suggests a file in `folder` that is named after the guest.
    pub fn new(saves: bool, session: &Session, folder: &str) -> Self {
        let name = session.full_patch().guest.as_ref().map_or("Guest", |guest| &guest.name);
        let file = format!("{}.state", safe_file_stem(name, '_'));
        let typed = std::path::Path::new(folder.trim()).join(file).display().to_string();
        Self { saves, typed, is_asking: false, error: "", has_opened: false }
    }

    pub fn show(&mut self, ctx: &Context, session: &mut Session) -> Outcome {
        let (title, verb, about) = match (self.saves, self.is_asking) {
            (true, true) => ("Save the guest's state", "Replace", SAVING),
            (true, false) => ("Save the guest's state", "Save", SAVING),
            (false, _) => ("Load the guest's state", "Load", LOADING),
        };
        dialog(ctx, title, vec2(540.0, 146.0), |ui, mut rest| {
            let row = labelled_row(ui, &mut rest, "File");
            let field = text_field(ui, row, "State file", "", &mut self.typed);
            if !self.has_opened && !ui.is_sizing_pass() {
                self.has_opened = true;
                select_all(ui, &field);
            }
            if field.changed() {
                (self.is_asking, self.error) = (false, "");
            }
            // Enter never confirms replacing a file, because it is too easy to press twice.
            let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
            let mut foot = rest.cut_bottom(ROW_HEIGHT);
            let button = Button::new(verb).lit(true, theme::LANE[0]);
            let confirmed = press_right(ui, &mut foot, button) || (is_entered && !self.is_asking);
            if press_right(ui, &mut foot, Button::new("Cancel")) {
                return Outcome::Close;
            }
            let (words, ink) = if self.error.is_empty() {
                (about, theme::MUTED)
            } else {
                (self.error, theme::WARNING)
            };
            Text::new(words, Type::Label, ink).paragraph(ui, rest);

            match confirmed.then(|| self.request()) {
                Some(Ok(request)) => {
                    session.ask_rack(request);
                    return Outcome::Close;
                }
                Some(Err(error)) => self.error = error,
                None => {}
            }
            Outcome::Stay
        })
    }

    fn request(&mut self) -> Result<Request, &'static str> {
        let path = typed_path::parse(&self.typed).ok_or("Type the full path of the file.")?;
        if path.is_dir() {
            return Err("That is a folder. Type the name of a file in it too.");
        }
        if !self.saves {
            return path
                .exists()
                .then_some(Request::LoadState(path))
                .ok_or("There is no such file.");
        }
        if path.symlink_metadata().is_ok() && !std::mem::replace(&mut self.is_asking, true) {
            return Err("That file exists already. Replace it?");
        }
        let made = path.parent().map_or(Ok(()), std::fs::create_dir_all);
        made.map(|()| Request::SaveState(path)).map_err(|_| "That file's folder cannot be made.")
    }
}
