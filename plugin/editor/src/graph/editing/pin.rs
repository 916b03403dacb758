//! Pinning a hold of the selected lane with the pointer: dragging it, opening its menu and
//! releasing it.

use egui::{CursorIcon, PointerButton, Pos2, Rangef, Rect, Response, Ui, pos2};
use fermata_dsp::settings::Edits;

use super::hold_menu;
use crate::edits::{self, Draft, LaneHold};
use crate::graph::plot::row::LaneRow;
use crate::notice::Notices;
use crate::session::Session;
use crate::theme;
use crate::widgets::help;

/// A press this close to the dot at the start of a hold picks that hold, even from the left of the
/// dot.
const DOT_REACH: f32 = 4.5;
/// A drag moves nothing until it has gone this far up or down.
const SLACK: f32 = 4.0;
/// A hold narrower than this is too small to point at.
const MIN_WIDTH: f32 = 2.0;
const HOLD_REACH_STEPS: u32 = 2048;
const FINE_SHARE: f64 = 0.2;

/// A hold that is being dragged. It is identified by its steps and not by its x, because the user
/// may zoom or scroll meanwhile.
struct Grab {
    hold: LaneHold,
    /// A position in the hold. The hold's steps are those of the scenes that play there.
    beats: f64,
    /// The edits before the drag. Each frame of the drag starts from these again.
    edits: Box<Edits>,
    /// The value that the pointer has dragged the hold to, before any snapping.
    value: f64,
    y: f32,
    has_moved: bool,
}

#[derive(Default)]
pub struct Pins {
    grab: Option<Grab>,
    /// The hold that was clicked last, which a double-click and the menu act on, and a position in it.
    clicked: Option<(LaneHold, f64)>,
}

impl Pins {
    pub fn show(
        &mut self,
        ui: &Ui,
        session: &mut Session,
        notices: &mut Notices,
        row: &LaneRow,
        response: &Response,
    ) {
        let pointer = response.hover_pos().or(response.interact_pointer_pos());
        let hovered = pointer.and_then(|at| hold_at(session, row, at));
        if response.hovered() && ui.input(|input| input.pointer.primary_pressed()) {
            let origin = ui.input(|input| input.pointer.press_origin());
            self.grab = origin.and_then(|at| {
                let hold = hold_at(session, row, at)?;
                let edits = Box::new(session.settings().edits);
                Some(Grab {
                    value: hold.value,
                    hold,
                    beats: row.sample_beats,
                    edits,
                    y: at.y,
                    has_moved: false,
                })
            });
        }
        let hovered = hovered.map(|hold| (hold, row.sample_beats));
        if response.double_clicked() {
            if let Some((hold, beats)) = self.clicked.as_ref().or(hovered.as_ref()) {
                edits::apply(session, notices, Draft::at(session, *beats), |draft| {
                    draft.release(hold)
                });
            }
        } else if response.clicked() || response.secondary_clicked() {
            self.clicked.clone_from(&hovered);
        }
        if response.drag_started_by(PointerButton::Primary) && self.grab.is_none() {
            notices.tell("The holds are too narrow to drag. Zoom in first.");
        }
        if let (Some(grab), Some(at)) = (&mut self.grab, pointer.filter(|_| response.dragged()))
            && !grab.follow(ui, session, notices, row, at.y)
        {
            self.grab = None;
        }
        if !ui.input(|input| input.pointer.primary_down()) {
            self.grab = None;
        }

        let clicked = self.clicked.as_ref().filter(|(hold, _)| hold.lane == row.lane);
        let has_menu = clicked.is_some_and(|(hold, beats)| {
            let row = &row.piece_at(session, *beats);
            let before = hold_of(session, row, hold.steps.start - 1);
            hold_menu::show(session, notices, row, response, [&before, hold])
        });
        let shown = match &self.grab {
            _ if has_menu => self.clicked.clone(),
            Some(grab) => Some((grab.hold.clone(), grab.beats)),
            None => hovered.filter(|_| !response.dragged()),
        };
        if let Some((hold, beats)) = shown {
            paint_handle(ui, session, &row.piece_at(session, beats), &hold);
            if !has_menu {
                help(
                    response,
                    "Hold",
                    "Drag it up or down to pin its value.",
                    "Double-click to release the pin. Right-click to re-roll, rest, tie or ratchet the hold.",
                );
                ui.set_cursor_icon(CursorIcon::ResizeVertical);
            }
        } else if let Some(at) = pointer.filter(|_| !response.dragged()) {
            let value = row.timeline.forecast.value(row.lane, row.axis.beats_at(at.x));
            row.paint_reading(ui, session, at.x, row.axis.beats_at(at.x), value);
        }
    }
}

impl Grab {
    /// Pins the hold to follow the pointer's `y`. Returns false if the pin was refused, which ends
    /// the drag.
    fn follow(
        &mut self,
        ui: &Ui,
        session: &mut Session,
        notices: &mut Notices,
        row: &LaneRow,
        y: f32,
    ) -> bool {
        self.has_moved |= (y - self.y).abs() >= SLACK;
        if !self.has_moved {
            return true;
        }
        let own = row.timeline.lane(row.lane, self.beats);
        let span = if own.max == own.min { 1.0 } else { own.max - own.min };
        let share = if ui.input(|input| input.modifiers.shift) { FINE_SHARE } else { 1.0 };
        let risen = std::mem::replace(&mut self.y, y) - y;
        let curve = row.curve(session);
        self.value += share * f64::from(risen / (curve.y_of(0.0) - curve.y_of(1.0))) / span;
        ui.request_repaint();
        edits::apply(session, notices, Draft::at(session, self.beats), |draft| {
            draft.settings.edits.assign(&self.edits);
            draft.pin(&self.hold, self.value)
        })
    }
}

fn hold_at(session: &Session, row: &LaneRow, at: Pos2) -> Option<LaneHold> {
    let (steps, forecast) = (row.steps(), row.forecast());
    let hold = hold_of(session, row, forecast.step(row.lane, row.axis.beats_at(at.x)));
    let next_beats = forecast.beats(row.lane, hold.steps.end);
    let dot_y = row.y_at(session, next_beats, row.timeline.forecast.value(row.lane, next_beats));
    let is_on_dot = next_beats < row.beats.end
        && at.distance(pos2(row.axis.x_of(next_beats), dot_y)) < DOT_REACH;
    let hold = if is_on_dot { hold_of(session, row, hold.steps.end) } else { hold };
    (steps.x_of(hold.steps.end) - steps.x_of(hold.steps.start) >= MIN_WIDTH).then_some(hold)
}

/// The hold that contains `step`, as the user can edit it. If only part of the hold is pinned, this
/// is the pinned or unpinned part around `step`. If an end of the hold is too far away to find,
/// this is the part in the bar of `step`.
fn hold_of(session: &Session, row: &LaneRow, step: i64) -> LaneHold {
    let (lane, forecast) = (row.lane, row.forecast());
    let pattern = forecast.pattern(lane);
    let whole = pattern.hold_within(step, HOLD_REACH_STEPS);
    let mut steps = whole.start..whole.end;
    if whole.open_start || whole.open_end {
        let bars = session.bars();
        let bar = (bars.bar_at(forecast.beats(lane, step)) + 1e-9).floor();
        let [start, end] = [bar, bar + 1.0].map(|bar| forecast.step(lane, bars.start_beats(bar)));
        steps = steps.start.max(start.min(step))..steps.end.min(end.max(step + 1));
    }
    // A scene's switch ends the hold, because other holds play beyond it.
    let first_step = |beats: f64| {
        let step = forecast.step(lane, beats);
        step + i64::from(forecast.beats(lane, step) < beats - 1e-6)
    };
    if row.beats.start.is_finite() {
        steps.start = steps.start.max(first_step(row.beats.start).min(step));
    }
    if row.beats.end.is_finite() {
        steps.end = steps.end.min(first_step(row.beats.end).max(step + 1));
    }
    let pins = session.settings().edits.of_lane(lane).filter(|edit| edit.value.is_some());
    let edges = pins.flat_map(|pin| [pin.from, pin.to]).map(|time| pattern.grid().first_step(time));
    // One pin can be split over several edits, so cut the hold only where a pinned step meets an
    // unpinned one.
    let is_pinned = |step: i64| {
        let grid = pattern.grid();
        let mut edits = session.settings().edits.of_lane(lane);
        edits.any(|edit| {
            edit.value.is_some()
                && (grid.first_step(edit.from)..grid.first_step(edit.to)).contains(&step)
        })
    };
    for edge in edges {
        if steps.start < edge && edge < steps.end && is_pinned(edge - 1) != is_pinned(edge) {
            if edge <= step {
                steps.start = edge;
            } else {
                steps.end = edge;
            }
        }
    }
    LaneHold { lane, steps, value: pattern.before_range(step) }
}

/// Highlights the hold under the pointer, and draws a handle on it.
fn paint_handle(ui: &Ui, session: &Session, row: &LaneRow, hold: &LaneHold) {
    let (painter, steps, forecast) = (ui.painter_at(row.plot), row.steps(), row.forecast());
    let x = Rangef::new(steps.x_of(hold.steps.start), steps.x_of(hold.steps.end));
    let start = forecast.beats(row.lane, hold.steps.start);
    let value = row.note_value(hold.steps.start);
    let (curve, is_flat) =
        (row.curve(session), forecast.pattern(row.lane).is_stepped_at(hold.steps.start));
    let y = if is_flat { curve.y_of_hold(value) } else { curve.y_of(value as f32) };
    let area = Rect::from_x_y_ranges(x, row.plot.y_range());
    painter.rect_filled(area, 0.0, theme::NEUTRAL.gamma_multiply(0.07));
    painter.rect_filled(Rect::from_x_y_ranges(x, y - 2.5..=y + 2.5), 2.5, theme::TEXT);
    row.paint_reading(ui, session, x.intersection(row.axis.x).center(), start, value);
}
