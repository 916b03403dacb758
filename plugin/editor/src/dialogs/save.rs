//! Saving the patch as one of the user's presets.

use egui::{Context, Key, Rect, Ui, vec2};
use fermata_patch::Patch;

use super::layout::{Outcome, ROW_HEIGHT, dialog, labelled_row, press_right};
use crate::capture::Capture;
use crate::history::About;
use crate::notice::Notices;
use crate::plain;
use crate::presets::Presets;
use crate::session::Session;
use crate::theme::{self, Type};
use crate::widgets::{Button, Cut, Text, TickBox, select_all, text_field};

pub struct Save {
    name: String,
    author: String,
    description: String,
    tags: String,
    /// Whether the dialog is asking the user to confirm replacing a preset of the same name.
    is_asking: bool,
    error: String,
    has_opened: bool,
    with_guest: bool,
    /// While a save waits for the guest's state: the patch, and the name and other texts that were
    /// typed for it.
    capture: Option<(Capture, About)>,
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
            with_guest: true,
            capture: None,
        }
    }

    pub fn show(
        &mut self,
        ctx: &Context,
        session: &mut Session,
        presets: &mut Presets,
        notices: &mut Notices,
    ) -> Outcome {
        let guest = session.full_patch().guest.as_ref().map(|guest| plain::name(&guest.name));
        let height = 254.0 + guest.as_ref().map_or(0.0, |_| ROW_HEIGHT + theme::GAP);
        dialog(ctx, "Save preset", vec2(460.0, height), |ui, mut rest| {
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
            if let Some(guest) = &guest {
                self.guest_row(ui, guest, labelled_row(ui, &mut rest, "Guest"));
            }

            let mut foot = rest.cut_bottom(ROW_HEIGHT);
            let name = self.name.trim();
            let verb = if self.is_asking { "Replace" } else { "Save" };
            let button = Button::new(verb)
                .lit(true, theme::LANE[0])
                .enabled(!name.is_empty() && self.capture.is_none());
            // Enter never confirms replacing a preset, because it is too easy to press twice.
            let confirmed = press_right(ui, &mut foot, button) || (entered && !self.is_asking);
            if press_right(ui, &mut foot, Button::new("Cancel")) {
                return Outcome::Close;
            }
            let question = format!("You already have a preset called “{name}”. Replace it?");
            let message = if self.is_asking { &question } else { &self.error };
            Text::new(message, Type::Label, theme::WARNING).paragraph(ui, rest);

            if self.capture.is_none() {
                if !confirmed || name.is_empty() {
                    return Outcome::Stay;
                }
                if !self.is_asking && presets.library.contains(name) {
                    self.is_asking = true;
                    return Outcome::Stay;
                }
                let about = self.about();
                self.capture = Some((Capture::start(ctx, session, self.with_guest), about));
            }
            let Some((capture, about)) = &self.capture else { return Outcome::Stay };
            let Some(captured) = capture.poll(ctx, session) else { return Outcome::Stay };
            let saved = captured.and_then(|mut full| {
                about.clone().write_to(&mut full.patch);
                presets.save(session, &full)
            });
            self.capture = None;
            match saved {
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

    fn guest_row(&mut self, ui: &Ui, guest: &str, mut row: Rect) {
        let help = "The preset includes the guest, in its present state, and the slots.";
        let tick = TickBox { name: "With the guest", text: "With the guest", help };
        tick.show(ui, row.cut_left(112.0), &mut self.with_guest);
        Text::new(guest, Type::Label, theme::FAINT).left(ui.painter(), row);
    }

    fn about(&self) -> About {
        let tags = self.tags.split(',').map(str::trim).filter(|tag| !tag.is_empty());
        About {
            name: self.name.trim().to_owned(),
            author: self.author.trim().to_owned(),
            description: self.description.trim().to_owned(),
            tags: tags.map(str::to_owned).collect(),
        }
    }
}
