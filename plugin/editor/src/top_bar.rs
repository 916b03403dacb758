//! The bar along the top of the window: the logo, the preset, Save, A/B, Undo, Redo, Dice, Export,
//! Options and Bypass. While a scene is open, its bar replaces the first four.

use std::f32::consts::FRAC_PI_2;

use egui::{Id, Rect, Role, Sense, Stroke, Ui, WidgetInfo, vec2};

use crate::compare;
use crate::handles::global;
use crate::presets::Presets;
use crate::request::Request;
use crate::scenes;
use crate::session::Session;
use crate::theme::{self, Type};
use crate::widgets::{Button, Cut, Icon, Text, arc, help, toggle};

const BUTTON_HEIGHT: f32 = 28.0;
/// The width of the logo's area. It equals that of the lanes' headers, so that the preset's field
/// lines up with the left edge of the curves.
const WORDMARK_WIDTH: f32 = 160.0;
const MAX_PRESET_WIDTH: f32 = 380.0;

/// Draws the bar, and returns the dialog that the user asked for.
pub fn show(
    ui: &mut Ui,
    session: &mut Session,
    presets: &mut Presets,
    rect: Rect,
) -> Option<Request> {
    let mut row = rect.middle(BUTTON_HEIGHT);
    let mut request = None;
    bypass(ui, session, row.cut_right(84.0));
    row.cut_right(theme::GAP);

    let mut press = |button: Button, space_before: f32| {
        let width = button.width(ui.painter()) + 4.0;
        let pressed = button.show(ui, row.cut_right(width));
        row.cut_right(space_before);
        pressed
    };
    if press(Button::icon(Icon::Options, "Options"), 0.0) {
        request = Some(Request::Options);
    }
    let export = Button::icon(Icon::Export, "Export").text("Export");
    if press(export.help("Saves part of the song as a MIDI file, or as CV in a WAV file."), 0.0) {
        request = Some(Request::Export);
    }
    let dice = Button::icon(Icon::Dice, "Roll the dice").text("Dice");
    if press(
        dice.help("Re-rolls every lane, except in kept bars. Undo brings the old patterns back."),
        theme::GAP,
    ) {
        session.roll(global::SEED.setting());
    }
    if press(Button::icon(Icon::Redo, "Redo").enabled(session.history().can_redo()), 0.0) {
        session.redo();
    }
    if press(Button::icon(Icon::Undo, "Undo").enabled(session.history().can_undo()), theme::GAP) {
        session.undo();
    }

    if let Some(scene) = session.scene() {
        return scenes::bar::show(ui, session, scene, row.expand2(vec2(0.0, 3.0))).or(request);
    }
    let comparing = compare::button(
        ui,
        session,
        row.cut_right(compare::WIDTH).translate(vec2(theme::GAP - 2.0, 0.0)),
    );
    request = comparing.map(Request::Compare).or(request);
    let mut name = row.cut_left(WORDMARK_WIDTH);
    wordmark(ui, name);
    // A zoomed window may be larger than the screen, but its top left corner stays visible, so the
    // button that resets the zoom goes here.
    let unzoom = Button::new("Zoom back to 100 %").text("1:1").small();
    name.cut_right(theme::GAP);
    if ui.zoom_factor() != 1.0 && unzoom.show(ui, name.cut_right(32.0).middle(20.0)) {
        ui.set_zoom_factor(1.0);
    }
    let mut row = row.cut_left(row.width().min(MAX_PRESET_WIDTH + 64.0));
    if Button::new("Save as preset").text("Save").show(ui, row.cut_right(56.0)) {
        request = Some(Request::Save);
    }
    row.cut_right(theme::GAP);
    if preset(ui, session, presets, row) {
        request = Some(Request::Browse);
    }
    request
}

/// Draws the logo: a fermata sign and the product's name.
fn wordmark(ui: &Ui, mut rect: Rect) {
    rect.cut_left(theme::PADDING);
    let centre = rect.cut_left(22.0).center() + vec2(0.0, 5.0);
    let painter = ui.painter();
    painter.line(arc(centre, 9.5, -FRAC_PI_2, FRAC_PI_2), Stroke::new(2.4, theme::LANE[0]));
    painter.circle_filled(centre - vec2(0.0, 2.0), 2.5, theme::TEXT);
    rect.cut_left(theme::GAP);
    Text::new("Fermata", Type::Wordmark, theme::TEXT).left(painter, rect);
}

fn bypass(ui: &mut Ui, session: &mut Session, rect: Rect) {
    toggle(ui, session, global::BYPASS.setting(), rect, |ui, response, is_bypassed| {
        let (fill, ink) = match (is_bypassed, response.hovered() || response.has_focus()) {
            (true, _) => (theme::WARNING, theme::BACKDROP),
            (false, true) => (theme::HOVERED, theme::TEXT),
            (false, false) => (theme::RAISED, theme::TEXT),
        };
        let (painter, mut rest) = (ui.painter(), rect);
        painter.rect_filled(rect, theme::FIELD_RADIUS, fill);
        rest.cut_left(6.0);
        Icon::Power.paint(painter, rest.cut_left(22.0).center(), ink);
        Text::new("Bypass", Type::Body, ink).left(painter, rest);
    });
}

/// Shows the preset's name between the Previous and Next arrows. Returns whether the name was
/// pressed.
fn preset(ui: &Ui, session: &mut Session, presets: &mut Presets, mut rect: Rect) -> bool {
    theme::paint_card(ui.painter(), rect);
    let arrows = [
        (Icon::Previous, "Previous preset", rect.cut_left(BUTTON_HEIGHT), false),
        (Icon::Next, "Next preset", rect.cut_right(BUTTON_HEIGHT), true),
    ];
    for (icon, name, place, forward) in arrows {
        if Button::icon(icon, name).show(ui, place.shrink(2.0)) {
            presets.refresh();
            let all: Vec<usize> = (0..presets.entries().len()).collect();
            presets.step(session, &all, forward);
        }
    }

    let patch = session.patch();
    let name = if patch.name.is_empty() { "Untitled" } else { &patch.name };
    let edited = if presets.is_edited(session) { " *" } else { "" };
    let title = format!("{name}{edited}");
    let response = ui.interact(rect, Id::unique("preset"), Sense::click());
    response.widget_info(|| WidgetInfo {
        current_text_value: Some(title.clone()),
        ..WidgetInfo::labeled(Role::Button, true, "Browse presets")
    });
    help(&response, name, &patch.description, "Click to browse presets.");
    if response.hovered() || response.has_focus() {
        ui.painter().rect_filled(rect.shrink(2.0), theme::FIELD_RADIUS, theme::RAISED);
    }
    Text::new(&title, Type::Title, theme::TEXT).centred(ui.painter(), rect.shrink(theme::PADDING));
    response.clicked()
}
