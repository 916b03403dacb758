//! The guest's name, with its menu, and the buttons under it.

use egui::{Id, Rect, Role, Sense, Ui, WidgetInfo};

use crate::rack::{self, Status, View};
use crate::request::Request;
use crate::session::Session;
use crate::theme::{self, FIELD_HEIGHT, Type};
use crate::widgets::{Button, Cut, Icon, Text, help, menu};
use crate::{plain, slots};

const LEARN_WIDTH: f32 = 48.0;
const CHANGE: &str = "Change plugin…";
const REMOVE: &str = "Remove guest";
const SAVE: &str = "Save state…";
const LOAD: &str = "Load state…";

/// Shows the guest's name at the top of `column`, a row of buttons in its middle, and one more
/// button in `foot`. Returns the dialog that the user asked for.
pub fn show(
    ui: &Ui,
    session: &mut Session,
    rack: &View,
    name: &str,
    mut column: Rect,
    foot: Rect,
) -> Option<Request> {
    let mut middle = column.middle(FIELD_HEIGHT);
    let from_menu = name_and_menu(ui, session, rack, name, column.cut_top(FIELD_HEIGHT));
    let from_foot = match rack.status {
        Status::Playing { .. } => {
            learn(ui, session, rack, middle.cut_right(LEARN_WIDTH));
            middle.cut_right(4.0);
            window(ui, session, rack, middle);
            let is_full = slots::are_all_taken(session);
            let help = match is_full {
                true => "All 16 slots are in use. To free one, click its name and choose Clear.",
                false => "Lists the guest's parameters. The one that you pick becomes a knob here.",
            };
            let add = Button::icon(Icon::Plus, "Add parameter").text("Add parameter").help(help);
            add.small().raised().enabled(!is_full).show(ui, foot).then_some(Request::AddParameter)
        }
        Status::Failed { .. } => {
            let retry = Button::new("Retry").help("Looks for the guest again, and loads it.");
            if retry.small().lit(true, theme::LANE[0]).show(ui, middle) {
                session.ask_rack(rack::Request::Retry);
            }
            let find = Button::new("Find the plugin…")
                .help("Lists the plugins on this computer, and lets you add a folder to search.");
            find.small().show(ui, foot).then_some(Request::ChooseGuest)
        }
        Status::Empty | Status::Loading => None,
    };
    from_menu.or(from_foot)
}

fn name_and_menu(
    ui: &Ui,
    session: &mut Session,
    rack: &View,
    name: &str,
    mut rect: Rect,
) -> Option<Request> {
    let response = ui.interact(rect, Id::unique("guest menu"), Sense::click());
    response.widget_info(|| WidgetInfo {
        current_text_value: Some(name.to_owned()),
        ..WidgetInfo::labeled(Role::Button, true, "Guest menu")
    });
    let (items, about) = match &rack.status {
        Status::Playing { vendor, .. } if !plain::name(vendor).is_empty() => {
            (&[CHANGE, SAVE, LOAD, REMOVE][..], format!("The guest, by {}.", plain::name(vendor)))
        }
        Status::Playing { .. } => (&[CHANGE, SAVE, LOAD, REMOVE][..], "The guest.".to_owned()),
        _ => (&[CHANGE, REMOVE][..], "The guest.".to_owned()),
    };
    help(&response, name, &about, "Click to change or remove it, or to save or load its state.");
    let is_active = response.hovered() || response.has_focus();
    let fill = if is_active { theme::HOVERED } else { theme::WELL };
    ui.painter().rect_filled(rect, theme::FIELD_RADIUS, fill);
    Icon::Down.paint(ui.painter(), rect.cut_right(18.0).center(), theme::MUTED);
    rect.cut_left(theme::PADDING);
    Text::new(name, Type::Title, theme::TEXT).left(ui.painter(), rect);

    match items[menu(&response, "Guest", items, usize::MAX, theme::NEUTRAL)?] {
        CHANGE => Some(Request::ChooseGuest),
        SAVE => Some(Request::SaveState),
        LOAD => Some(Request::LoadState),
        _ => {
            slots::replace_guest(session, None);
            None
        }
    }
}

fn window(ui: &Ui, session: &mut Session, rack: &View, rect: Rect) {
    let (name, help, request) = match rack.is_window_open {
        true => ("Close window", "Closes the guest's own window.", rack::Request::CloseWindow),
        false => ("Open window", "Opens the guest's own window.", rack::Request::OpenWindow),
    };
    if Button::new(name).help(help).small().show(ui, rect) {
        session.ask_rack(request);
    }
}

fn learn(ui: &Ui, session: &mut Session, rack: &View, rect: Rect) {
    let help = "While this is on, each knob that you touch in the guest's window takes the next free slot.";
    let button = Button::new("Learn").help(help).small().lit(rack.is_learning, theme::LANE[0]);
    let response = button.respond(ui, rect);
    response.widget_info(|| WidgetInfo::selected(Role::Switch, true, rack.is_learning, "Learn"));
    if response.clicked() {
        session.ask_rack(rack::Request::SetLearning(!rack.is_learning));
        // Switching Learn on also opens the guest's window, because the user has to touch a knob
        // there.
        if !rack.is_learning && !rack.is_window_open {
            session.ask_rack(rack::Request::OpenWindow);
        }
    }
}
