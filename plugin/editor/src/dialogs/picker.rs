//! A search field over a list, from which the user picks one row.
//!
//! A guest can have thousands of parameters, so only the rows in view are drawn, and the search
//! runs only when its text or the list changes.

use egui::{Id, Key, Modifiers, Rect, Role, ScrollArea, Sense, Ui, UiBuilder, WidgetInfo, vec2};

use super::layout::ROW_HEIGHT;
use crate::theme::{self, Type};
use crate::widgets::{Cut, Text, select_all, text_field};

const ITEM_HEIGHT: f32 = 24.0;
const TAG_WIDTH: f32 = 70.0;

pub struct Item {
    /// The accessible label.
    pub label: String,
    pub name: String,
    /// Fainter text after the name, such as the file's folder.
    pub detail: String,
    /// A word at the right, such as the file's format.
    pub tag: String,
    pub is_enabled: bool,
}

#[derive(Default)]
pub struct Picker {
    items: Vec<Item>,
    search: String,
    /// The indices of the items that match the search, best match first.
    found: Vec<usize>,
    /// The place in `found` of the item that Enter picks.
    marked: usize,
    has_focused: bool,
}

impl Picker {
    pub fn set_items(&mut self, items: impl IntoIterator<Item = Item>) {
        self.items = items.into_iter().collect();
        self.find();
    }

    /// Finds the items that have every word of the search. Items whose name begins with the search
    /// come first. Next come items with every word in their name, and last those with some words in
    /// their detail or tag.
    fn find(&mut self) {
        let search = self.search.trim().to_lowercase();
        let has_all = |text: &str| search.split_whitespace().all(|word| text.contains(word));
        let rank = |item: &Item| {
            let name = item.name.to_lowercase();
            let whole = format!("{name} {} {}", item.detail, item.tag).to_lowercase();
            [name.starts_with(&search), has_all(&name), has_all(&whole)].iter().position(|&is| is)
        };
        let items = self.items.iter().enumerate();
        let mut found =
            Vec::from_iter(items.filter_map(|(index, item)| Some((rank(item)?, index))));
        found.sort_unstable();
        self.found = found.into_iter().map(|(_, index)| index).collect();
        self.marked = self.found.iter().position(|&at| self.items[at].is_enabled).unwrap_or(0);
    }

    /// Shows the field, whose label is `name`, and the list. `empty` is shown while there are no
    /// items at all. Returns the index of the item that was picked.
    pub fn show(&mut self, ui: &mut Ui, name: &str, empty: &str, mut rect: Rect) -> Option<usize> {
        let field_rect = rect.cut_top(ROW_HEIGHT);
        rect.cut_top(6.0);
        let is_typing = ui.memory(|memory| memory.has_focus(Id::unique(("text field", name))));
        let [up, down, enter] = [Key::ArrowUp, Key::ArrowDown, Key::Enter]
            .map(|key| is_typing && ui.input_mut(|input| input.consume_key(Modifiers::NONE, key)));
        let field = text_field(ui, field_rect, name, "Search", &mut self.search);
        if !self.has_focused && !ui.is_sizing_pass() {
            self.has_focused = true;
            select_all(ui, &field);
        }
        if field.changed() {
            self.find();
        }
        let last = self.found.len().saturating_sub(1);
        self.marked = (self.marked + usize::from(down)).saturating_sub(usize::from(up)).min(last);

        ui.painter().rect_filled(rect, theme::FIELD_RADIUS, theme::WELL);
        if self.found.is_empty() {
            let words = if self.items.is_empty() { empty } else { "Nothing matches." };
            Text::new(words, Type::Body, theme::FAINT).paragraph(ui, rect.shrink(16.0));
            return None;
        }
        let clicked = self.list(ui, name, rect.shrink(4.0), up || down || field.changed());
        let entered =
            Some(self.found[self.marked]).filter(|&at| enter && self.items[at].is_enabled);
        clicked.or(entered)
    }

    fn list(&self, ui: &mut Ui, name: &str, rect: Rect, reveals_mark: bool) -> Option<usize> {
        let mut ui = ui.new_child(UiBuilder::new().id_salt(name).max_rect(rect));
        ui.spacing_mut().item_spacing.y = 0.0;
        let mut area = ScrollArea::vertical().auto_shrink(false);
        if reveals_mark {
            let middle = (self.marked as f32 + 0.5) * ITEM_HEIGHT;
            area = area.vertical_scroll_offset((middle - rect.height() / 2.0).max(0.0));
        }
        let mut picked = None;
        area.show_rows(&mut ui, ITEM_HEIGHT, self.found.len(), |ui, places| {
            for place in places {
                let (index, is_marked) = (self.found[place], place == self.marked);
                if row(ui, Id::unique((name, index)), &self.items[index], is_marked) {
                    picked = Some(index);
                }
            }
        });
        picked
    }
}

/// Shows one item, and returns whether it was clicked.
fn row(ui: &mut Ui, id: Id, item: &Item, is_marked: bool) -> bool {
    let (_, rect) = ui.allocate_space(vec2(ui.available_width(), ITEM_HEIGHT));
    let sense = if item.is_enabled { Sense::click() } else { Sense::hover() };
    let response = ui.interact(rect, id, sense);
    response.widget_info(|| {
        WidgetInfo::selected(Role::ListBoxOption, item.is_enabled, is_marked, &item.label)
    });
    let painter = ui.painter();
    if item.is_enabled && (response.hovered() || response.has_focus()) {
        painter.rect_filled(rect, theme::FIELD_RADIUS, theme::RAISED);
    } else if is_marked {
        painter.rect_filled(rect, theme::FIELD_RADIUS, theme::CARD);
    }
    let mut rest = rect.shrink2(vec2(theme::PADDING, 0.0));
    Text::new(&item.tag, Type::Label, theme::MUTED).right(painter, rest.cut_right(TAG_WIDTH));
    let ink = if item.is_enabled { theme::TEXT } else { theme::FAINT };
    let used = Text::new(&item.name, Type::Body, ink).left(painter, rest);
    rest.min.x = (used.right() + theme::GAP).max(rest.left() + 0.45 * rest.width());
    if rest.width() > TAG_WIDTH {
        Text::new(&item.detail, Type::Label, theme::FAINT).left(painter, rest);
    }
    // Ignore the second click of a double-click, because the first click may have put another list
    // under the pointer.
    response.clicked() && !response.double_clicked()
}
