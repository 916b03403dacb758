//! The header to the left of a lane's row: its number, its switch, its source and its destinations.

use egui::{CursorIcon, Id, Painter, Rect, Role, Sense, Ui, Vec2, WidgetInfo, vec2};
use fermata_dsp::table::KNOBS;

use super::lane_menu;
use super::lights::Lights;
use crate::assign;
use crate::graph::plot::row::TITLE_HEIGHT;
use crate::handles::{global, lane, slot};
use crate::notice::Notices;
use crate::plain;
use crate::scale::LaneScale;
use crate::session::Session;
use crate::summary;
use crate::theme::{self, Type};
use crate::widgets::{Button, Cut, Icon, Text, help, switch};

const LINE_HEIGHT: f32 = 16.0;
const BADGE_SIZE: f32 = 16.0;
const MENU_WIDTH: f32 = 14.0;
/// A guest parameter's name is cut to this many characters when text such as "and 2 more" must fit
/// after it.
const COUNTED_NAME_CHARS: usize = 8;

/// Draws the header, and returns the lane to select. Clicking a lane, dragging it or switching it on
/// selects that lane.
pub fn show(
    ui: &mut Ui,
    session: &mut Session,
    notices: &mut Notices,
    lights: &mut Lights,
    lane: usize,
    rect: Rect,
    is_selected: bool,
) -> Option<usize> {
    let name = format!("Lane {}", lane + 1);
    let response = ui.interact(rect, Id::unique(&name), Sense::click_and_drag());
    response.widget_info(|| WidgetInfo::selected(Role::Tab, true, is_selected, &name));
    help(
        &response,
        &name,
        "Drag this name onto an effect knob, and the lane will turn that knob.",
        "Click to edit the lane. Right-click for its menu.",
    );
    assign::carry(ui, &response, lane);
    response.clone().on_hover_cursor(CursorIcon::Grab);
    let colour = theme::LANE[lane];
    if is_selected || response.hovered() || response.has_focus() {
        let share = if is_selected { 0.7 } else { 0.35 };
        ui.painter().rect_filled(rect, 0.0, theme::tint(theme::CARD, theme::RAISED, share));
    }
    if is_selected {
        ui.painter().rect_filled({ rect }.cut_left(2.0), 0.0, colour);
    }

    let mut rest = rect.shrink2(vec2(theme::PADDING, 0.0));
    let mut title = rest.cut_top(TITLE_HEIGHT.min(rect.height()));
    let was_on = session.lane(lane).on;
    switch(ui, session, lane::ON.of(lane), title.cut_right(26.0));
    let is_on = session.lane(lane).on;
    let menu_name = format!("{name} menu");
    let button = is_selected.then(|| {
        let button = Button::icon(Icon::More, &menu_name)
            .help("Solos, copies, pastes, swaps or resets this lane.");
        button.respond(ui, title.cut_right(MENU_WIDTH).translate(vec2(-2.0, 0.0)).middle(20.0))
    });
    let from_menu = lane_menu::show(session, notices, lane, &response, button.as_ref());
    Icon::Grip.paint(ui.painter(), title.cut_left(6.0).center() - vec2(1.0, 0.0), theme::FAINT);
    title.cut_left(3.0);
    badge(ui.painter(), title.cut_left(BADGE_SIZE), lane, is_on && !session.is_silenced(lane));
    title.cut_left(5.0);

    let ink = if is_on { theme::TEXT } else { theme::FAINT };
    let source = summary::source(session, lane).0;
    title.min.x = Text::new(source, Type::Title, ink).left(ui.painter(), title).right() + 6.0;
    if is_selected {
        details(ui, session, lights, lane, rest);
    } else if is_on {
        let rate = fermata_patch::caption::rate(session.settings(), lane);
        let text = Text::new(&rate, Type::Label, theme::FAINT);
        if text.width(ui.painter()) + 4.0 < title.width() {
            text.left(ui.painter(), title);
        }
    }
    from_menu
        .or((response.clicked() || response.drag_started() || (is_on && !was_on)).then_some(lane))
}

/// Paints a lane's number on a square of the lane's colour. The square is dark while the lane is
/// off or silenced.
fn badge(painter: &Painter, rect: Rect, lane: usize, is_on: bool) {
    let square = Rect::from_center_size(rect.center(), Vec2::splat(BADGE_SIZE));
    let colour = theme::LANE[lane];
    let (fill, ink) = if is_on {
        (colour, theme::BACKDROP)
    } else {
        (theme::tint(theme::CARD, colour, 0.14), colour)
    };
    painter.rect_filled(square, theme::FIELD_RADIUS, fill);
    Text::new(&(lane + 1).to_string(), Type::Heading, ink).centred(painter, square);
}

fn details(ui: &Ui, session: &mut Session, lights: &mut Lights, lane: usize, mut rest: Rect) {
    let painter = ui.painter();
    let destinations = summary::destinations(session, lane);
    let slots = Vec::from_iter(session.driven_slots(lane));
    rest.cut_bottom(6.0);
    let is_on = session.lane(lane).on;
    if let Some(value) = session.output(lane) {
        let line = rest.cut_bottom(LINE_HEIGHT);
        let played = session.played_at(session.live.snapshot.beats);
        let reading = LaneScale::of(session, lane).read_with(session, &played, lane, value.into());
        Text::new(&reading, Type::Label, theme::TEXT).right(painter, line);
        lights.show(ui, session, lane, line);
    }
    // A short row leaves out the source's description, and then its pace too, to keep a line for
    // the destinations.
    let lacks_room = |lines: &&f32| rest.height() < *lines * LINE_HEIGHT + 6.0;
    let left_out = [3.0, 2.0].iter().filter(lacks_room).count();
    let lines = [summary::source(session, lane).1, &summary::pace(session, lane)];
    for line in &lines[left_out..] {
        Text::new(line, Type::Label, theme::MUTED).left(painter, rest.cut_top(LINE_HEIGHT));
    }
    rest.cut_top(6.0);
    if is_on && destinations.is_empty() {
        let mut line = rest.cut_top(LINE_HEIGHT);
        Icon::Warning.paint(painter, line.cut_left(12.0).center(), theme::WARNING);
        line.cut_left(5.0);
        Text::new(summary::DRIVES_NOTHING, Type::Label, theme::WARNING).announce(ui, line);
    }
    let room = ((rest.height() / LINE_HEIGHT) as usize).max(1);
    for (index, destination) in destinations.iter().enumerate().take(room) {
        let hidden = destinations.len() - room.min(destinations.len());
        let text = match hidden {
            1.. if index + 1 == room && index < slots.len() => {
                format!("→ {} and {hidden} more", plain::line(destination, COUNTED_NAME_CHARS))
            }
            1.. if index + 1 == room => format!("→ {destination} and {hidden} more"),
            _ => format!("→ {destination}"),
        };
        let ink = if is_on { theme::LANE[lane] } else { theme::FAINT };
        let mut line = rest.cut_top(LINE_HEIGHT);
        // Tell the slots from the other destinations by their place in the list, not by name. A
        // guest's parameter may have the same name as one of Fermata's own destinations.
        match slots.get(index) {
            Some(&slot) => slot_remover(ui, session, lane, slot, line.cut_right(LINE_HEIGHT)),
            None => remover(ui, session, lane, destination, line.cut_right(LINE_HEIGHT)),
        }
        Text::new(&text, Type::Label, ink).left(painter, line);
    }
}

fn slot_remover(ui: &Ui, session: &mut Session, lane: usize, slot: usize, place: Rect) {
    let name = format!("Remove Slot {}", slot + 1);
    let button =
        Button::icon(Icon::Close, &name).help("Disconnects this lane from that parameter.");
    if button.show(ui, place) {
        session.set(slot::depth(slot, lane), 0.0);
    }
}

/// Shows the button that disconnects a knob, the time effect or MIDI from the lane. Other
/// destinations, such as a lane that links to this one, get no button.
fn remover(ui: &Ui, session: &mut Session, lane: usize, destination: &str, place: Rect) {
    let knob = KNOBS.iter().find(|knob| knob.label() == destination);
    let switch = match destination {
        "Time" => Some(global::TIME_LANE.setting()),
        _ => destination.starts_with("MIDI").then(|| lane::MIDI_SEND.of(lane)),
    };
    let name = format!("Remove {destination}");
    let button =
        Button::icon(Icon::Close, &name).help("Disconnects this lane from that destination.");
    if (knob.is_some() || switch.is_some()) && button.show(ui, place) {
        knob.into_iter().for_each(|knob| assign::remove(session, lane, knob));
        switch.into_iter().for_each(|setting| session.set(setting, 0.0));
    }
}
