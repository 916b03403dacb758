//! Saving the patch as one of the user's presets.

use egui::{Context, Key, vec2};
use fermata_patch::Patch;

use super::layout::{Outcome, ROW_HEIGHT, dialog, labelled_row, press_right};
use crate::notice::Notices;
use crate::presets::Presets;
use crate::session::Session;
use crate::theme::{self, Type};
use crate::widgets::{Button, Cut, Text, select_all, text_field};

pub struct Save {
    name: String,
    author: String,
    description: String,
    tags: String,
    /// The name is taken, and the user has been asked about it.
    is_asking: bool,
    error: String,
    has_opened: bool,
}

impl Save {
    pub fn new(patch: &Patch) -> Self {
        Self {
            name: patch.name.clone(),
            author: patch.author.clone(),
            description: patch.description.clone(),
            tags: patch.tags.join(", "),
            is_asking: false,
            error: String::new(),
            has_opened: false,
        }
    }

    pub fn show(
        &mut self,
        ctx: &Context,
        session: &mut Session,
        presets: &mut Presets,
        notices: &mut Notices,
    ) -> Outcome {
        dialog(ctx, "Save preset", vec2(460.0, 254.0), |ui, mut rest| {
            let mut entered = false;
            for (label, hint, text) in [
                ("Name", "", &mut self.name),
                ("Description", "What it does to a sound", &mut self.description),
                ("Tags", "filter, slow", &mut self.tags),
                ("Author", "", &mut self.author),
            ] {
                let row = labelled_row(ui, &mut rest, label);
                let field = text_field(ui, row, label, hint, text);
                if !self.has_opened && !ui.is_sizing_pass() {
                    self.has_opened = true;
                    select_all(ui, &field);
                }
                self.is_asking &= !field.changed();
                entered |= field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
            }

            let mut foot = rest.cut_bottom(ROW_HEIGHT);
            let name = self.name.trim();
            let verb = if self.is_asking { "Replace" } else { "Save" };
            let button = Button::new(verb).lit(true, theme::LANE[0]).enabled(!name.is_empty());
            // Enter never confirms replacing a preset, because it is too easy to press twice.
            let confirmed = press_right(ui, &mut foot, button) || (entered && !self.is_asking);
            if press_right(ui, &mut foot, Button::new("Cancel")) {
                return Outcome::Close;
            }
            let question = format!("You already have a preset called “{name}”. Replace it?");
            let message = if self.is_asking { &question } else { &self.error };
            Text::new(message, Type::Label, theme::WARNING).paragraph(ui, rest);

            if !confirmed || name.is_empty() {
                return Outcome::Stay;
            }
            if !self.is_asking && presets.library.contains(name) {
                self.is_asking = true;
                return Outcome::Stay;
            }
            match presets.save(session, &self.patch(session)) {
                Ok(news) => {
                    notices.tell(news);
                    Outcome::Close
                }
                Err(error) => {
                    (self.error, self.is_asking) = (error, false);
                    Outcome::Stay
                }
            }
        })
    }

    fn patch(&self, session: &Session) -> Patch {
        let tags = self.tags.split(',').map(str::trim).filter(|tag| !tag.is_empty());
        Patch {
            name: self.name.trim().to_owned(),
            author: self.author.trim().to_owned(),
            description: self.description.trim().to_owned(),
            tags: tags.map(str::to_owned).collect(),
            settings: *session.settings(),
        }
    }
}
