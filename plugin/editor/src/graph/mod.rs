//! The graph: four lanes around the playhead, the past to its left and the future to its right.

mod actions;
mod copying;
mod curve;
mod header;
mod looping;
mod marks;
mod pin;
mod row;
mod ruler;
mod selection;
mod timeline;
mod trace;
mod viewport;

use std::ops::Range;

use egui::{
    CursorIcon, Id, PointerButton, Rect, Response, Role, Sense, Shape, Stroke, StrokeKind, Ui,
    WidgetInfo, pos2, vec2,
};
use fermata_dsp::{Forecast, LANES};
use fermata_patch::Setting;

use self::copying::{Copying, Places};
pub use self::curve::fill_under;
use self::pin::Pins;
use self::row::Row;
use self::ruler::Grid;
pub use self::ruler::position_text;
use self::selection::Selection;
pub use self::selection::describe;
use self::timeline::Timeline;
use self::trace::Trace;
use self::viewport::{Axis, Viewport};
use crate::dialogs::Request;
use crate::edits;
use crate::notice::Notices;
use crate::session::{Session, of_lane};
use crate::theme::{self, Type};
use crate::widgets::{Button, Cut, Icon, Text, tooltip};

pub const HEADER_WIDTH: f32 = 160.0;
const RULER_HEIGHT: f32 = 26.0;
const SELECTION_HEIGHT: f32 = 20.0;
pub const FOOT_HEIGHT: f32 = 30.0;
/// A selection dragged this far past an end scrolls by the graph's width each second.
const EDGE_SCROLL_POINTS: f32 = 30.0;
/// A lane that is not selected takes this much, and a share of a tall window when it is on.
const THIN_HEIGHT: f32 = 20.0;
const THIN_SHARE: f32 = 0.11;
/// How much of the past's brightness is taken away.
const PAST_VEIL: f32 = 0.45;
/// Scrolling this far doubles or halves the span.
const SCROLL_POINTS_PER_OCTAVE: f32 = 160.0;

const HINT: &str =
    "Drag along here to select bars  ·  Drag a hold below up or down to pin it, or right-click it";

#[derive(Default)]
pub struct Graph {
    /// The lane that is drawn large, and that the panel edits.
    pub selected: usize,
    pub selection: Selection,
    /// Whether it has the room of the panels too.
    pub is_tall: bool,
    /// Whether the user has asked for the takes of the selection.
    pub shows_takes: bool,
    /// The preset that the lane was chosen in.
    preset_name: Option<String>,
    viewport: Viewport,
    /// Whether it stopped following the playhead only so that a selection would stay in view.
    is_paused: bool,
    pins: Pins,
    copying: Option<Copying>,
    timeline: Option<Timeline>,
    traces: [Trace; LANES],
}

impl Graph {
    /// Lets go of all that was worked out for an open window.
    pub fn close(&mut self) {
        (self.timeline, self.copying, self.pins) = (None, None, Pins::default());
        self.shows_takes = false;
        self.traces = Default::default();
    }

    pub fn visible_beats(&self, session: &Session) -> Range<f64> {
        self.viewport.beats(session.live.snapshot.beats)
    }

    /// The pass of the selected lane's loop that is being played, if it loops.
    pub fn looped_beats(&self, session: &Session) -> Option<Range<f64>> {
        let (lane, snapshot) = (self.selected, &session.live.snapshot);
        let window = looping::window(session, lane)?;
        let forecast = Forecast::new(&session.modulated, snapshot);
        let (step, length) = (forecast.step(lane, snapshot.beats), window.end - window.start);
        let first = step - (step - window.start).rem_euclid(length);
        Some(forecast.beats(lane, first)..forecast.beats(lane, first + length))
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        session: &mut Session,
        notices: &mut Notices,
        rect: Rect,
    ) -> Option<Request> {
        let (now_seconds, snapshot) = (ui.input(|input| input.time), session.live.snapshot);
        let new = || Timeline::new(&session.modulated, &snapshot, now_seconds);
        let mut timeline = self.timeline.take().unwrap_or_else(new);
        timeline.update(&session.modulated, &snapshot, now_seconds);

        self.follow_preset(session);

        let mut body = rect;
        let mut ruler = body.cut_top(RULER_HEIGHT);
        let corner = ruler.cut_left(HEADER_WIDTH);
        let mut strip = body.cut_top(SELECTION_HEIGHT);
        let scope = strip.cut_left(HEADER_WIDTH).shrink2(vec2(theme::PADDING + 2.0, 0.0));
        let foot = self.selection.beats.is_some().then(|| body.cut_bottom(FOOT_HEIGHT));
        let plots = body.with_min_x(ruler.left());
        if self.selection.beats.is_some() || ui.rect_contains_pointer(plots.union(strip)) {
            timeline.forget_past();
        }
        ui.painter().rect_filled(rect, theme::CARD_RADIUS, theme::CARD);
        ui.painter().rect_filled(plots, 0.0, theme::WELL);
        ui.painter().rect_filled(strip, 0.0, theme::tint(theme::CARD, theme::RAISED, 0.55));
        paint_position(ui, session, corner);
        let scale = self.tools(ui, session, ruler);
        self.navigate(ui, snapshot.beats, scale, plots);

        let axis = self.viewport.axis(snapshot.beats, plots.x_range(), ui.pixels_per_point());
        let grid = Grid { axis, bars: session.bars() };
        grid.paint_lines(&ui.painter_at(plots), plots.y_range());
        grid.paint_labels(&ui.painter_at(scale), scale);
        self.selection.scope(ui, self.selected, scope.translate(vec2(0.0, -2.0)).middle(17.0));
        self.select(ui, snapshot.beats, &grid, strip);

        let rows = self.rows(session, body).map(|(lane, rect)| Row {
            lane,
            plot: rect.with_min_x(plots.left()),
            axis,
            is_selected: lane == self.selected,
            timeline: &timeline,
        });
        for row in &rows {
            row.paint_curve(ui, session, &mut self.traces[row.lane]);
        }
        // Selected bars are being worked on, whether or not they have been played.
        let veil = if self.selection.beats.is_some() { 0.0 } else { PAST_VEIL };
        paint_playhead(ui, plots, axis.x_of(snapshot.beats), veil);
        for row in &rows {
            row.paint_marks(ui, session, &self.traces[row.lane]);
            self.work_row(ui, session, notices, row);
            let head = row.plot.with_min_x(rect.left()).with_max_x(plots.left());
            if header::show(ui, session, row.lane, head, row.is_selected) {
                self.selected = row.lane;
            }
            ui.painter().hline(rect.x_range(), row.plot.top(), (1.0, theme::LINE));
        }
        let is_in = |lane: usize| {
            lane == self.selected || self.selection.has_all_lanes && session.lane(lane).on
        };
        let rows = Vec::from_iter(rows.iter().filter(|row| is_in(row.lane)).map(|row| row.plot));
        let hint = edits::unfit(session.settings(), self.selected).unwrap_or(HINT);
        self.selection.paint(ui, &grid, strip, rows.iter().copied(), hint);
        self.timeline = Some(timeline);

        // The rows are square, and this rounds off the corners that they reach.
        for (width, colour) in [(4.0, theme::BACKDROP), (1.0, theme::LINE)] {
            let kind = if width > 1.0 { StrokeKind::Outside } else { StrokeKind::Inside };
            ui.painter().rect_stroke(rect, theme::CARD_RADIUS, (width, colour), kind);
        }
        let foot = foot?;
        ui.painter().hline(foot.x_range(), foot.top(), (1.0, theme::LINE));
        let foot = foot.shrink2(vec2(theme::PADDING, 0.0)).middle(theme::FIELD_HEIGHT);
        if self.copying.is_some() {
            self.copy(
                ui,
                session,
                notices,
                &grid,
                Places { strip, rows, all: plots.union(strip), foot },
            );
            return None;
        }
        self.actions(ui, session, notices, foot)
    }

    /// Works the strip. While bars are selected the graph stands still, so that they stay in view.
    fn select(&mut self, ui: &Ui, playhead_beats: f64, grid: &Grid, strip: Rect) {
        if let Some(past_end) = self.selection.drag(ui, grid, strip) {
            self.is_paused |= self.viewport.is_following();
            let seconds = ui.input(|input| input.stable_dt).min(0.1);
            let share = (past_end / EDGE_SCROLL_POINTS).clamp(-1.0, 1.0) * seconds;
            self.viewport.scrub(playhead_beats, share.into());
            ui.request_repaint();
        } else if self.selection.beats.is_none() && std::mem::take(&mut self.is_paused) {
            self.viewport.follow();
        }
    }

    /// A preset may leave the selected lane off, and should open on something that is heard.
    fn follow_preset(&mut self, session: &Session) {
        let name = &session.patch().name;
        if self.preset_name.as_ref() != Some(name) {
            self.preset_name = Some(name.clone());
            let mut lanes = std::iter::once(self.selected).chain(0..LANES);
            self.selected = lanes.find(|&lane| session.lane(lane).on).unwrap_or(self.selected);
        }
    }

    fn rows(&self, session: &Session, mut body: Rect) -> [(usize, Rect); LANES] {
        let tall = (THIN_SHARE * body.height()).round().max(THIN_HEIGHT);
        let lanes = &session.settings().lanes;
        let mut heights = lanes.each_ref().map(|lane| if lane.on { tall } else { THIN_HEIGHT });
        heights[self.selected] += body.height() - heights.iter().sum::<f32>();
        std::array::from_fn(|lane| (lane, body.cut_top(heights[lane])))
    }

    /// The buttons at the right of the ruler. Returns what is left of it.
    fn tools(&mut self, ui: &Ui, session: &mut Session, mut ruler: Rect) -> Rect {
        ruler.cut_right(4.0);
        let mut press = |button: Button| {
            let width = button.width(ui.painter()).max(24.0);
            let pressed = button.show(ui, ruler.cut_right(width).middle(20.0));
            ruler.cut_right(4.0);
            pressed
        };
        self.is_tall ^= press(match self.is_tall {
            true => Button::icon(Icon::Up, "Show the panels"),
            false => Button::icon(Icon::Down, "Give the graph the whole window"),
        });
        for (icon, name, factor) in [(Icon::Plus, "Zoom in", 2.0), (Icon::Minus, "Zoom out", 0.5)] {
            if press(Button::icon(icon, name).help("Or scroll over the graph.")) {
                self.viewport.zoom(factor, 0.5);
            }
        }
        if !self.viewport.is_following() {
            let follow = Button::new("Follow").small().lit(true, theme::NEUTRAL);
            if press(follow.help("Go back to the playhead.")) {
                self.viewport.follow();
            }
        }
        let bars = session.bars();
        let switches = (0..LANES).map(|lane| of_lane(lane, "follow_bars"));
        let switches = Vec::from_iter(switches.filter(|switch| switch.applies(session.settings())));
        let is_off_the_beat = |switch: &&Setting| {
            switch.lane.is_some_and(|lane| session.lane(lane).on) && session.get(switch) == 0.0
        };
        if bars.are_irregular() && switches.iter().any(is_off_the_beat) {
            let text =
                format!("Follow the bars of {}/{}", bars.meter().count(), bars.meter().unit());
            let offer = Button::new("Follow the song's bars").text(&text).small();
            let help = "The song is not in plain 4/4. This keeps every lane on its bars and beats.";
            if press(offer.help(help).lit(true, theme::LANE[self.selected])) {
                switches.into_iter().for_each(|switch| session.set(switch, 1.0));
            }
        }
        if looping::window(session, self.selected).is_some() {
            let release = Button::new("Release loop").small();
            if press(release.help("Let this lane run on without repeating.")) {
                session.set(of_lane(self.selected, "loop.steps"), 0.0);
            }
        }
        ruler
    }

    /// Dragging the ruler scrubs; the wheel zooms, and scrubs with Shift.
    fn navigate(&mut self, ui: &Ui, playhead_beats: f64, ruler: Rect, plots: Rect) {
        let response = ui.interact(ruler, Id::unique("ruler"), Sense::CLICK | Sense::DRAG);
        response.widget_info(|| WidgetInfo::labeled(Role::ScrollBar, true, "Ruler"));
        tooltip(&response, "Ruler", "Drag to look earlier or later.", "Double-click to follow.");
        let mut moved_points = response.drag_delta().x;
        if response.on_hover_and_drag_cursor(CursorIcon::ResizeHorizontal).double_clicked() {
            self.viewport.follow();
        }
        if ui.rect_contains_pointer(plots.union(ruler)) {
            let (scroll, pinch, pointer) =
                ui.input(|i| (i.smooth_scroll_delta, i.zoom_delta(), i.pointer.hover_pos()));
            let pivot = pointer.map_or(0.5, |at| (at.x - plots.left()) / plots.width());
            if scroll.x.abs() > scroll.y.abs() {
                moved_points += scroll.x;
            } else {
                let factor = pinch * (scroll.y / SCROLL_POINTS_PER_OCTAVE).exp2();
                self.viewport.zoom(f64::from(factor), f64::from(pivot));
            }
        }
        if moved_points != 0.0 {
            self.viewport.scrub(playhead_beats, f64::from(-moved_points / plots.width()));
        }
    }

    fn work_row(&mut self, ui: &Ui, session: &mut Session, notices: &mut Notices, row: &Row) {
        let id = Id::unique(("plot", row.lane));
        let response = ui.interact(row.plot, id, Sense::CLICK | Sense::DRAG);
        announce(&response, row.lane, &row.axis);
        if !row.is_selected {
            if response.clicked() || response.drag_started_by(PointerButton::Primary) {
                self.selected = row.lane;
            }
        } else if self.copying.is_none() {
            self.pins.show(ui, session, notices, row, &response);
        }
    }
}

fn announce(response: &Response, lane: usize, axis: &Axis) {
    response.widget_info(|| WidgetInfo {
        current_text_value: Some(format!(
            "Beats {:.4} to {:.4}",
            axis.start_beats,
            axis.end_beats()
        )),
        ..WidgetInfo::labeled(Role::Canvas, true, format!("Lane {} graph", lane + 1))
    });
}

fn paint_position(ui: &Ui, session: &Session, corner: Rect) {
    let (painter, snapshot) = (ui.painter(), &session.live.snapshot);
    let room = corner.shrink2(vec2(theme::PADDING + 2.0, 0.0));
    let position = position_text(snapshot.beats, session.bars(), 2);
    let (state, ink) = if snapshot.playing {
        (format!("{} BPM", (snapshot.tempo * 10.0).round() / 10.0), theme::TEXT)
    } else {
        ("Stopped".to_owned(), theme::MUTED)
    };
    Text(&position, Type::Title, ink).left(painter, room);
    Text(&state, Type::Label, theme::FAINT).right(painter, room);
}

fn paint_playhead(ui: &Ui, plots: Rect, x: f32, veil: f32) {
    let painter = ui.painter_at(plots);
    let past = plots.with_max_x(plots.x_range().clamp(x));
    painter.rect_filled(past, 0.0, theme::WELL.gamma_multiply(veil));
    painter.vline(x, plots.y_range(), (1.0, theme::NEUTRAL));
    let tip = pos2(x, plots.top() + 6.0);
    let corners = vec![tip, tip + vec2(-5.0, -6.0), tip + vec2(5.0, -6.0)];
    painter.add(Shape::convex_polygon(corners, theme::NEUTRAL, Stroke::NONE));
}
