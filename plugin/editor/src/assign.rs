//! Connecting a lane to an effect knob or a slot by dragging the lane onto it, and disconnecting it again.

use egui::{CursorIcon, DragAndDrop, Id, LayerId, Order, Rect, Response, StrokeKind, Ui, vec2};
use fermata_dsp::settings::FilterMode;
use fermata_dsp::table::{KNOBS, Knob, Unit};
use fermata_dsp::{LANES, Settings, Target};
use fermata_patch::Setting;

use crate::handles::{Global, PerLane, global, lane, slot};
use crate::session::Session;
use crate::theme::{self, Type};
use crate::widgets::Text;

/// The lane that is being dragged.
struct Carried(usize);

/// Lets the user drag `lane` by the widget of `response`. During the drag, draws a label with the
/// lane's name just above the pointer.
pub fn carry(ui: &Ui, response: &Response, lane: usize) {
    response.dnd_set_drag_payload(Carried(lane));
    let Some(at) = response.interact_pointer_pos().filter(|_| response.dragged()) else { return };
    ui.set_cursor_icon(CursorIcon::Grabbing);
    let painter = ui.layer_painter(LayerId::new(Order::Tooltip, Id::unique("carried lane")));
    let chip = Rect::from_center_size(at - vec2(0.0, 44.0), vec2(56.0, 20.0));
    painter.rect_filled(chip, theme::FIELD_RADIUS, theme::LANE[lane]);
    painter.line_segment([chip.center_bottom(), at], (1.5, theme::LANE[lane]));
    Text::new(&format!("Lane {}", lane + 1), Type::Heading, theme::BACKDROP)
        .centred(&painter, chip);
}

/// Makes `cell` a place to drop a lane on `knob`.
pub fn target(ui: &Ui, session: &mut Session, knob: &Knob, cell: Rect) {
    if let Some(lane) = dropped(ui, cell) {
        to_knob(session, lane, knob);
    }
}

/// Makes `cell` a place to drop a lane on a slot.
pub fn slot_target(ui: &Ui, session: &mut Session, slot: usize, cell: Rect) {
    if let Some(lane) = dropped(ui, cell) {
        to_slot(session, lane, slot);
    }
}

/// The depth setting that dragging a knob's ring changes. `depth` returns a lane's depth setting
/// for that knob. The ring belongs to the `selected` lane if that lane drives the knob, and
/// otherwise to the first lane that does. Returns `None` if no lane drives the knob.
pub fn ring_depth(
    session: &Session,
    selected: usize,
    depth: impl Fn(usize) -> &'static Setting,
) -> Option<&'static Setting> {
    // A lane keeps the ring while its depth is being dragged, so that the ring does not vanish as
    // the depth passes through 0.
    let is_held = |&lane: &usize| session.is_touched(depth(lane));
    let drives = |&lane: &usize| session.lane(lane).on && session.get(depth(lane)) != 0.0;
    let lanes = || std::iter::once(selected).chain(0..LANES);
    lanes().find(is_held).or_else(|| lanes().find(drives)).map(&depth)
}

pub fn is_carried_over(ui: &Ui, rect: Rect) -> bool {
    DragAndDrop::payload::<Carried>(ui).is_some() && ui.rect_contains_pointer(rect)
}

/// While a lane is being dragged, highlights `cell` as a drop target. Returns the lane if it is
/// dropped there.
pub fn dropped(ui: &Ui, cell: Rect) -> Option<usize> {
    let lane = DragAndDrop::payload::<Carried>(ui)?.0;
    let (colour, is_over) = (theme::LANE[lane], ui.rect_contains_pointer(cell));
    let (fill, edge) = if is_over { (0.22, 1.0) } else { (0.05, 0.45) };
    let stroke = (1.0, colour.gamma_multiply(edge));
    ui.painter().rect(
        cell.shrink(1.0),
        theme::FIELD_RADIUS,
        colour.gamma_multiply(fill),
        stroke,
        StrokeKind::Inside,
    );
    (is_over && ui.input(|input| input.pointer.primary_released())).then_some(lane)
}

/// Sets the lane's `depth` to `first_depth`, unless that depth is already other than 0. Switches
/// the lane on in either case.
fn connect(session: &mut Session, lane: usize, depth: &'static Setting, first_depth: f64) {
    if session.get(depth) == 0.0 {
        session.turn(depth, first_depth);
    }
    session.turn(lane::ON.of(lane), 1.0);
}

pub fn to_slot(session: &mut Session, lane: usize, slot: usize) {
    connect(session, lane, slot::depth(slot, lane), 0.5);
}

/// Connects the lane to `knob` at a clearly audible depth, and switches the filter on if the knob
/// needs it.
pub fn to_knob(session: &mut Session, lane: usize, knob: &Knob) {
    let first_depth = match Global::of_knob(knob).map(|own| own.setting().unit) {
        None => 1.0,
        Some(Unit::Db) => 0.1,
        Some(_) => 0.5,
    };
    connect(session, lane, PerLane::depth(knob).of(lane), first_depth);
    if !knob.is_heard(session.settings()) {
        session.set(global::FX_FILTER.setting(), FilterMode::Low as usize as f64);
    }
}

/// Disconnects a lane from a knob. If that was the last lane to sweep the filter, and the filter is
/// still at its defaults, it is switched off, because it would only dull the sound.
pub fn remove(session: &mut Session, lane: usize, knob: &Knob) {
    let was_swept = is_filter_swept(session.settings());
    session.set(PerLane::depth(knob).of(lane), 0.0);
    if was_swept {
        switch_off_idle_filter(session);
    }
}

/// Switches the filter off if no lane sweeps it and it is still at its defaults.
pub fn switch_off_idle_filter(session: &mut Session) {
    let filter = [global::FX_FILTER, global::FX_CUTOFF_HZ, global::FX_RESONANCE];
    // Compare with the defaults in the table of settings even in a Rack, whose own default patch
    // has the filter off. `to_knob` switches the filter to the table's default mode in every plugin.
    let is_unset = filter.map(Global::setting).iter().all(|own| session.get(own) == own.default());
    if is_unset && !is_filter_swept(session.settings()) {
        session.set(global::FX_FILTER.setting(), FilterMode::Off as usize as f64);
    }
}

pub fn is_filter_swept(settings: &Settings) -> bool {
    let mut lanes = settings.lanes.iter().filter(|lane| lane.on);
    lanes.any(|lane| lane.to[Target::Cutoff] != 0.0 || lane.to[Target::Resonance] != 0.0)
}

/// If the lane drives nothing, or only the filter sweep of the default patch, connects it to Volume
/// alone, at full depth. Otherwise does nothing.
pub fn default_to_volume(session: &mut Session, lane: usize) {
    let is_as_new = session.lane(lane).to == session.default_patch().settings.lanes[lane].to;
    let is_idle = fermata_patch::caption::destinations(session.settings(), lane).len()
        == usize::from(is_as_new && session.lane(lane).to[Target::Cutoff] != 0.0);
    if is_idle && session.driven_slots(lane).next().is_none() {
        KNOBS.iter().for_each(|knob| remove(session, lane, knob));
        session.turn(lane::TO_VOLUME.of(lane), 1.0);
    }
}
