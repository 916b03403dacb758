//! The four rows of the graph, in the order that they are painted and worked.

use egui::{Id, PointerButton, Rect, Role, Sense, Shape, Stroke, Ui, WidgetInfo, pos2, vec2};
use fermata_dsp::LANES;
use fermata_dsp::settings::Restart;

use super::row::Row;
use super::timeline::Timeline;
use super::viewport::Axis;
use super::{Graph, header, passes};
use crate::notice::Notices;
use crate::session::Session;
use crate::widgets::help;
use crate::{summary, theme};

/// How much of the past's brightness is taken away.
const PAST_VEIL: f32 = 0.45;

impl Graph {
    pub(super) fn show_rows(
        &mut self,
        ui: &mut Ui,
        session: &mut Session,
        notices: &mut Notices,
        timeline: &Timeline,
        (whole, passes): (Axis, &[Axis]),
        places: &[(usize, Rect); LANES],
    ) {
        let rows = places.map(|(lane, place)| {
            // A lane that is off the timeline runs on through the loop's end.
            let wraps = session.settings().clock_of(lane).restart == Restart::Timeline;
            let axes = if wraps { passes } else { std::slice::from_ref(&whole) };
            let row = |(pass, &axis): (usize, &Axis)| Row {
                lane,
                plot: Rect::from_x_y_ranges(axis.x, place.y_range()),
                axis,
                is_first_pass: pass == 0,
                is_selected: lane == self.selected,
                timeline,
            };
            Vec::from_iter(axes.iter().enumerate().map(row))
        });
        self.traces.resize_with(passes.len(), Default::default);
        for (pass, row) in rows.iter().flat_map(|row| row.iter().enumerate()) {
            row.paint_curve(ui, session, &mut self.traces[pass][row.lane]);
        }
        let (now, selected) = (session.live.snapshot.beats, &rows[self.selected][0]);
        // Selected bars are being worked on, and a stopped song is about to be played from anywhere.
        let is_veiled = self.selection.beats.is_none() && !session.is_standing;
        let plots =
            Rect::from_x_y_ranges(whole.x, places[0].1.top()..=places[LANES - 1].1.bottom());
        paint_playhead(ui, plots, whole.x_of(now), PAST_VEIL * f32::from(is_veiled));
        let has_sidechain = summary::hears_sidechain(session, selected.lane);
        self.waveform.paint(
            &ui.painter_at(selected.plot),
            &selected.axis,
            selected.plot,
            now,
            has_sidechain,
        );

        for (row, &(lane, place)) in rows.iter().zip(places) {
            let plot = place.with_min_x(whole.x.min);
            for (pass, part) in row.iter().enumerate() {
                part.paint_marks(ui, session, &self.traces[pass][lane]);
            }
            row[0].paint_caption(ui, session, plot);
            self.work_row(ui, session, notices, row, (whole, plot));
            let head = place.with_max_x(whole.x.min);
            if header::show(ui, session, &mut self.lights, lane, head, row[0].is_selected) {
                self.selected = lane;
            }
            ui.painter().hline(place.x_range(), place.top(), (1.0, theme::LINE));
        }
    }

    fn work_row(
        &mut self,
        ui: &Ui,
        session: &mut Session,
        notices: &mut Notices,
        parts: &[Row],
        (whole, plot): (Axis, Rect),
    ) {
        let hand = ui.input(|input| input.pointer.press_origin().or(input.pointer.hover_pos()));
        let axes = Vec::from_iter(parts.iter().map(|part| part.axis));
        let row =
            &parts[hand.filter(|at| plot.contains(*at)).map_or(0, |at| passes::at(&axes, at.x))];
        let response =
            ui.interact(plot, Id::unique(("plot", row.lane)), Sense::CLICK | Sense::DRAG);
        response.widget_info(|| WidgetInfo {
            current_text_value: Some(format!(
                "Beats {:.4} to {:.4}",
                whole.start_beats,
                whole.end_beats()
            )),
            ..WidgetInfo::labeled(Role::Canvas, true, format!("Lane {} graph", row.lane + 1))
        });
        if response.clicked() || response.drag_started_by(PointerButton::Primary) {
            self.selected = row.lane;
        }
        if !row.is_selected || self.copying.is_some() || summary::only_listens(session, row.lane) {
            return;
        }
        if self.canvas.draws(session, row.lane) {
            help(&response, "Draw", self.canvas.hint(), "Every cycle changes alike.");
            self.canvas.show(ui, session, notices, row, &response);
        } else {
            self.pins.show(ui, session, notices, row, &response);
        }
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
