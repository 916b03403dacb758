//! One preset's row in the browser's list. It has a star that marks a favourite. A user's own
//! preset also has buttons to rename and delete it.

use egui::{Id, Key, Rect, Response, RichText, Role, Sense, Ui, WidgetInfo, vec2};
use fermata_patch::library::Entry;

use super::category::{purpose, tags};
use super::curves::Curves;
use crate::presets::Presets;
use crate::theme::{self, Type};
use crate::widgets::{Button, Cut, Icon, Text, help, select_all, text_field};

const HEIGHT: f32 = 28.0;
const NAME_WIDTH: f32 = 150.0;
const PURPOSE_WIDTH: f32 = 100.0;
const CURVE_WIDTH: f32 = 110.0;

/// A change to a preset that the user has confirmed.
pub enum Command {
    Star,
    Rename(String),
    Delete,
}

/// A prompt that replaces a preset's row, to rename the preset or to confirm deleting it.
pub struct Asking {
    index: usize,
    /// The new name as typed so far, or `None` if the prompt is about deleting.
    name: Option<String>,
    is_new: bool,
}

pub fn show(
    ui: &mut Ui,
    presets: &Presets,
    index: usize,
    is_current: bool,
    asking: &mut Option<Asking>,
    curves: &mut Curves,
) -> (Response, Option<Command>) {
    let entry = &presets.entries()[index];
    let (_, rect) = ui.allocate_space(vec2(ui.available_width(), HEIGHT));
    let is_asked = asking.as_ref().is_some_and(|asking| asking.index == index);
    let sense = if entry.patch.is_ok() && !is_asked { Sense::click() } else { Sense::hover() };
    let response = ui.interact(rect, Id::unique(("preset", index)), sense);
    response.widget_info(|| {
        WidgetInfo::selected(Role::ListBoxOption, entry.patch.is_ok(), is_current, &entry.name)
    });
    if is_current || response.contains_pointer() || response.has_focus() {
        ui.painter().rect_filled(
            rect,
            theme::FIELD_RADIUS,
            if is_current { theme::RAISED } else { theme::CARD },
        );
    }
    let mut rest = rect.shrink2(vec2(4.0, 2.0));
    if is_asked {
        return (response, ask(ui, entry, asking, rest));
    }

    let mut command = None;
    let (star, place) = (
        if presets.is_favourite(index) { Icon::Star } else { Icon::EmptyStar },
        rest.cut_left(22.0),
    );
    if entry.patch.is_ok()
        && Button::icon(star, &format!("Favourite: {}", entry.name)).show(ui, place)
    {
        command = Some(Command::Star);
    }
    rest.cut_left(4.0);
    if entry.path.as_ref().is_some_and(|path| !path.is_dir()) {
        for (verb, name) in [("Delete", None), ("Rename", Some(entry.name.clone()))] {
            let label = format!("{verb}: {}", entry.name);
            let button = Button::new(&label)
                .text(verb)
                .small()
                .enabled(name.is_none() || entry.patch.is_ok());
            if button.show(ui, rest.cut_right(58.0)) {
                *asking = Some(Asking { index, name, is_new: true });
            }
            rest.cut_right(4.0);
        }
    }
    let curve = describe(ui, &response, entry, is_current, rest);
    if let (Ok(patch), true) = (&entry.patch, ui.is_rect_visible(curve)) {
        curves.paint(ui.painter(), index, &patch.settings, curve);
    }
    (response, command)
}

/// Writes the preset's name, purpose and description. Returns the room that is left for its curves.
fn describe(
    ui: &mut Ui,
    response: &Response,
    entry: &Entry,
    is_current: bool,
    mut rest: Rect,
) -> Rect {
    let ink = if is_current {
        theme::LANE[0]
    } else if entry.patch.is_ok() {
        theme::TEXT
    } else {
        theme::FAINT
    };
    Text::new(&entry.name, Type::Title, ink).left(ui.painter(), rest.cut_left(NAME_WIDTH));
    rest.cut_left(theme::GAP);
    Text::new(&purpose(entry), Type::Label, theme::TEXT)
        .left(ui.painter(), rest.cut_left(PURPOSE_WIDTH));
    let curve = rest.cut_left(CURVE_WIDTH + 2.0 * theme::GAP).shrink2(vec2(theme::GAP, 3.0));
    match (&entry.patch, &entry.warning) {
        (Ok(_), Some(warning)) => {
            _ = Text::new(warning, Type::Label, theme::WARNING).announce(ui, rest)
        }
        (Ok(patch), None) => {
            Text::new(&patch.description, Type::Label, theme::MUTED).left(ui.painter(), rest);
            let notes = Vec::from_iter(
                tags(entry).chain(Some(patch.author.clone()).filter(|author| !author.is_empty())),
            );
            help(response, &entry.name, &patch.description, &notes.join(" · "));
        }
        // An error must not be cut short, so it goes under the row and wraps over as many lines as
        // it needs.
        (Err(error), _) => {
            let margin = egui::Margin { left: 30, right: 10, top: 0, bottom: 6 };
            egui::Frame::NONE.inner_margin(margin).show(ui, |ui| {
                ui.label(
                    RichText::new(error.to_string()).font(Type::Label.font()).color(theme::WARNING),
                );
            });
        }
    }
    curve
}

fn ask(ui: &mut Ui, entry: &Entry, asking: &mut Option<Asking>, mut rest: Rect) -> Option<Command> {
    let question = asking.as_mut()?;
    let pressed = |ui: &Ui, key| ui.input(|input| input.key_pressed(key));
    // Cancel takes the place of the Delete button, so that a double-click cannot delete a file.
    let is_cancelled =
        Button::new("Cancel").small().show(ui, rest.cut_right(58.0)) || pressed(ui, Key::Escape);
    rest.cut_right(4.0);
    let place = rest.cut_right(110.0);
    rest.cut_right(theme::GAP);
    let command = match &mut question.name {
        Some(name) => {
            let mut child = ui.new_child(egui::UiBuilder::new().max_rect(rest));
            let field = text_field(&mut child, rest, "New name", "", name);
            if std::mem::take(&mut question.is_new) {
                select_all(ui, &field);
            }
            let button = Button::new("Rename")
                .small()
                .lit(true, theme::LANE[0])
                .enabled(!name.trim().is_empty());
            let is_given =
                button.show(ui, place) || pressed(ui, Key::Enter) && !name.trim().is_empty();
            is_given.then(|| Command::Rename(name.clone()))
        }
        None => {
            rest.cut_left(theme::GAP);
            let words = match entry.path.as_ref().is_some_and(|path| path.is_symlink()) {
                true => format!("Delete the link “{}”? Only the link is removed.", entry.name),
                false => format!("Delete the file of “{}”? That cannot be undone.", entry.name),
            };
            Text::new(&words, Type::Label, theme::WARNING).announce(ui, rest);
            Button::new("Delete for good")
                .small()
                .lit(true, theme::WARNING)
                .show(ui, place)
                .then_some(Command::Delete)
        }
    };
    if is_cancelled || command.is_some() {
        *asking = None;
    }
    command
}
