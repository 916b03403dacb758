//! A knob for each slot in use, with its ring and its menu.

use egui::{Id, Popup, Rect, Response, Role, Sense, Ui, WidgetInfo, vec2};
use fermata_dsp::settings::SlotCurve;

use crate::handles::slot;
use crate::rack::Request;
use crate::session::Session;
use crate::theme::{self, FIELD_HEIGHT, Type};
use crate::widgets::{Cut, Icon, ModulationRing, Text, help, menu_item, slot_knob};
use crate::{assign, slots};

const MAX_CELL_WIDTH: f32 = 96.0;
/// In a narrower cell, a name is set smaller and on two lines.
const ROOMY_WIDTH: f32 = 72.0;
const MENU_WIDTH: f32 = 190.0;

/// Shows the knobs from the left of `rest`, and returns the room that they leave.
pub fn show(ui: &mut Ui, session: &mut Session, selected: usize, mut rest: Rect) -> Rect {
    let in_use = Vec::from_iter(session.slots_in_use());
    let width = MAX_CELL_WIDTH.min(rest.width() / in_use.len() as f32);
    for slot in in_use {
        let cell = rest.cut_left(width);
        let ring = ring(session, selected, slot);
        let label = slot_knob(ui, session, slot, cell, &ring, width < ROOMY_WIDTH);
        assign::slot_target(ui, session, slot, cell);
        menu_button(ui, session, slot, label);
    }
    rest
}

fn ring(session: &Session, selected: usize, slot: usize) -> ModulationRing {
    let settings = &session.modulated;
    let own = &settings.slots[slot];
    let (mut low, mut high) = (own.value(), own.value());
    for (index, lane) in settings.lanes.iter().enumerate().filter(|(_, lane)| lane.on) {
        let [a, b] = <[f64; 2]>::from(lane.value_range())
            .map(|value| own.depth(index) * (value - lane.polarity.centre()));
        (low, high) = (low + a.min(b), high + a.max(b));
    }
    let [low, high] = [low, high].map(|travel| travel.clamp(0.0, 1.0) as f32);
    let values = std::array::from_fn(|lane| session.output(lane).map(f64::from));
    let playing = slots::view(session, slot).map(|_| settings.slot_travel(slot, values) as f32);
    ModulationRing {
        low,
        high,
        now: playing.filter(|_| !session.is_standing).map(|now| now.max(low).min(high)),
        depth: assign::ring_depth(session, selected, |lane| slot::depth(slot, lane)),
    }
}

/// Makes the knob's name open its menu. Where there is room, an arrow after the name shows that it
/// has a menu.
fn menu_button(ui: &Ui, session: &mut Session, slot: usize, label: Rect) {
    let name = format!("Slot {} menu", slot + 1);
    let response = ui.interact(label, Id::unique(&name), Sense::click());
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, &name));
    let about = format!("Slot {}.", slot + 1);
    let hint = "Click to choose its curve, or to clear it.";
    let title = slots::name(session, slot);
    help(&response, &title, &about, hint);
    if response.hovered() || response.has_focus() {
        ui.painter().rect_filled(label, 3.0, theme::TEXT.gamma_multiply(0.08));
    }
    let width = Text::new(&title, Type::Label, theme::MUTED).width(ui.painter());
    let arrow = label.center() + vec2(width / 2.0 + 7.0, 0.5);
    if label.width() >= ROOMY_WIDTH && arrow.x + 4.0 <= label.right() {
        Icon::Down.paint(ui.painter(), arrow, theme::FAINT);
    }
    menu(session, slot, &response);
}

fn menu(session: &mut Session, slot: usize, button: &Response) {
    let popup = Popup::from_toggle_button_response(button).gap(4.0);
    popup.accessible_name(format!("Slot {}", slot + 1)).show(|ui| {
        let (_, mut rest) = ui.allocate_space(vec2(MENU_WIDTH, 4.0 * FIELD_HEIGHT + theme::GAP));
        let inset = |row: Rect| row.shrink2(vec2(theme::PADDING, 0.0));
        Text::new(&slots::name(session, slot), Type::Heading, theme::MUTED)
            .left(ui.painter(), inset(rest.cut_top(FIELD_HEIGHT)));

        let (setting, mut curves) = (slot::curve(slot), rest.cut_top(2.0 * FIELD_HEIGHT));
        ui.interact(curves, Id::unique(&setting.name), Sense::hover())
            .widget_info(|| WidgetInfo::labeled(Role::RadioGroup, true, &setting.name));
        let (view, present) = (slots::view(session, slot), session.settings().slots[slot].curve);
        let (is_known, allows_log) = (view.is_some(), view.is_some_and(|view| view.allows_log));
        for (curve, name) in [(SlotCurve::Linear, "Linear"), (SlotCurve::Log, "Log")] {
            let row = curves.cut_top(FIELD_HEIGHT);
            if curve != present && (!is_known || curve == SlotCurve::Log && !allows_log) {
                let words = if is_known { "Log needs a range above 0" } else { name };
                Text::new(words, Type::Body, theme::FAINT).announce(ui, inset(row));
            } else if menu_item(ui, row, name, curve == present, theme::LANE[0]) && curve != present
            {
                session.ask_rack(Request::SetCurve { slot, curve });
            }
        }
        let rule = rest.cut_top(theme::GAP);
        ui.painter().hline(rule.x_range(), rule.center().y, (1.0, theme::HOVERED));
        if menu_item(ui, rest, "Clear", false, theme::TEXT) {
            slots::clear(session, slot);
        }
    });
}
