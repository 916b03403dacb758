//! The preset browser, which opens under the graph: search, tags, and a list in which a click loads
//! a preset.

mod category;
mod curves;
mod entry;

use egui::{Key, Modifiers, Rect, ScrollArea, Ui, UiBuilder, vec2};
use fermata_patch::FullPatch;

use self::category::Category;
use self::curves::Curves;
use self::entry::Asking;
use crate::clipboard::{self, Copier};
use crate::notice::Notices;
use crate::presets::Presets;
use crate::session::Session;
use crate::theme::{self, Type};
use crate::widgets::{Button, Cut, Icon, Text, TickBox, menu_item, select_all, text_field};

const TAGS_WIDTH: f32 = 144.0;
const SEARCH_WIDTH: f32 = 300.0;
const TICK_WIDTH: f32 = 106.0;

#[derive(Default)]
pub struct Browser {
    search: String,
    has_focused: bool,
    category: Category,
    /// The entry that the list was last scrolled to.
    revealed: Option<usize>,
    asking: Option<Asking>,
    curves: Curves,
    /// The [revision](Presets::revision) of the list that `curves` were sampled from.
    revision: u64,
    copies_without_guest: bool,
}

impl Browser {
    /// Shows the browser, and returns whether it stays open.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        session: &mut Session,
        presets: &mut Presets,
        copier: &mut Copier,
        notices: &mut Notices,
        rect: Rect,
    ) -> bool {
        theme::paint_card(ui.painter(), rect);
        let mut rest = rect.shrink(theme::PADDING);
        let mut head = rest.cut_top(24.0);
        rest.cut_top(6.0);
        let is_free = self.asking.is_none() && presets.waiting().is_none();
        let pressed =
            |key| is_free && ui.input_mut(|input| input.consume_key(Modifiers::NONE, key));
        let [up, down, enter, escape] =
            [Key::ArrowUp, Key::ArrowDown, Key::Enter, Key::Escape].map(pressed);
        let is_closed =
            Button::icon(Icon::Close, "Close the presets").show(ui, head.cut_right(24.0));
        self.buttons(ui, session, presets, copier, notices, head);

        Text::new("Presets", Type::Title, theme::TEXT).left(
            ui.painter(),
            head.cut_left(TAGS_WIDTH + theme::GAP).translate(vec2(theme::PADDING, 0.0)),
        );
        let field = text_field(
            ui,
            head.cut_left(SEARCH_WIDTH),
            "Search presets",
            "Search",
            &mut self.search,
        );
        if !std::mem::replace(&mut self.has_focused, true) {
            select_all(ui, &field);
        }
        self.categories(ui, presets, rest.cut_left(TAGS_WIDTH));
        rest.cut_left(theme::GAP);

        let found = self.category.find(presets, &self.search);
        if up || down {
            presets.step(session, &found, down);
        } else if enter && let Some(&first) = found.first() {
            if presets.current(session).is_none_or(|current| !found.contains(&current)) {
                presets.load(session, first);
            }
            return false;
        }
        self.list(ui, session, presets, notices, &found, rest) && !(is_closed || escape)
    }

    fn categories(&mut self, ui: &mut Ui, presets: &Presets, rect: Rect) {
        scrolling(ui, rect, "tags", |ui| {
            for (name, category) in Category::all(presets) {
                let (_, row) = ui.allocate_space(vec2(ui.available_width(), theme::FIELD_HEIGHT));
                if category == Category::User {
                    let (_, rule) = ui.allocate_space(vec2(row.width(), 9.0));
                    ui.painter().hline(rule.x_range(), rule.center().y, (1.0, theme::LINE));
                }
                if menu_item(ui, row, &name, self.category == category, theme::LANE[0]) {
                    self.category = category;
                }
            }
        });
    }

    /// Shows the list of the `found` presets, and returns whether the browser stays open. A
    /// double-click on a preset closes it.
    fn list(
        &mut self,
        ui: &mut Ui,
        session: &mut Session,
        presets: &mut Presets,
        notices: &mut Notices,
        found: &[usize],
        rect: Rect,
    ) -> bool {
        ui.painter().rect_filled(rect, theme::FIELD_RADIUS, theme::WELL);
        if found.is_empty() {
            let folder =
                format!("Presets that you save go to {}", presets.library.folder().display());
            let words = match self.category {
                Category::User if self.search.is_empty() => &folder,
                Category::Favourites if self.search.is_empty() => {
                    "Click a preset's star to add it to your favourites."
                }
                _ => "No preset matches.",
            };
            Text::new(words, Type::Body, theme::FAINT).paragraph(ui, rect);
        }
        if std::mem::replace(&mut self.revision, presets.revision) != presets.revision {
            self.curves = Curves::default();
        }
        let (current, mut stays, mut command) = (presets.current(session), true, None);
        scrolling(ui, rect.shrink(4.0), "presets", |ui| {
            for &index in found {
                let is_current = current == Some(index);
                let (response, asked) =
                    entry::show(ui, presets, index, is_current, &mut self.asking, &mut self.curves);
                if is_current && self.revealed.replace(index) != Some(index) {
                    response.scroll_to_me(None);
                }
                if response.clicked() {
                    presets.load(session, index);
                }
                stays &= !(response.double_clicked() && is_current);
                command = asked.map(|asked| (index, asked)).or(command.take());
            }
        });
        if let Some((index, command)) = command {
            let done = match command {
                entry::Command::Star => presets.toggle_favourite(index),
                entry::Command::Rename(name) => presets.rename(session, index, &name),
                entry::Command::Delete => presets.delete(index),
            };
            done.unwrap_or_else(|error| notices.warn(error.to_string()));
            ui.request_repaint();
        }
        stays
    }

    fn buttons(
        &mut self,
        ui: &Ui,
        session: &mut Session,
        presets: &mut Presets,
        copier: &mut Copier,
        notices: &mut Notices,
        mut head: Rect,
    ) {
        let press = |head: &mut Rect, name, help| {
            let button = Button::new(name).help(help).small();
            head.cut_right(4.0);
            let place = head.cut_right(button.width(ui.painter()));
            button.show(ui, place)
        };
        if press(
            &mut head,
            "Paste patch",
            "Loads a patch that was copied to the clipboard as text.",
        ) {
            clipboard::paste(session, presets, notices);
        }
        let mut with_guest = !self.copies_without_guest;
        if session.full_patch().guest.is_some() {
            let help = "Copy patch includes the guest, in its present state, and the slots.";
            let tick = TickBox { name: "Copy with the guest", text: "With the guest", help };
            tick.show(ui, head.cut_right(TICK_WIDTH), &mut with_guest);
            self.copies_without_guest = !with_guest;
        }
        if press(&mut head, "Copy patch", "Copies the patch to the clipboard as text.") {
            copier.start(ui, session, with_guest);
        }
        if press(&mut head, "Load default", "Loads the patch that Fermata starts with.") {
            presets.offer(
                session,
                Box::new(FullPatch::from(session.default_patch().clone())),
                None,
            );
        }
    }
}

fn scrolling(ui: &mut Ui, rect: Rect, name: &str, contents: impl FnOnce(&mut Ui)) {
    let mut ui = ui.new_child(UiBuilder::new().id_salt(name).max_rect(rect));
    ui.spacing_mut().item_spacing.y = 0.0;
    ScrollArea::vertical().auto_shrink(false).show(&mut ui, contents);
}
