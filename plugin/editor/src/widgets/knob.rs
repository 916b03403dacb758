//! Knobs. Each has its name above its dial, and its value below.

use std::f32::consts::PI;

use egui::{Color32, CursorIcon, Painter, Pos2, Rect, Response, Sense, Stroke, Ui, Vec2};
use fermata_dsp::table::Knob;
use fermata_patch::Setting;

use super::behaviour::Manner;
use super::cut::Cut;
use super::icons::{arc, polar};
use super::notation::Notation;
use super::text::Text;
use super::{behaviour, entry, name, scene_marks};
use crate::handles::slot;
use crate::session::Session;
use crate::slots;
use crate::theme::{self, LINE_HEIGHT, Type};

/// How far from twelve o'clock the travel ends, on either side.
const SWEEP_RADIANS: f32 = 0.75 * PI;
const ARC_WIDTH: f32 = 3.0;
/// The room that a ring takes outside the arc.
const RING_WIDTH: f32 = 5.5;

/// A long label may extend this far into the neighbouring cells.
const OVERHANG: Vec2 = Vec2::new(5.0, 0.0);

/// The height of a name on two lines.
const NARROW_LABEL_HEIGHT: f32 = 22.0;

/// A press up to this far outside the dial grabs the ring.
const RING_REACH: f32 = 11.0;

/// The ring around a knob that shows its modulation. `low` and `high` are the furthest that the
/// lanes can turn the knob, and `now` is where they have turned it. Each of the three is a travel
/// between 0 and 1.
#[derive(Default)]
pub struct ModulationRing {
    pub low: f32,
    pub high: f32,
    pub now: Option<f32>,
    /// The depth that dragging the ring changes. It is `None` if no lane drives the knob, and the
    /// ring is then not drawn.
    pub depth: Option<&'static Setting>,
}

/// The parts of a knob's cell.
struct Face {
    /// The whole cell except the readout.
    area: Rect,
    label: Rect,
    readout: Rect,
    centre: Pos2,
    radius: f32,
}

impl Face {
    fn new(area: Rect) -> Self {
        Self::with_label_height(area, LINE_HEIGHT)
    }

    fn with_label_height(mut area: Rect, label_height: f32) -> Self {
        let readout = area.cut_bottom(LINE_HEIGHT);
        let mut dial = area;
        let label = dial.cut_top(label_height);
        // The dial is open at the bottom, so it can sit a little low.
        let centre = dial.center() + egui::vec2(0.0, 2.0);
        Self {
            area,
            label,
            readout,
            centre,
            radius: dial.size().min_elem() / 2.0 - ARC_WIDTH / 2.0,
        }
    }

    /// Makes a click on the readout open a field, for typing into the knob of `dial`.
    fn type_on_click(
        &self,
        ui: &Ui,
        session: &Session,
        setting: &'static Setting,
        dial: &Response,
        notation: Notation,
    ) {
        let typing = ui.interact(self.readout, dial.id.with("readout"), Sense::CLICK);
        let typing = typing.on_hover_cursor(CursorIcon::Text);
        if typing.clicked() || typing.secondary_clicked() {
            entry::open(ui, session, setting, dial.id, notation);
        }
    }

    fn write(&self, painter: &Painter, label: &str, is_active: bool, reading: &str, ink: Color32) {
        let label_ink = if is_active { theme::TEXT } else { theme::MUTED };
        Text::new(label, Type::Label, label_ink).centred(painter, self.label.expand2(OVERHANG));
        let mut text = Text::new(reading, Type::Label, ink);
        if text.width(painter) > self.readout.width() {
            text.words = reading.trim_end_matches(" steps");
        }
        text.centred(painter, self.readout.expand2(OVERHANG));
    }

    /// Like [`Self::write`], for a guest's texts. They can be of any length, so they are shortened
    /// to fit the cell and never extend into its neighbours.
    fn write_inside(&self, painter: &Painter, label: (&str, Color32), reading: (&str, Color32)) {
        let is_narrow = self.label.height() > LINE_HEIGHT;
        let style = if is_narrow { Type::Caption } else { Type::Label };
        let write = if is_narrow { name::two_lines } else { name::one_line };
        let inside = |rect: Rect| rect.shrink2(Vec2::new(1.0, 0.0));
        write(painter, label.0, style, label.1, inside(self.label));
        name::one_line(painter, reading.0, style, reading.1, inside(self.readout));
    }
}

fn is_active(response: &Response) -> bool {
    response.hovered() || response.dragged() || response.has_focus()
}

pub fn knob(ui: &mut Ui, session: &mut Session, setting: &'static Setting, cell: Rect) {
    let face = Face::new(cell);
    dial(ui, session, setting, &face, face.radius, None);
}

/// Shows an effect's knob with its modulation ring. Dragging the ring changes a lane's depth on the
/// knob.
pub fn ringed_knob(
    ui: &mut Ui,
    session: &mut Session,
    setting: &'static Setting,
    cell: Rect,
    ring: &ModulationRing,
) {
    ringed_dial(ui, session, setting, &Face::new(cell), ring);
}

/// A slot's knob, which is named after the guest's parameter. In a narrow cell the name is set
/// smaller, on two lines. Returns the place of the name.
pub fn slot_knob(
    ui: &mut Ui,
    session: &mut Session,
    slot: usize,
    cell: Rect,
    ring: &ModulationRing,
    is_narrow: bool,
) -> Rect {
    let label_height = if is_narrow { NARROW_LABEL_HEIGHT } else { LINE_HEIGHT };
    let face = Face::with_label_height(cell, label_height);
    ringed_dial(ui, session, slot::value(slot), &face, ring);
    face.label
}

fn ringed_dial(
    ui: &mut Ui,
    session: &mut Session,
    setting: &'static Setting,
    face: &Face,
    ring: &ModulationRing,
) {
    let (name, radius) = (format!("{} ring", setting.name), face.radius - RING_WIDTH);
    let is_near =
        |at: Pos2| (radius + 1.0..radius + RING_REACH).contains(&at.distance(face.centre));
    let is_taken = match ui.input(|input| input.pointer.press_origin()) {
        Some(origin) => is_near(origin),
        None => {
            ui.pointer_hover_pos().is_some_and(is_near)
                || ui.drag_stopped_id() == Some(behaviour::id(&name))
        }
    };
    let depth = ring.depth.filter(|_| is_taken);
    let reading = depth.map(|depth| (depth.format(session.get(depth)), theme::accent(depth.lane)));
    dial(ui, session, setting, face, radius, reading);
    if let Some(depth) = depth {
        let manner = Manner::named(&name);
        let area = Rect::from_center_size(face.centre, Vec2::splat(2.0 * (radius + RING_REACH)));
        behaviour::interact_as(ui, session, depth, area, manner)
            .on_hover_and_drag_cursor(CursorIcon::ResizeVertical);
    }
    paint_ring(ui.painter(), face.centre, face.radius, ring, depth.is_some());
    entry::show(ui, session, behaviour::id(&name), face.readout);
}

/// The Volume knob. Volume has no setting of its own and rests at full, so the dial shows how far a
/// lane turns it down, and dragging the dial changes that lane's `depth`.
pub fn volume_knob(
    ui: &mut Ui,
    session: &mut Session,
    knob: &Knob,
    depth: &'static Setting,
    cell: Rect,
    ring: &ModulationRing,
) {
    let face = Face::new(cell);
    let manner = Manner { name: knob.label(), is_reversed: true, notation: Notation::Floor };
    scene_marks::note(ui, session, depth, face.area);
    let response = behaviour::interact_as(ui, session, depth, face.area, manner)
        .on_hover_and_drag_cursor(CursorIcon::ResizeVertical);
    face.type_on_click(ui, session, depth, &response, manner.notation);
    let (floor, is_active) = (1.0 - session.get(depth), is_active(&response));
    paint_ring(ui.painter(), face.centre, face.radius, ring, false);
    paint_dial(
        ui.painter(),
        face.centre,
        face.radius - RING_WIDTH,
        [0.0, floor as f32],
        theme::NEUTRAL,
        is_active,
    );
    let ink = if floor == 1.0 { theme::FAINT } else { theme::TEXT };
    let reading = manner.notation.reading(session, depth);
    face.write(ui.painter(), knob.label(), is_active, &reading, ink);
    entry::show(ui, session, response.id, face.readout);
}

/// Handles and draws a knob's dial, label and value. `reading`, if given, is shown instead of the
/// value.
fn dial(
    ui: &mut Ui,
    session: &mut Session,
    setting: &'static Setting,
    face: &Face,
    radius: f32,
    reading: Option<(String, Color32)>,
) {
    let response = behaviour::interact(ui, session, setting, face.area)
        .on_hover_and_drag_cursor(CursorIcon::ResizeVertical);
    face.type_on_click(ui, session, setting, &response, Notation::Own);
    let (value, is_active, (low, high)) =
        (session.get(setting), is_active(&response), setting.range());
    // If the range includes zero, the arc starts there, so that a value of zero shows no arc.
    let lit = [0.0_f64.clamp(low, high), value].map(|value| setting.to_travel(value) as f32);
    paint_dial(ui.painter(), face.centre, radius, lit, theme::accent(setting.lane), is_active);
    // Zeros are faint, so that the knobs that have been turned stand out.
    let is_zero = value == 0.0 && slots::rested_by(setting).is_none();
    let ink = if is_zero && !is_active { theme::FAINT } else { theme::TEXT };
    let (reading, ink) = reading.unwrap_or_else(|| (slots::reading(session, setting), ink));
    match setting.slot() {
        None => face.write(ui.painter(), setting.label, is_active, &reading, ink),
        Some(slot) => {
            let label_ink = match is_active {
                _ if slots::problem(session, slot).is_some() => theme::WARNING,
                true => theme::TEXT,
                false => theme::MUTED,
            };
            let label = slots::name(session, slot);
            face.write_inside(ui.painter(), (&label, label_ink), (&reading, ink));
        }
    }
    entry::show(ui, session, response.id, face.readout);
}

fn angle(travel: f32) -> f32 {
    (2.0 * travel.clamp(0.0, 1.0) - 1.0) * SWEEP_RADIANS
}

/// Paints an arc with round ends, between the two travels in `ends`.
fn band(painter: &Painter, centre: Pos2, radius: f32, ends: [f32; 2], stroke: Stroke) {
    let [from, to] = ends.map(angle);
    if from != to {
        painter.line(arc(centre, radius, from, to), stroke);
    }
    for end in [from, to] {
        painter.circle_filled(polar(centre, radius, end), stroke.width / 2.0, stroke.color);
    }
}

/// Draws a dial that points at `travel`, with its arc lit from `origin` to there.
fn paint_dial(
    painter: &Painter,
    centre: Pos2,
    radius: f32,
    [origin, travel]: [f32; 2],
    colour: Color32,
    active: bool,
) {
    let lit = Stroke::new(ARC_WIDTH, colour);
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

fn paint_ring(
    painter: &Painter,
    centre: Pos2,
    radius: f32,
    ring: &ModulationRing,
    is_active: bool,
) {
    let Some(colour) = ring.depth.map(|depth| theme::accent(depth.lane)) else {
        return;
    };
    let (width, strength) = if is_active { (3.5, 1.0) } else { (2.5, 0.75) };
    if is_active {
        band(
            painter,
            centre,
            radius,
            [0.0, 1.0],
            Stroke::new(width, theme::tint(theme::CARD, colour, 0.2)),
        );
    }
    band(
        painter,
        centre,
        radius,
        [ring.low, ring.high],
        Stroke::new(width, theme::tint(theme::CARD, colour, strength)),
    );
    if let Some(now) = ring.now {
        painter.circle(
            polar(centre, radius, angle(now)),
            3.0,
            colour,
            Stroke::new(1.0, theme::CARD),
        );
    }
}
