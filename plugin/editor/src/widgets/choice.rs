//! Controls for a setting that is chosen from a list: a dropdown, or a row that shows every choice.

use egui::{Color32, Id, Popup, Rect, Response, Role, Sense, Ui, WidgetInfo, vec2};
use fermata_patch::Setting;

use super::cut::Cut;
use super::hints::focus_ring;
use super::icons::Icon;
use super::notation::choice_text;
use super::tabs::share_out;
use super::text::Text;
use super::{behaviour, entry};
use crate::session::{Session, choices};
use crate::theme::{self, Type};

/// The most rows in a menu. A longer list continues in another column, so that it fits the smallest
/// window.
const MENU_ROWS: usize = 12;
const MENU_PADDING: f32 = 28.0;

/// The room that a dropdown needs beside its text.
const DROPDOWN_CHROME: f32 = 21.0;

pub fn dropdown(ui: &mut Ui, session: &mut Session, setting: &'static Setting, rect: Rect) {
    let response = behaviour::interact(ui, session, setting, rect);
    let (chosen, accent) = (session.get(setting) as usize, theme::accent(setting.lane));
    if response.double_clicked() {
        Popup::close_all(ui);
    } else if let Some(choice) = menu(&response, setting.label, choices(setting), chosen, accent) {
        session.turn(setting, choice as f64);
    }

    let painter = ui.painter();
    let fill = if response.hovered() { theme::HOVERED } else { theme::RAISED };
    painter.rect_filled(rect, theme::FIELD_RADIUS, fill);
    focus_ring(painter, &response);
    let name = choice_text(choices(setting)[session.get(setting) as usize]);
    let text = Text::new(&name, Type::Label, theme::TEXT);
    if text.width(painter) + DROPDOWN_CHROME < rect.width() {
        let mut rest = rect;
        rest.cut_left(6.0);
        let arrow = rest.cut_right(DROPDOWN_CHROME - 7.0);
        Icon::Down.paint(painter, arrow.center() - vec2(1.5, 0.0), theme::FAINT);
        text.left(painter, rest);
    } else {
        text.centred(painter, rect);
    }
    entry::show(ui, session, response.id, rect);
}

/// Shows a menu of `choices`, which a click on `response` opens. Returns the choice that was
/// pressed.
pub fn menu(
    response: &Response,
    name: &str,
    choices: &[&str],
    chosen: usize,
    accent: Color32,
) -> Option<usize> {
    show_menu(response, name, choices, (chosen, accent), choice_text)
}

/// Like [`menu`], for texts that must be shown as they are, such as names that the user gave. None
/// of them is marked as chosen.
pub fn plain_menu(response: &Response, name: &str, texts: &[&str]) -> Option<usize> {
    show_menu(response, name, texts, (usize::MAX, theme::TEXT), str::to_owned)
}

fn show_menu(
    response: &Response,
    name: &str,
    choices: &[&str],
    (chosen, accent): (usize, Color32),
    text_of: fn(&str) -> String,
) -> Option<usize> {
    let popup = Popup::from_toggle_button_response(response).gap(4.0);
    let shown = popup.accessible_name(name).show(|ui| {
        let texts: Vec<_> = choices.iter().map(|c| text_of(c)).collect();
        let widths =
            texts.iter().map(|text| Text::new(text, Type::Body, theme::TEXT).width(ui.painter()));
        let item = vec2(widths.fold(0.0, f32::max).ceil() + MENU_PADDING, theme::FIELD_HEIGHT);
        let columns = texts.len().div_ceil(MENU_ROWS);
        let rows = texts.len().div_ceil(columns);
        let (_, all) = ui.allocate_space(item * vec2(columns as f32, rows as f32));
        let mut pressed = None;
        for (slot, index) in menu_order(choices).into_iter().enumerate() {
            let (text, place) = (&texts[index], vec2((slot / rows) as f32, (slot % rows) as f32));
            let rect = Rect::from_min_size(all.min + item * place, item);
            if menu_item(ui, rect, text, index == chosen, accent) {
                pressed = Some(index);
            }
        }
        pressed
    });
    shown?.inner
}

/// The order of a menu's items. The table lists note lengths by duration, which suits dragging. A
/// menu is easier to read with one column each for straight, dotted and triplet lengths.
fn menu_order(choices: &[&str]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..choices.len()).collect();
    if choices.iter().all(|choice| choice.contains('/')) {
        order
            .sort_by_key(|&index| choices[index].chars().next_back().filter(|c| c.is_alphabetic()));
    }
    order
}

/// Shows one line of a popup's list, and returns whether it was pressed.
pub fn menu_item(ui: &Ui, rect: Rect, text: &str, chosen: bool, accent: Color32) -> bool {
    let response =
        ui.interact(rect, Id::unique(("menu item", text, ui.layer_id())), Sense::click());
    response.widget_info(|| WidgetInfo::selected(Role::MenuItemRadio, true, chosen, text));
    if response.hovered() || chosen {
        let fill = if response.hovered() { theme::HOVERED } else { theme::WELL };
        ui.painter().rect_filled(rect, theme::FIELD_RADIUS, fill);
    }
    focus_ring(ui.painter(), &response);
    let ink = if chosen { accent } else { theme::TEXT };
    Text::new(text, Type::Body, ink).left(ui.painter(), rect.shrink2(vec2(theme::PADDING, 0.0)));
    response.clicked()
}

/// Shows all of a setting's choices side by side, as segments of one row. This suits only short
/// lists.
pub fn segments(ui: &mut Ui, session: &mut Session, setting: &'static Setting, rect: Rect) {
    let response = behaviour::interact(ui, session, setting, rect);
    let painter = ui.painter();
    painter.rect_filled(rect, theme::FIELD_RADIUS, theme::WELL);
    let texts: Vec<_> = choices(setting).iter().map(|c| choice_text(c)).collect();
    let texts: Vec<_> = texts.iter().map(String::as_str).collect();
    for (index, part) in share_out(painter, rect, &texts).into_iter().enumerate() {
        let hovered = response.hover_pos().is_some_and(|at| part.contains(at));
        // The whole row handles the pointer, so that it can be dragged. Each segment is registered
        // only for screen readers.
        let segment = ui.interact(part, response.id.with(index), Sense::hover());
        if hovered && response.clicked() && !response.double_clicked() {
            behaviour::pick(ui, session, setting, index as f64);
        }
        let chosen = session.get(setting) as usize == index;
        segment.widget_info(|| WidgetInfo::selected(Role::RadioButton, true, chosen, texts[index]));
        let text = if chosen {
            let accent = theme::accent(setting.lane);
            let fill = theme::tint(theme::RAISED, accent, 0.1);
            painter.rect_filled(part.shrink(1.0), theme::FIELD_RADIUS - 1.0, fill);
            Text::new(texts[index], Type::Heading, accent)
        } else {
            let ink = if hovered { theme::TEXT } else { theme::MUTED };
            Text::new(texts[index], Type::Label, ink)
        };
        text.centred(painter, part);
    }
    focus_ring(painter, &response);
    entry::show(ui, session, response.id, rect);
}
