//! Text entry: typing a value into a control, and fields for free text.

use egui::text::{CCursor, CCursorRange};
use egui::{Align2, Area, Id, Key, Order, Rect, Response, TextEdit, Ui, UiBuilder, vec2};
use fermata_dsp::LANES;
use fermata_patch::Setting;

use super::button::Button;
use super::notation::Notation;
use crate::handles::{in_lane, lane};
use crate::session::Session;
use crate::theme::{self, Type};

const ALL_LANES_SIZE: egui::Vec2 = vec2(60.0, 20.0);

/// The value that the user is typing into a control. Only one control can be typed into at a time.
#[derive(Clone)]
struct TypedValue {
    /// The ID of the control. A setting may have two controls, which write its value differently.
    control: Id,
    setting: &'static Setting,
    notation: Notation,
    text: String,
    is_new: bool,
    refused: bool,
}

fn id() -> Id {
    Id::unique("typed value")
}

/// Starts typing into the control of `setting` that has the ID `control`.
pub fn open(
    ui: &Ui,
    session: &Session,
    setting: &'static Setting,
    control: Id,
    notation: Notation,
) {
    let text = notation.reading(session, setting);
    let entry = TypedValue { control, setting, notation, text, is_new: true, refused: false };
    ui.data_mut(|data| data.insert_temp(id(), entry));
    ui.request_repaint();
}

pub fn is_open(ui: &Ui, control: Id) -> bool {
    ui.data(|data| data.get_temp::<TypedValue>(id())).is_some_and(|entry| entry.control == control)
}

/// Shows the text field over `rect` if the user is typing into `control`. The field is shown at
/// most once in a frame, because it has one ID. So if a click moves it to a later control, it
/// appears there in the next frame.
pub fn show(ui: &mut Ui, session: &mut Session, control: Id, rect: Rect) {
    let entry = ui.data(|data| data.get_temp::<TypedValue>(id()));
    let Some(mut entry) = entry.filter(|entry| entry.control == control) else { return };
    let TypedValue { setting, notation, .. } = entry;
    let (pass, shown_in) = (ui.cumulative_pass_nr(), id().with("shown in"));
    if ui.data(|data| data.get_temp(shown_in)) == Some(pass) {
        return;
    }
    ui.data_mut(|data| data.insert_temp(shown_in, pass));
    if entry.is_new {
        // Discard the press of Enter that opened the field, which would otherwise close the field
        // again.
        ui.input_mut(|input| input.consume_key(egui::Modifiers::NONE, Key::Enter));
    }
    let rect = Rect::from_center_size(rect.center(), vec2(rect.width().max(60.0), 18.0));
    let colour = if entry.refused { theme::WARNING } else { theme::TEXT };
    let field = TextEdit::singleline(&mut entry.text)
        .id(id())
        .font(Type::Label.font())
        .text_color(colour)
        .align(Align2::CENTER_CENTER)
        .margin(vec2(2.0, 2.0))
        .desired_width(rect.width());
    let response = ui
        .new_child(UiBuilder::new().max_rect(rect))
        .add(field)
        .accessible_name(format!("Type {}", setting.name));
    entry.refused &= !response.changed();
    let is_for_all = fits_all_lanes(setting) && all_lanes_button(ui, setting, rect);

    if std::mem::take(&mut entry.is_new) {
        select_all(ui, &response);
    } else if is_for_all || !response.has_focus() {
        let pressed = |key| ui.input(|input| input.key_pressed(key));
        let is_done = pressed(Key::Escape) || notation.enter(session, setting, &entry.text);
        if is_done && is_for_all {
            let value = session.get(setting);
            (0..LANES).for_each(|lane| session.set(in_lane(setting, lane), value));
        }
        ui.request_repaint();
        if is_done || !(pressed(Key::Enter) || is_for_all) {
            return ui.data_mut(|data| data.remove::<TypedValue>(id()));
        }
        (entry.refused, entry.is_new) = (true, true);
    }
    if entry.refused {
        response.show_tooltip_text(notation.advice(session, setting));
    }
    ui.data_mut(|data| data.insert_temp(id(), entry));
}

/// Whether every lane can have the same value for `setting`. Each lane has different lanes to link
/// to, so that one setting does not fit.
pub fn fits_all_lanes(setting: &Setting) -> bool {
    setting.lane.is_some() && !lane::LINK_LANE.is(setting)
}

/// Shows the button above `field` that gives its value to every lane. Returns whether it was pressed.
fn all_lanes_button(ui: &Ui, setting: &Setting, field: Rect) -> bool {
    let area = Area::new(id().with("all lanes")).order(Order::Foreground).fade_in(false);
    let area = area.fixed_pos(field.center_top() - ALL_LANES_SIZE * vec2(0.5, 1.1));
    let shown = area.default_size(ALL_LANES_SIZE).show(ui, |ui| {
        let button = Button::new("Set in all lanes").text("All lanes").small();
        let button =
            button.help("Gives every lane this value.").lit(true, theme::accent(setting.lane));
        let (_, place) = ui.allocate_space(ALL_LANES_SIZE);
        button.show(ui, place)
    });
    shown.inner
}

/// Focuses a field so that typing replaces what it holds.
pub fn select_all(ui: &Ui, field: &Response) {
    let mut state = TextEdit::load_state(ui, field.id).unwrap_or_default();
    let all = CCursorRange::two(CCursor::new(0), CCursor::new(usize::MAX));
    state.cursor.set_char_range(Some(all));
    state.store(ui, field.id);
    field.request_focus();
}

/// Shows a field for one line of free text. `name` is its accessible label, and `hint` shows while
/// it is empty.
pub fn text_field(ui: &mut Ui, rect: Rect, name: &str, hint: &str, text: &mut String) -> Response {
    let field = TextEdit::singleline(text)
        .id(Id::unique(("text field", name)))
        .hint_text(hint.to_owned())
        .align(Align2::LEFT_CENTER)
        .margin(vec2(theme::PADDING, 2.0));
    ui.place(rect, field).accessible_name(name)
}
