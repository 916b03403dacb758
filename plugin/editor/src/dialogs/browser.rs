//! The preset browser: search, tags, and a list that loads as you click through it.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use egui::{
    Context, Id, Key, Modifiers, Rect, RichText, Role, ScrollArea, Sense, Ui, UiBuilder,
    WidgetInfo, vec2,
};
use fermata_patch::Patch;
use fermata_patch::library::Entry;

use super::sheet::{Outcome, ROW_HEIGHT, press_right, sheet};
use crate::notice::Notices;
use crate::presets::{self, Presets};
use crate::session::Session;
use crate::theme::{self, Type};
use crate::widgets::{Button, Cut, Text, menu_item, text_field, tooltip};

const TAGS_WIDTH: f32 = 140.0;
const ENTRY_HEIGHT: f32 = 42.0;

#[derive(Clone, Default, PartialEq)]
enum Filter {
    #[default]
    All,
    Factory,
    User,
    Tag(String),
}

#[derive(Default)]
pub struct Browser {
    search: String,
    filter: Filter,
    /// The entry that the list was last scrolled to.
    revealed: Option<usize>,
}

impl Browser {
    pub fn show(
        &mut self,
        ctx: &Context,
        session: &mut Session,
        presets: &mut Presets,
        notices: &mut Notices,
    ) -> Outcome {
        let height = (ctx.content_rect().height() - 130.0).clamp(400.0, 720.0);
        sheet(ctx, "Presets", vec2(760.0, height), |ui, mut rest| {
            let mut foot = rest.cut_bottom(ROW_HEIGHT);
            rest.cut_bottom(12.0);
            if press_right(
                ui,
                &mut foot,
                Button::new("Paste patch").help("Load the text on the clipboard."),
            ) {
                presets::paste(session, notices);
            }
            if press_right(
                ui,
                &mut foot,
                Button::new("Copy patch").help("Put the patch on the clipboard as text."),
            ) {
                presets::copy(ctx, session, notices);
            }
            let default =
                Button::new("Load default").help("Go back to the patch that Fermata starts with.");
            if press_right(ui, &mut foot, default) {
                session.load(&Patch::default());
            }
            let folder = format!("Yours are in {}", presets.library.folder().display());
            Text(&folder, Type::Label, theme::FAINT).announce(ui, foot);

            self.filters(ui, presets.entries(), rest.cut_left(TAGS_WIDTH));
            rest.cut_left(12.0);
            let arrow = |key| ui.input_mut(|input| input.consume_key(Modifiers::NONE, key));
            let (up, down) = (arrow(Key::ArrowUp), arrow(Key::ArrowDown));
            let row = rest.cut_top(ROW_HEIGHT);
            text_field(ui, row, "Search presets", "Search", &mut self.search);
            // The field is not given the focus: it would take the space bar from the host.
            rest.cut_top(theme::GAP);

            let entries = presets.entries().iter().enumerate();
            let found: Vec<_> = entries.filter(|(_, e)| self.admits(e)).map(|(i, _)| i).collect();
            if up || down {
                presets.step(session, &found, down);
            }
            self.list(ui, session, presets, &found, rest)
        })
    }

    fn admits(&self, entry: &Entry) -> bool {
        let mut words = entry.name.clone();
        if let Ok(patch) = &entry.patch {
            words = [&words, &patch.description, &patch.author, &patch.tags.join(" ")]
                .map(String::as_str)
                .join(" ");
        }
        let (words, search) = (words.to_lowercase(), self.search.to_lowercase());
        let passes = match &self.filter {
            Filter::All => true,
            Filter::Factory => entry.path.is_none(),
            Filter::User => entry.path.is_some(),
            Filter::Tag(wanted) => tags(entry).any(|tag| tag == *wanted),
        };
        passes && search.split_whitespace().all(|word| words.contains(word))
    }

    fn filters(&mut self, ui: &mut Ui, entries: &[Entry], rect: Rect) {
        let mut counts: BTreeMap<String, usize> = BTreeMap::new();
        for tag in entries.iter().flat_map(tags) {
            *counts.entry(tag).or_default() += 1;
        }
        // The most used first, as they are the broad kinds that one starts from.
        let mut all_tags = Vec::from_iter(counts);
        all_tags.sort_by_key(|(_, count)| Reverse(*count));
        let kinds = [("All", Filter::All), ("Factory", Filter::Factory), ("Yours", Filter::User)];
        let kinds = kinds.map(|(name, filter)| (name.to_owned(), filter));
        let tags = all_tags.into_iter().map(|(tag, _)| (tag.clone(), Filter::Tag(tag)));
        scrolling(ui, rect, "tags", |ui| {
            for (name, filter) in kinds.into_iter().chain(tags) {
                let (_, row) = ui.allocate_space(vec2(ui.available_width(), theme::FIELD_HEIGHT));
                if filter == Filter::User {
                    let (_, rule) = ui.allocate_space(vec2(row.width(), 13.0));
                    ui.painter().hline(rule.x_range(), rule.center().y, (1.0, theme::LINE));
                }
                if menu_item(ui, row, &name, self.filter == filter, theme::LANE[0]) {
                    self.filter = filter;
                }
            }
        });
    }

    fn list(
        &mut self,
        ui: &mut Ui,
        session: &mut Session,
        presets: &mut Presets,
        found: &[usize],
        rect: Rect,
    ) -> Outcome {
        ui.painter().rect_filled(rect, theme::FIELD_RADIUS, theme::WELL);
        if found.is_empty() {
            Text("No preset matches.", Type::Body, theme::FAINT).paragraph(ui, rect);
        }
        let current = presets.current(session);
        let mut outcome = Outcome::Stay;
        scrolling(ui, rect.shrink(4.0), "presets", |ui| {
            for &index in found {
                let is_current = current == Some(index);
                let response = entry_row(ui, index, &presets.entries()[index], is_current);
                if is_current && self.revealed.replace(index) != Some(index) {
                    response.scroll_to_me(None);
                }
                if response.clicked() {
                    presets.load(session, index);
                }
                if response.double_clicked() && is_current {
                    outcome = Outcome::Close;
                }
            }
        });
        outcome
    }
}

/// In lower case, so that "Glitch" and "glitch" are one tag.
fn tags(entry: &Entry) -> impl Iterator<Item = String> {
    entry.patch.iter().flat_map(|patch| &patch.tags).map(|tag| tag.to_lowercase())
}

fn scrolling(ui: &mut Ui, rect: Rect, name: &str, contents: impl FnOnce(&mut Ui)) {
    let mut ui = ui.new_child(UiBuilder::new().id_salt(name).max_rect(rect));
    ui.spacing_mut().item_spacing.y = 0.0;
    ScrollArea::vertical().auto_shrink(false).show(&mut ui, contents);
}

fn entry_row(ui: &mut Ui, index: usize, entry: &Entry, is_current: bool) -> egui::Response {
    let (_, rect) = ui.allocate_space(vec2(ui.available_width(), ENTRY_HEIGHT));
    let sense = if entry.patch.is_ok() { Sense::click() } else { Sense::hover() };
    let response = ui.interact(rect, Id::unique(("preset", index)), sense);
    response.widget_info(|| {
        WidgetInfo::selected(Role::ListBoxOption, entry.patch.is_ok(), is_current, &entry.name)
    });
    let painter = ui.painter();
    if is_current || (entry.patch.is_ok() && (response.hovered() || response.has_focus())) {
        let fill = if is_current { theme::RAISED } else { theme::CARD };
        painter.rect_filled(rect, theme::FIELD_RADIUS, fill);
    }
    let mut rest = rect.shrink2(vec2(10.0, 4.0));
    let mut title = rest.cut_top(18.0);
    match &entry.patch {
        Ok(patch) => {
            let owner = entry.path.iter().map(|_| "yours".to_owned());
            let notes = tags(entry).chain(owner).collect::<Vec<_>>().join(" · ");
            let room = title.with_min_x(title.center().x);
            title.max.x =
                Text(&notes, Type::Caption, theme::FAINT).right(painter, room).left() - 8.0;
            let ink = if is_current { theme::LANE[0] } else { theme::TEXT };
            Text(&entry.name, Type::Title, ink).left(painter, title);
            match &entry.warning {
                Some(warning) => Text(warning, Type::Label, theme::WARNING).announce(ui, rest),
                None => Text(&patch.description, Type::Label, theme::MUTED).left(painter, rest),
            };
            tooltip(&response, &entry.name, &patch.description, &patch.author);
        }
        Err(error) => {
            Text(&entry.name, Type::Title, theme::FAINT).left(painter, title);
            // An error is worth reading whole, so it takes the lines that it needs.
            ui.add_space(-rest.height() - 4.0);
            let margin = egui::Margin { left: 10, right: 10, top: 0, bottom: 6 };
            egui::Frame::NONE.inner_margin(margin).show(ui, |ui| {
                ui.label(
                    RichText::new(error.to_string()).font(Type::Label.font()).color(theme::WARNING),
                );
            });
        }
    }
    response
}
