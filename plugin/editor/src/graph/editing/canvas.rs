//! Drawing in the graph: the tools for a lane whose source is the drawn curve.

use egui::{CursorIcon, Rangef, Rect, Response, Ui};
use fermata_dsp::settings::Keys;

use super::step_grid::{self, StepGrid};
use crate::drawing::{Pencil, Points, SHAPES, Sheet};
use crate::graph::axis::viewport::Viewport;
use crate::graph::plot::row::LaneRow;
use crate::handles::lane;
use crate::notice::Notices;
use crate::session::Session;
use crate::theme::{self, Type};
use crate::widgets::{Button, Cut, Text, help};
use crate::{curve, step_length};

/// A cycle of the curve must be at least this wide on the screen for the user to draw in it.
const MIN_CYCLE_POINTS: f32 = 36.0;
/// The handles move to the next cycle only once the pointer is this far outside the current one.
const STICKY_POINTS: f32 = 9.0;
/// Choosing a shape zooms the graph to show about this many cycles.
const CYCLES_SHOWN: f64 = 4.0;

#[derive(Clone, Copy, PartialEq)]
enum Tool {
    Steps,
    Points,
    Pencil,
    Pins,
}

#[rustfmt::skip]
const TOOLS: [(Tool, &str, &str); 4] = [
    (Tool::Steps, "Steps", step_grid::HELP),
    (Tool::Points, "Points", "Click in the graph to add a point. Drag a point to move it, or a square to bend the line."),
    (Tool::Pencil, "Pencil", "Drag across the graph to draw steps."),
    (Tool::Pins, "Pin", "Changes the lane at one place in the song, instead of in every cycle."),
];

#[derive(Default)]
pub struct Canvas {
    /// The tool that the user has chosen or begun to use. Until then, the curve decides.
    tool: Option<Tool>,
    step_grid: StepGrid,
    points: Points,
    pencil: Pencil,
    /// The first step of the cycle in which the handles are shown.
    origin: i64,
}

pub fn is_drawn(session: &Session, lane: usize) -> bool {
    session.lane(lane).chosen_source().name == "keys"
}

impl Canvas {
    /// The tool in use, if the lane plays a drawn curve.
    fn tool(&self, session: &Session, lane: usize) -> Option<Tool> {
        let fitting = || match curve::is_stepped(&session.lane(lane).keys) {
            true => Tool::Steps,
            false => Tool::Points,
        };
        is_drawn(session, lane).then(|| self.tool.unwrap_or_else(fitting))
    }

    /// Goes back to the tool that suits the curve, for when the whole curve has been replaced.
    pub fn forget_tool(&mut self) {
        self.tool = None;
    }

    /// Whether a press in the lane's plot draws the curve, rather than pinning a hold.
    pub fn draws(&self, session: &Session, lane: usize) -> bool {
        matches!(self.tool(session, lane), Some(Tool::Points | Tool::Pencil))
    }

    /// Whether the step grid takes the place of the lane's plot.
    pub fn has_grid(&self, session: &Session, lane: usize) -> bool {
        self.tool(session, lane) == Some(Tool::Steps)
    }

    pub fn show_grid(
        &mut self,
        ui: &Ui,
        session: &mut Session,
        row: &LaneRow,
        response: &Response,
    ) {
        if ui.rect_contains_pointer(response.rect) && ui.input(|input| input.pointer.any_pressed())
        {
            self.tool = Some(Tool::Steps);
        }
        self.step_grid.show(ui, session, row, response);
    }

    pub fn show(
        &mut self,
        ui: &Ui,
        session: &mut Session,
        notices: &mut Notices,
        row: &LaneRow,
        response: &Response,
    ) {
        let tool = self.tool(session, row.lane).unwrap_or(Tool::Points);
        let (_, _, hint) = TOOLS[tool as usize];
        help(response, "Draw", hint, "This changes every cycle.");
        if response.is_pointer_button_down_on() {
            self.tool = Some(tool);
        }
        if row.settings().chosen_source().name != "keys" {
            if response.is_pointer_button_down_on() {
                notices.tell(
                    "The lane plays another source in these bars. Draw where it plays this curve.",
                );
            }
            return;
        }
        let (mut keys, sheet) = (session.lane(row.lane).keys, self.sheet(ui, session, row));
        if sheet.x.span() < MIN_CYCLE_POINTS {
            if response.is_pointer_button_down_on() {
                notices.tell("Zoom in to draw.");
            }
            return;
        }
        let painter = ui.painter_at(row.plot);
        painter.rect_filled(
            Rect::from_x_y_ranges(sheet.x, row.plot.y_range()),
            0.0,
            theme::NEUTRAL.gamma_multiply(0.05),
        );
        response.clone().on_hover_cursor(CursorIcon::Crosshair);
        if tool == Tool::Pencil {
            let cell = curve::level_steps(&keys);
            for line in 0..=(sheet.steps / cell) as usize {
                painter.vline(
                    sheet.position(line as f64 * cell, 0.0).x,
                    row.plot.y_range(),
                    (1.0, theme::NEUTRAL.gamma_multiply(0.12)),
                );
            }
            self.pencil.draw(response, &sheet, &mut keys);
        } else {
            let mut points = keys.points().to_vec();
            if self.points.add(ui, response, &sheet, &mut points) {
                notices.warn(format!("A curve can have at most {} points.", Keys::MAX_POINTS));
            }
            self.points.show(ui, "Graph point", row.lane, &sheet, row.plot, &mut points);
            keys.set_points(&points);
        }
        if keys != session.lane(row.lane).keys {
            session.edit_lists(|settings| settings.lanes[row.lane].keys = keys);
            ui.request_repaint();
        }
    }

    /// Shows the buttons for the drawing tools and the starting shapes, at the foot of the graph.
    pub fn show_tools(
        &mut self,
        ui: &Ui,
        session: &mut Session,
        notices: &mut Notices,
        viewport: &mut Viewport,
        lane: usize,
        mut rest: Rect,
    ) {
        let mut press = |caption: &str, button: Button| {
            if !caption.is_empty() {
                rest.cut_left(theme::GAP);
                rest.min.x =
                    Text::new(caption, Type::Label, theme::MUTED).left(ui.painter(), rest).right()
                        + theme::GAP;
            }
            let button = button.small();
            let place = rest.cut_left(button.width(ui.painter()));
            rest.cut_left(3.0);
            button.show(ui, place)
        };
        for (tool, name, help) in TOOLS {
            let is_in_use = self.tool(session, lane) == Some(tool);
            let button = Button::new(name).help(help).lit(is_in_use, theme::LANE[lane]);
            if press(if tool == Tool::Steps { "Draw with" } else { "" }, button) {
                self.tool = Some(tool);
            }
        }
        let about = "Makes the curve one bar longer, with a copy of its last bar.";
        if press("Length", Button::new("Duplicate bar").help(about)) {
            session.on_knobs(|session| duplicate_bar(session, notices, lane));
        }
        for (place, shape) in SHAPES.iter().enumerate() {
            let caption = if place == 0 { "Start from" } else { "" };
            if press(caption, Button::new(shape.name).help(shape.help)) {
                viewport.set_span(CYCLES_SHOWN * shape.draw(session, lane));
                self.forget_tool();
            }
        }
    }

    /// Returns the sheet for the cycle of the curve that is under the pointer. If the pointer is
    /// outside the row, uses the cycle at the playhead. During a drag, the cycle does not change.
    fn sheet(&mut self, ui: &Ui, session: &Session, row: &LaneRow) -> Sheet {
        let (own, steps, forecast) = (row.settings(), row.steps(), row.forecast());
        let clock = row.timeline.lane(session.settings().clock_lane(row.lane), row.sample_beats);
        let (cycle, swing) = (i64::from(own.keys.steps), clock.swing);
        let x_of = |origin: i64| {
            let start = steps.x_of(origin)
                - (swing * origin.rem_euclid(2) as f64) as f32 * row.step_points();
            Rangef::new(start, start + cycle as f32 * row.step_points())
        };
        let pointer = ui.pointer_hover_pos().filter(|at| row.plot.contains(*at));
        let is_near =
            pointer.is_some_and(|at| x_of(self.origin).expand(STICKY_POINTS).contains(at.x));
        let origin_at =
            |step: i64| step - forecast.pattern(row.lane).source_step(step).rem_euclid(cycle);
        let is_held = ui.input(|input| input.pointer.any_down() && !input.pointer.any_pressed());
        if !(is_held || is_near && origin_at(self.origin) == self.origin) {
            let playhead = row.axis.x_of(session.live.snapshot.beats);
            let x = pointer.map_or(row.axis.x.clamp(playhead), |at| at.x);
            self.origin = origin_at(forecast.step(row.lane, row.axis.beats_at(x)));
        }
        let curve = row.curve(session);
        let (low, high) = if own.min == own.max { (0.0, 1.0) } else { (own.min, own.max) };
        Sheet {
            x: x_of(self.origin),
            y: [low, high].map(|value| curve.y_of(value as f32)),
            steps: cycle as f64,
            late: [0, 1].map(|step| swing * (self.origin + step).rem_euclid(2) as f64),
        }
    }
}

fn duplicate_bar(session: &mut Session, notices: &mut Notices, lane: usize) {
    let bar_steps = step_length::steps_per_bar(session, lane).round() as i32;
    let Some(keys) = curve::with_end_duplicated(&session.lane(lane).keys, bar_steps) else {
        return notices.warn(format!(
            "There is no room for another bar. A curve can have at most {} points and {} steps.",
            Keys::MAX_POINTS,
            Keys::MAX_STEPS
        ));
    };
    session.set(lane::KEYS_STEPS.of(lane), keys.steps.into());
    session.edit_lists(|settings| settings.lanes[lane].keys = keys);
}
