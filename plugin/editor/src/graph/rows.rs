//! The graph's four rows: paints each lane's plot and header, and passes the pointer to the tool in
//! use.

use egui::{Id, PointerButton, Rect, Role, Sense, Shape, Stroke, Ui, WidgetInfo, pos2, vec2};
use fermata_dsp::LANES;
use fermata_dsp::settings::Restart;

use super::axis::host_loop;
use super::axis::viewport::Axis;
use super::editing::canvas::Canvas;
use super::editing::pin::Pins;
use super::headers::lane_header;
use super::headers::lights::Lights;
use super::plot::layers;
use super::plot::row::LaneRow;
use super::plot::waveform::PlayedAudio;
use super::sampling::timeline::Timeline;
use super::sampling::trace::Trace;
use crate::notice::Notices;
use crate::session::Session;
use crate::{summary, theme};

/// How much the graph is dimmed to the left of the playhead.
const PAST_VEIL: f32 = 0.45;

/// What the rows keep from frame to frame.
#[derive(Default)]
pub struct Rows {
    /// The tools for drawing a curve.
    pub canvas: Canvas,
    pub waveform: PlayedAudio,
    pins: Pins,
    lights: Lights,
    /// The lanes' sampled curves, for each pass of the host's loop.
    traces: Vec<[Trace; LANES]>,
}

/// What the graph tells its rows for one frame.
pub struct Layout<'a> {
    /// Each lane's row, with its header.
    pub places: [Rect; LANES],
    /// The axis across the whole graph, as if the host did not loop.
    pub whole: Axis,
    /// The same width of the screen, divided into one axis for each pass of the host's loop.
    pub passes: &'a [Axis],
    pub selected: usize,
    pub has_selection: bool,
    /// Whether the user is choosing where a copy goes, so that a click must not draw or pin.
    pub is_copying: bool,
}

impl Rows {
    /// Frees what was cached for an open window, and ends any drag of a hold.
    pub fn close(&mut self) {
        (self.pins, self.waveform, self.traces) = Default::default();
    }

    /// Shows the four rows. Returns the lane that the user has selected in this frame, if any.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        session: &mut Session,
        notices: &mut Notices,
        timeline: &Timeline,
        layout: &Layout,
    ) -> Option<usize> {
        let Layout { places, whole, passes, .. } = *layout;
        let divide = |axis: &Axis| {
            let pieces =
                timeline.forecast.pieces(&session.song, axis.start_beats..axis.end_beats());
            pieces.unwrap_or_default()
        };
        let (in_whole, in_passes) = ([divide(&whole)], Vec::from_iter(passes.iter().map(divide)));
        let rows: [Vec<LaneRow>; LANES] = std::array::from_fn(|lane| {
            // Only a lane that follows the song position jumps back with the host's loop.
            let wraps = session.settings().clock_of(lane).restart == Restart::Timeline;
            let axes = if wraps { passes } else { std::slice::from_ref(&whole) };
            let song_pieces = if wraps { &in_passes[..] } else { &in_whole[..] };
            let row = |(pass, &axis): (usize, &Axis)| LaneRow {
                lane,
                plot: Rect::from_x_y_ranges(axis.x, places[lane].y_range()),
                axis,
                is_first_pass: pass == 0,
                is_selected: lane == layout.selected,
                timeline,
                song_pieces: &song_pieces[pass],
                beats: f64::NEG_INFINITY..f64::INFINITY,
                sample_beats: axis.start_beats,
            };
            Vec::from_iter(axes.iter().enumerate().map(row))
        });
        self.traces.resize_with(passes.len(), Default::default);
        let has_grid = self.has_grid(session, layout);
        let is_plotted = |row: &LaneRow| !(has_grid && row.is_selected);
        let plotted = rows.iter().filter(|row| is_plotted(&row[0]));
        for (pass, row) in plotted.flat_map(|row| row.iter().enumerate()) {
            layers::paint_curve(row, ui, session, &mut self.traces[pass][row.lane]);
        }
        let (now, selected) = (session.live.snapshot.beats, &rows[layout.selected][0]);
        // The past is not dimmed while bars are selected, because the selection may lie in the
        // past. Nor is it dimmed while the song is stopped, because playing may start from
        // anywhere.
        let is_veiled = !layout.has_selection && !session.is_standing;
        let plots = Rect::from_x_y_ranges(whole.x, places[0].top()..=places[LANES - 1].bottom());
        paint_playhead(ui, plots, whole.x_of(now), PAST_VEIL * f32::from(is_veiled));
        let has_sidechain = summary::hears_sidechain(session, selected.lane);
        self.waveform.paint(
            &ui.painter_at(selected.plot),
            &selected.axis,
            selected.plot,
            now,
            has_sidechain,
        );

        let mut chosen = None;
        for (lane, (row, place)) in rows.iter().zip(places).enumerate() {
            let plot = place.with_min_x(whole.x.min);
            if is_plotted(&row[0]) {
                for (pass, part) in row.iter().enumerate() {
                    layers::paint_marks(part, ui, session, &self.traces[pass][lane]);
                }
                layers::paint_caption(&row[0], ui, session, plot);
            }
            let is_pressed = self.work_row(ui, session, notices, row, layout, plot);
            let head = place.with_max_x(whole.x.min);
            let (lights, is_selected) = (&mut self.lights, row[0].is_selected);
            let from_header =
                lane_header::show(ui, session, notices, lights, lane, head, is_selected);
            chosen = from_header.or(is_pressed.then_some(lane)).or(chosen);
            ui.painter().hline(place.x_range(), place.top(), (1.0, theme::LINE));
        }
        chosen
    }

    /// Whether the selected lane shows its step grid. Selected bars are bars of the song, so they
    /// bring the plot back.
    fn has_grid(&self, session: &Session, layout: &Layout) -> bool {
        self.canvas.has_grid(session, layout.selected)
            && !layout.has_selection
            && !summary::only_listens(session, layout.selected)
    }

    /// Handles the pointer in one lane's plot, and returns whether the plot was clicked or dragged.
    fn work_row(
        &mut self,
        ui: &Ui,
        session: &mut Session,
        notices: &mut Notices,
        parts: &[LaneRow],
        layout: &Layout,
        plot: Rect,
    ) -> bool {
        let hand = ui.input(|input| input.pointer.press_origin().or(input.pointer.hover_pos()));
        let axes = Vec::from_iter(parts.iter().map(|part| part.axis));
        let row =
            &parts[hand.filter(|at| plot.contains(*at)).map_or(0, |at| host_loop::at(&axes, at.x))];
        let response =
            ui.interact(plot, Id::unique(("plot", row.lane)), Sense::CLICK | Sense::DRAG);
        response.widget_info(|| WidgetInfo {
            current_text_value: Some(format!(
                "Beats {:.4} to {:.4}",
                layout.whole.start_beats,
                layout.whole.end_beats()
            )),
            ..WidgetInfo::labeled(Role::Canvas, true, format!("Lane {} graph", row.lane + 1))
        });
        let is_pressed = response.clicked() || response.drag_started_by(PointerButton::Primary);
        if !row.is_selected || layout.is_copying || summary::only_listens(session, row.lane) {
            return is_pressed;
        }
        if self.has_grid(session, layout) {
            self.canvas.show_grid(
                ui,
                session,
                &row.piece_at(session, session.live.snapshot.beats),
                &response,
            );
            return is_pressed;
        }
        let at = hand.filter(|at| plot.contains(*at));
        let beats = at.map_or(session.live.snapshot.beats, |at| row.axis.beats_at(at.x));
        let row = &row.piece_at(session, beats);
        if self.canvas.draws(session, row.lane) {
            self.canvas.show(ui, session, notices, row, &response);
        } else {
            self.pins.show(ui, session, notices, row, &response);
        }
        is_pressed
    }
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
