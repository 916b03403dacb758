//! The knob: its name above, its value below.

use std::f32::consts::PI;

use egui::{Color32, CursorIcon, Painter, Pos2, Rect, Sense, Stroke, Ui, Vec2};
use fermata_patch::Setting;

use super::icons::{arc, polar};
use super::{Cut, Text, behaviour, entry};
use crate::session::Session;
use crate::theme::{self, LINE_HEIGHT, Type};

/// How far from twelve o'clock the travel ends, on either side.
const SWEEP_RADIANS: f32 = 0.75 * PI;
const ARC_WIDTH: f32 = 3.0;
/// The room that a ring takes outside the arc.
const RING_WIDTH: f32 = 5.5;

/// A long word may lean this far into the cells beside it.
const OVERHANG: Vec2 = Vec2::new(5.0, 0.0);

/// Modulation drawn around a knob, in its travel from 0 to 1.
#[derive(Default)]
pub struct Ring {
    pub low: f32,
    pub high: f32,
    pub now: f32,
    /// `None` while nothing drives the knob, which keeps the ring's room empty.
    pub colour: Option<Color32>,
}

pub fn knob(
    ui: &mut Ui,
    session: &mut Session,
    setting: &'static Setting,
    cell: Rect,
    ring: Option<Ring>,
) {
    let mut face = cell;
    let readout = face.cut_bottom(LINE_HEIGHT);
    let response = behaviour::interact(ui, session, setting, face)
        .on_hover_and_drag_cursor(CursorIcon::ResizeVertical);
    let typing = ui.interact(readout, response.id.with("readout"), Sense::CLICK);
    if typing.on_hover_cursor(CursorIcon::Text).clicked() {
        entry::open(ui, setting, session.get(setting));
    }

    let painter = ui.painter();
    let active = response.hovered() || response.dragged() || response.has_focus();
    let ink = if active { theme::TEXT } else { theme::MUTED };
    Text(setting.label, Type::Label, ink)
        .centred(painter, face.cut_top(LINE_HEIGHT).expand2(OVERHANG));

    // The dial is open at the bottom, so it can sit a little low.
    let centre = face.center() + egui::vec2(0.0, 2.0);
    let mut radius = face.height().min(face.width()) / 2.0 - ARC_WIDTH / 2.0;
    if let Some(ring) = ring {
        paint_ring(painter, centre, radius, &ring);
        radius -= RING_WIDTH;
    }
    let value = session.get(setting);
    paint_dial(painter, centre, radius, setting, value, active);
    let reading = setting.format(value);
    // A row of zeros stays quiet, so that the eye finds the knob that is turned.
    let ink = if value == 0.0 && !active { theme::FAINT } else { theme::TEXT };
    let mut text = Text(&reading, Type::Label, ink);
    if text.width(painter) > readout.width() {
        text.0 = reading.trim_end_matches(" steps");
    }
    text.centred(painter, readout.expand2(OVERHANG));
    entry::show(ui, session, setting, readout);
}

fn angle(travel: f32) -> f32 {
    (2.0 * travel.clamp(0.0, 1.0) - 1.0) * SWEEP_RADIANS
}

/// An arc with round ends.
fn band(painter: &Painter, centre: Pos2, radius: f32, ends: [f32; 2], stroke: Stroke) {
    let [from, to] = ends.map(angle);
    if from != to {
        painter.line(arc(centre, radius, from, to), stroke);
    }
    for end in [from, to] {
        painter.circle_filled(polar(centre, radius, end), stroke.width / 2.0, stroke.color);
    }
}

fn paint_dial(
    painter: &Painter,
    centre: Pos2,
    radius: f32,
    setting: &Setting,
    value: f64,
    active: bool,
) {
    let travel = setting.to_travel(value) as f32;
    // A range that spans zero lights up from there, so that "nothing" looks like nothing.
    let (low, high) = setting.range();
    let origin = setting.to_travel(0.0_f64.clamp(low, high)) as f32;
    let lit = Stroke::new(ARC_WIDTH, theme::accent(setting.lane));
    band(painter, centre, radius, [0.0, 1.0], Stroke::new(ARC_WIDTH, theme::HOVERED));
    if travel != origin {
        band(painter, centre, radius, [origin, travel], lit);
    }

    let cap = radius - ARC_WIDTH - 1.5;
    let fill = if active { theme::HOVERED } else { theme::RAISED };
    painter.circle_filled(centre + egui::vec2(0.0, 1.0), cap + 0.5, theme::WELL);
    painter.circle(centre, cap, fill, Stroke::new(0.75, theme::tint(fill, theme::TEXT, 0.1)));
    let pointer = [0.3 * cap, cap - 1.0].map(|along| polar(centre, along, angle(travel)));
    painter.line_segment(pointer, Stroke::new(1.8, theme::TEXT));
}

fn paint_ring(painter: &Painter, centre: Pos2, radius: f32, ring: &Ring) {
    let Some(colour) = ring.colour else {
        return;
    };
    let range = Stroke::new(2.0, theme::tint(theme::CARD, colour, 0.75));
    band(painter, centre, radius, [ring.low, ring.high], range);
    let dot = polar(centre, radius, angle(ring.now));
    painter.circle(dot, 3.0, colour, Stroke::new(1.0, theme::CARD));
}
