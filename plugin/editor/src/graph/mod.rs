//! The graph: four lanes around the playhead, the past to its left and the future to its right.
//!
//! This file lays the graph out and runs its parts in order, and `rows` does the same for the four
//! lanes. `overview` is the strip that shows the whole song. Each folder imports only from those above it in this table.
//!
//! | Folder | Job |
//! |---|---|
//! | `axis` | Where a beat or a step falls on the screen; zoom, scrolling and the ruler |
//! | `sampling` | The lanes' values, past and future, cached for each column of the screen |
//! | `plot` | Painting a lane's curve and the marks on it |
//! | `editing` | Selecting bars and acting on them, pinning a hold, and drawing a curve |
//! | `arranging` | The stretches in which scenes play, and the buttons that open and place scenes |
//! | `headers` | The toolbar, and each lane's name, switch and lights |
//! | `transport` | The standalone's Play button, tempo, seeking and menu of sounds |

mod arranging;
mod axis;
mod editing;
mod headers;
mod overview;
mod plot;
mod rows;
mod sampling;
mod transport;

use std::ops::Range;

use egui::{Rangef, Rect, StrokeKind, Ui, vec2};
use fermata_dsp::{Forecast, LANES};

use self::arranging::strip::Strip;
use self::arranging::{chooser, placing};
use self::axis::ruler::BarGrid;
use self::axis::viewport::{Axis, Viewport};
use self::axis::{aiming, host_loop};
use self::editing::action_bar::{self, Asked};
use self::editing::copying::{Copying, Places, Progress};
use self::editing::selection::Selection;
use self::editing::{canvas, clips};
use self::headers::toolbar;
use self::overview::Overview;
pub use self::plot::curve::fill_under;
use self::plot::row::curve_y;
use self::rows::{Layout, Rows};
use self::sampling::timeline::Timeline;
use self::transport::Transport;
use crate::edits;
use crate::notice::Notices;
use crate::request::Request;
use crate::session::Session;
use crate::widgets::Cut;
use crate::{song, theme};

pub const HEADER_WIDTH: f32 = 160.0;
const RULER_HEIGHT: f32 = 26.0;
const SELECTION_HEIGHT: f32 = 20.0;
const ARRANGEMENT_HEIGHT: f32 = 22.0;
pub const FOOT_HEIGHT: f32 = 30.0;
/// Dragging a selection this far past the graph's edge scrolls at full speed, which is one graph
/// width a second.
const EDGE_SCROLL_POINTS: f32 = 30.0;
/// The least height of a lane that is not selected.
const THIN_HEIGHT: f32 = 20.0;
/// A lane that is on but not selected gets this share of the four rows' total height, or
/// `THIN_HEIGHT` if that is more.
const THIN_SHARE: f32 = 0.11;

const HINT: &str = "Drag here to select bars. You can then edit them, or drag them into your DAW";

/// Where the selected bars of the selected lane are on the screen.
pub struct SelectedPlot {
    /// From the start of the bars to their end, even if those are out of view.
    pub x: Rangef,
    /// From the top of the curve's range to the bottom.
    pub y: Rangef,
    /// The part of the lane's row in which the bars can be seen.
    pub area: Rect,
}

#[derive(Default)]
pub struct Graph {
    /// The lane that is drawn large, and that the panel edits.
    pub selected: usize,
    pub selection: Selection,
    /// Whether the panels are hidden, so that the graph fills the window.
    pub is_tall: bool,
    /// Whether the user has asked for the takes of the selection.
    pub shows_takes: bool,
    /// Where the selection was drawn in this frame, if it is in view.
    pub selected_plot: Option<SelectedPlot>,
    pub transport: Transport,
    /// The preset's name in the last frame, for noticing that another has been loaded.
    preset_name: Option<String>,
    viewport: Viewport,
    /// Whether the graph has paused its own scrolling, to stay still while the user selects or
    /// draws. After such a pause, the graph follows the playhead again by itself. It does not do so
    /// if the user scrolled away from the playhead before the pause.
    is_paused: bool,
    arrangement: Strip,
    overview: Overview,
    rows: Rows,
    copying: Option<Copying>,
    timeline: Option<Timeline>,
}

impl Graph {
    /// Frees the caches and ends any unfinished action, when the window closes.
    pub fn close(&mut self) {
        (self.timeline, self.copying, self.shows_takes) = (None, None, false);
        self.arrangement = Strip::default();
        self.viewport.let_go();
        self.rows.close();
    }

    pub fn visible_beats(&self, session: &Session) -> Range<f64> {
        self.viewport.beats(session.live.snapshot.beats)
    }

    /// The beats of the pass that the playhead is in, if the selected lane has a repeat or a loop.
    pub fn looped_beats(&self, session: &Session) -> Option<Range<f64>> {
        let (lane, snapshot) = (self.selected, &session.live.snapshot);
        let forecast = Forecast::new(&session.modulated, snapshot);
        let looped = forecast.pattern(lane).repeated_steps().or(session.looped_steps(lane))?;
        let (step, length) = (forecast.step(lane, snapshot.beats), looped.end - looped.start);
        let first = step - (step - looped.start).rem_euclid(length);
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
        let new = || Timeline::new(&session.song, &snapshot, now_seconds);
        let mut timeline = self.timeline.take().unwrap_or_else(new);
        timeline.update(&session.song, &snapshot, now_seconds);
        self.rows.waveform.follow(session);
        self.follow_preset(session);

        let mut body = rect;
        let mut ruler = body.cut_top(RULER_HEIGHT);
        let corner = ruler.cut_left(HEADER_WIDTH);
        let mut strip = body.cut_top(SELECTION_HEIGHT);
        let scope = strip.cut_left(HEADER_WIDTH).shrink2(vec2(theme::PADDING, 0.0));
        let has_scenes = chooser::is_needed(session);
        let mut stretches = body.cut_top(if has_scenes { ARRANGEMENT_HEIGHT } else { 0.0 });
        let numbers = stretches.cut_left(HEADER_WIDTH).shrink2(vec2(theme::PADDING - 1.0, 2.0));
        let has_foot = self.selection.beats.is_some() || canvas::is_drawn(session, self.selected);
        let foot = has_foot.then(|| body.cut_bottom(FOOT_HEIGHT));
        let overview = body.cut_bottom(overview::HEIGHT).split_left_right_at_x(ruler.left());
        let plots = body.with_min_x(ruler.left());
        if self.selection.beats.is_some() || ui.rect_contains_pointer(plots.union(strip)) {
            timeline.forget_past();
        }
        theme::fill_around(ui.painter(), rect, plots, theme::CARD);
        self.overview.show(ui, session, &timeline.forecast, &mut self.viewport, overview);
        ui.painter().rect_filled(plots, 0.0, theme::WELL);
        ui.painter().rect_filled(strip, 0.0, theme::tint(theme::CARD, theme::RAISED, 0.55));
        let playback = session.playback();
        match playback.as_deref() {
            Some(playback) => {
                self.transport.corner(ui, session, playback, notices, &mut self.viewport, corner);
            }
            None => toolbar::paint_position(ui, session, corner),
        }
        let mut scale = toolbar::buttons(
            ui,
            session,
            &mut self.viewport,
            &mut self.is_tall,
            self.selected,
            ruler,
        );
        let clip =
            self.selection.beats.is_some().then(|| {
                clips::show(ui, session, notices, &self.selection, self.selected, &mut scale)
            });
        aiming::steady(ui, &mut self.viewport, snapshot.beats, plots.union(strip));
        if let Some(playback) = playback.as_deref() {
            self.transport.input(ui, session, playback, &mut scale);
        }
        let on_ruler = toolbar::navigate(ui, &mut self.viewport, snapshot.beats, scale, plots);

        let places = self.row_places(session, body);
        let selected = places[self.selected].with_min_x(plots.left());
        let (axis, passes) = self.lay_out(ui, session, strip.union(stretches), selected);
        for &axis in &passes {
            let grid = BarGrid { axis, bars: session.bars() };
            let within = |area: Rect| area.intersect(Rect::from_x_y_ranges(axis.x, area.y_range()));
            grid.paint_lines(&ui.painter_at(within(plots)), plots.y_range());
            grid.paint_labels(&ui.painter_at(within(scale)), within(scale));
            // The buttons for a selection hide part of the ruler, so its numbers go under them.
            if self.selection.beats.is_some() {
                let under_buttons = within(strip.with_min_x(scale.right()));
                grid.paint_labels(&ui.painter_at(under_buttons), under_buttons);
            }
        }
        let grid = BarGrid { axis, bars: session.bars() };
        if let Some(playback) = playback.as_deref() {
            transport::seek(&on_ruler, playback, &grid);
        }
        self.select(ui, snapshot.beats, &grid, strip);
        if has_scenes {
            ui.painter().rect_filled(stretches, 0.0, theme::WELL);
            self.arrangement.show(ui, session, notices, &grid, &passes, stretches);
            chooser::numbers(ui, session, numbers);
        }
        let layout = Layout {
            places,
            whole: axis,
            passes: &passes,
            selected: self.selected,
            has_selection: self.selection.beats.is_some(),
            is_copying: self.copying.is_some(),
        };
        if let Some(lane) = self.rows.show(ui, session, notices, &timeline, &layout)
            && lane != self.selected
        {
            self.selected = lane;
            self.rows.canvas.forget_tool();
        }
        self.timeline = Some(timeline);
        if let Some(cycle) = &snapshot.cycle {
            host_loop::paint(ui, &passes, cycle, plots.union(ruler));
        }

        let is_in = |lane: usize| {
            lane == self.selected || self.selection.has_all_lanes && session.lane(lane).on
        };
        let rows = (0..LANES).filter(|&lane| is_in(lane));
        let rows = Vec::from_iter(rows.map(|lane| places[lane].with_min_x(plots.left())));
        let hint = edits::unfit(session.settings(), self.selected).unwrap_or(HINT);
        self.selection.paint(ui, &grid, strip, rows.iter().copied(), hint);
        self.selected_plot = self.selection.beats.as_ref().and_then(|beats| {
            let x = Rangef::new(axis.x_of(beats.start), axis.x_of(beats.end));
            let area = selected.intersect(Rect::from_x_y_ranges(x, selected.y_range()));
            area.is_positive().then(|| SelectedPlot { x, y: curve_y(selected, true), area })
        });
        let mut scope = scope.translate(vec2(0.0, -2.0)).middle(17.0);
        if self.selection.beats.is_some() {
            self.selection.scope(ui, self.selected, scope);
        } else {
            chooser::new_scene(ui, session, notices, scope.cut_left(scope.width() / 2.0));
        }
        // The rows have square corners, so paint a rounded frame over them to give the graph a
        // card's round corners.
        for (width, colour) in [(4.0, theme::BACKDROP), (1.0, theme::LINE)] {
            let kind = if width > 1.0 { StrokeKind::Outside } else { StrokeKind::Inside };
            ui.painter().rect_stroke(rect, theme::CARD_RADIUS, (width, colour), kind);
        }

        let foot = foot?;
        ui.painter().hline(foot.x_range(), foot.top(), (1.0, theme::LINE));
        let foot = foot.shrink2(vec2(theme::PADDING, 0.0)).middle(theme::FIELD_HEIGHT);
        if self.copying.is_some() {
            let places = Places { grid: &grid, strip, rows, all: plots.union(strip), foot };
            self.copy(ui, session, notices, places);
        } else if let Some(beats) = self.selection.beats.clone() {
            let asked = self.act_on_selection(ui, session, notices, &beats, foot);
            return clip.flatten().map(|format| Request::Drag(format, beats)).or(asked);
        } else {
            let (viewport, lane) = (&mut self.viewport, self.selected);
            self.rows.canvas.show_tools(ui, session, notices, viewport, lane, foot);
        }
        None
    }

    /// Shows the buttons that act on the selected `beats`. They change the song, and not the scene
    /// that may be open.
    fn act_on_selection(
        &mut self,
        ui: &Ui,
        session: &mut Session,
        notices: &mut Notices,
        beats: &Range<f64>,
        foot: Rect,
    ) -> Option<Request> {
        let (selection, selected) = (&mut self.selection, self.selected);
        let (asked, rest) = session.on_knobs(|session| {
            action_bar::show(ui, session, notices, selection, selected, self.shows_takes, foot)
        });
        let is_in = |&lane: &usize| {
            (lane == selected || selection.has_all_lanes) && song::is_ever_on(session.knobs(), lane)
        };
        let lanes = Vec::from_iter((0..LANES).filter(is_in));
        placing::show(ui, session, notices, &lanes, beats, rest);
        match asked? {
            Asked::ToggleTakes => self.shows_takes = !self.shows_takes,
            Asked::CopyTo => self.copying = Some(Copying::default()),
            Asked::Export => return Some(Request::Export),
        }
        None
    }

    /// Runs one frame of Copy to. A finished copy becomes the selection, and is scrolled into view.
    fn copy(&mut self, ui: &mut Ui, session: &mut Session, notices: &mut Notices, places: Places) {
        let (Some(mut copying), Some(beats)) = (self.copying.take(), &self.selection.beats) else {
            return;
        };
        let lanes = self.selection.lanes(session, self.selected);
        match copying.show(ui, session, notices, &lanes, beats, places) {
            Progress::Choosing => self.copying = Some(copying),
            Progress::Abandoned => {}
            Progress::Copied(copy) => {
                self.viewport.reveal(session.live.snapshot.beats, copy.start);
                self.selection.beats = Some(copy);
            }
        }
    }

    /// Returns this frame's axis, and the same axis divided among the passes of the host's loop. It
    /// is divided only while the graph follows the playhead.
    ///
    /// The graph stops scrolling while bars are selected, or while the pointer is over the selected
    /// lane and a drawing tool is in use there.
    fn lay_out(
        &mut self,
        ui: &Ui,
        session: &Session,
        strip: Rect,
        selected: Rect,
    ) -> (Axis, Vec<Axis>) {
        let snapshot = &session.live.snapshot;
        let axis = |viewport: &Viewport| {
            viewport.axis(snapshot.beats, strip.x_range(), ui.pixels_per_point())
        };
        let hand = ui.input(|input| input.pointer.press_origin().or(input.pointer.hover_pos()));
        let is_on_canvas = hand.is_some_and(|at| selected.contains(at))
            && self.rows.canvas.draws(session, self.selected);
        if is_on_canvas || Selection::is_pressed(ui, strip) {
            if let Some(at) = hand.filter(|_| self.viewport.is_following()) {
                let passes = host_loop::split(axis(&self.viewport), snapshot.cycle);
                self.viewport.stand_on(&passes[host_loop::at(&passes, at.x)], strip.left());
                self.is_paused = true;
            }
        } else if self.selection.beats.is_none()
            && !hand.is_some_and(|at| strip.contains(at))
            && std::mem::take(&mut self.is_paused)
        {
            self.viewport.follow();
        }
        let whole = axis(&self.viewport);
        (whole, host_loop::split(whole, snapshot.cycle.filter(|_| self.viewport.is_following())))
    }

    /// Handles the pointer in the selection strip, and scrolls the graph when a drag goes past
    /// either end.
    fn select(&mut self, ui: &Ui, playhead_beats: f64, grid: &BarGrid, strip: Rect) {
        if let Some(past_end) = self.selection.drag(ui, grid, strip) {
            let seconds = ui.input(|input| input.stable_dt).min(0.1);
            let share = (past_end / EDGE_SCROLL_POINTS).clamp(-1.0, 1.0) * seconds;
            self.viewport.scrub(playhead_beats, share.into());
            ui.request_repaint();
        }
    }

    /// When the patch's name changes, as it does when a preset is loaded, and the selected lane is
    /// off, selects the first lane that is on.
    fn follow_preset(&mut self, session: &Session) {
        let name = &session.patch().name;
        if self.preset_name.as_ref() != Some(name) {
            self.preset_name = Some(name.clone());
            self.rows.canvas.forget_tool();
            let mut lanes = std::iter::once(self.selected).chain(0..LANES);
            self.selected = lanes.find(|&lane| session.lane(lane).on).unwrap_or(self.selected);
        }
    }

    fn row_places(&self, session: &Session, mut body: Rect) -> [Rect; LANES] {
        let tall = (THIN_SHARE * body.height()).round().max(THIN_HEIGHT);
        let height =
            |lane| if song::is_ever_on(session.knobs(), lane) { tall } else { THIN_HEIGHT };
        let mut heights: [f32; LANES] = std::array::from_fn(height);
        heights[self.selected] += body.height() - heights.iter().sum::<f32>();
        heights.map(|height| body.cut_top(height))
    }
}
