//! The thin strip under the lanes that shows the whole song, with its scenes and edits. A click or a
//! drag in it moves the graph.
//!
//! A host does not tell a plugin how long the song is. So the strip reaches as far as the last edit
//! or stretch, and as far as the song has been played.

use std::ops::Range;

use egui::{CursorIcon, Id, Rangef, Rect, Role, Sense, StrokeKind, Ui, WidgetInfo, vec2};
use fermata_dsp::LANES;

use super::arranging::blocks;
use super::axis::viewport::{Axis, Viewport};
use crate::positions::describe;
use crate::session::Session;
use crate::song::Song;
use crate::theme::{self, Type};
use crate::widgets::{Cut, Text, help};

pub const HEIGHT: f32 = 14.0;
/// The strip's length is a multiple of this many bars.
const ROUND_BARS: f64 = 32.0;
/// An edit or a stretch that ends later than this is taken to have no end.
const FURTHEST_BARS: f64 = 4096.0;
/// Marks, and the frame around what the graph shows, are at least this wide.
const MIN_WIDTH: f32 = 3.0;

#[derive(Default)]
pub struct Overview {
    /// The furthest that the song has been played.
    played_beats: f64,
    /// Where the strip ends. It stays the same during a drag.
    end_beats: f64,
}

impl Overview {
    /// Shows the strip in `rect`, and its caption in `head`.
    pub fn show(
        &mut self,
        ui: &Ui,
        session: &Session,
        song: &Song,
        viewport: &mut Viewport,
        (head, rect): (Rect, Rect),
    ) {
        let (now, bars) = (session.live.snapshot.beats, session.bars());
        let head = head.shrink2(vec2(theme::PADDING, 0.0));
        let response = ui.interact(rect, Id::unique("overview"), Sense::CLICK | Sense::DRAG);
        let edits = edits(session, song);
        self.played_beats = self.played_beats.max(now);
        if !response.is_pointer_button_down_on() || self.end_beats == 0.0 {
            self.end_beats = self.song_end(session, &edits, viewport.beats(now).start);
        }
        let start_beats = bars.start_beats(0.0);
        let whole = describe(&(start_beats..self.end_beats), bars);
        response.widget_info(|| WidgetInfo {
            current_text_value: Some(whole.clone()),
            ..WidgetInfo::labeled(Role::ScrollBar, true, "Whole song")
        });
        let about = "Shows where the scenes and the edits are. Click or drag to see that part in the graph.";
        help(&response, "Whole song", about, "");

        let beats_per_point = (self.end_beats - start_beats) / f64::from(rect.width());
        let axis = Axis { x: rect.x_range(), start_beats, beats_per_point };
        if let Some(at) = response.interact_pointer_pos() {
            viewport.centre_on(axis.beats_at(axis.x.clamp(at.x)));
            ui.request_repaint();
        }
        response.on_hover_cursor(CursorIcon::PointingHand);
        Text::new("Song", Type::Caption, theme::FAINT).left(ui.painter(), head);
        Text::new(&whole, Type::Caption, theme::FAINT).right(ui.painter(), head);
        paint(ui, session, &edits, axis, viewport.beats(now), rect);
    }

    fn song_end(&self, session: &Session, edits: &[(usize, Range<f64>)], shown_beats: f64) -> f64 {
        let bars = session.bars();
        let stretches = session.knobs().scenes.stretches();
        let ends = stretches.flat_map(|stretch| [stretch.from, stretch.to, stretch.until]);
        let ends = ends.chain(edits.iter().flat_map(|(_, beats)| [beats.start, beats.end]));
        let ends = ends.chain(session.live.snapshot.cycle.map(|cycle| cycle.end_beats));
        let ends = ends.map(|beats| bars.bar_at(beats)).filter(|&bar| bar <= FURTHEST_BARS);
        let last = ends.fold(bars.bar_at(self.played_beats.max(shown_beats)).max(1.0), f64::max);
        bars.start_beats((last / ROUND_BARS).ceil() * ROUND_BARS)
    }
}

/// The lane and the beats of each edit that can be heard.
fn edits(session: &Session, song: &Song) -> Vec<(usize, Range<f64>)> {
    let forecast = song.piece(session.live.snapshot.beats);
    let of_lane = |lane: usize| {
        let grid = forecast.pattern(lane).grid();
        let beats = move |time: f64| forecast.beats(lane, grid.first_step(time));
        let edits = session.knobs().edits.audible(lane);
        edits.map(move |(edit, _)| (lane, beats(edit.from)..beats(edit.to)))
    };
    (0..LANES).flat_map(of_lane).collect()
}

fn paint(
    ui: &Ui,
    session: &Session,
    edits: &[(usize, Range<f64>)],
    axis: Axis,
    shown: Range<f64>,
    rect: Rect,
) {
    let painter = ui.painter_at(rect);
    let across = |beats: &Range<f64>| {
        let left = axis.x_of(beats.start).max(rect.left());
        Rangef::new(left, axis.x_of(beats.end).max(left + MIN_WIDTH).min(rect.right()))
    };
    let frame = Rect::from_x_y_ranges(across(&shown), rect.y_range().shrink(1.0));
    painter.rect_filled(frame, 2.0, theme::RAISED);

    let mut lanes = rect.shrink2(vec2(0.0, 2.0));
    let scenes = lanes.cut_top(4.0).y_range();
    for block in blocks::lay_out(&session.knobs().scenes, axis, scenes) {
        painter.rect_filled(block.rect.shrink2(vec2(0.5, 0.0)), 0.0, theme::SCENE);
    }
    let height = lanes.height() / LANES as f32;
    for (lane, beats) in edits {
        let top = lanes.top() + *lane as f32 * height;
        let mark = Rect::from_x_y_ranges(across(beats), top..=top + height);
        painter.rect_filled(mark, 0.0, theme::LANE[*lane]);
    }
    painter.rect_stroke(frame, 2.0, (1.0, theme::FAINT), StrokeKind::Inside);
    painter.vline(axis.x_of(session.live.snapshot.beats), rect.y_range(), (1.0, theme::TEXT));
}
