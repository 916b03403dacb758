//! Paints one lane's row: its curve, the marks over the curve, and its caption.

use egui::{Color32, Painter, Rangef, Rect, Stroke, Ui, pos2, vec2};
use fermata_dsp::settings::Rule;

use super::curve::CurveStyle;
use super::row::{LaneRow, TITLE_HEIGHT};
use super::{edit_marks, loop_marks, mutes, notes, readings, time_actions};
use crate::graph::sampling::trace::{Detail, Trace, is_dense};
use crate::heavy;
use crate::session::Session;
use crate::song;
use crate::summary;
use crate::theme::{self, Type};
use crate::widgets::{Cut, Text};

/// How many steps to search in each direction for the ends of the hold that is playing. The hold is
/// marked only while single steps are visible, and the graph then seldom shows this many.
const HOLD_REACH_STEPS: u32 = 2048;
const HATCH_SPACING: f32 = 12.0;

/// Paints the layers that are dimmed in the past: the level lines, the hatching and the curve.
pub fn paint_curve(row: &LaneRow, ui: &Ui, session: &Session, trace: &mut Trace) {
    let painter = ui.painter_at(row.plot);
    let has_rule = session.mixed_lanes(row.lane).any(|lane| session.lane(lane).rule != Rule::None);
    let pieces = row.pieces(session);
    let fastest = pieces.iter().chain([row]).map(|piece| steps_per_beat(piece, session));
    let mut detail = Detail::new(&row.axis, fastest.fold(0.0, f64::max), row.is_selected, has_rule);
    let curve = row.curve(session);
    (detail.is_to_come, detail.notes) = (!row.is_first_pass, curve.notes);
    if !trace.update(row.timeline, row.lane, &row.axis, detail) {
        ui.request_repaint();
    }
    if row.is_selected {
        readings::paint_lines(&painter, session, row, &curve);
    }
    let playhead = row.axis.x.clamp(row.axis.x_of(session.live.snapshot.beats));
    let future = if row.is_first_pass { row.plot.with_min_x(playhead) } else { row.plot };
    let is_on = song::is_ever_on(session.knobs(), row.lane);
    if is_on && summary::uncertainty(session, row.lane).is_some() {
        hatch(&painter, future, curve.colour);
    } else {
        // A scene may make the lane follow the audio in only a part of the song.
        for piece in pieces.iter().filter(|piece| is_on && piece.settings().react.amount > 0.0) {
            hatch(&painter, future.intersect(piece.area()), curve.colour);
        }
    }
    if !summary::only_listens(session, row.lane) {
        curve.paint(&painter, trace);
    }
}

/// Paints the layers that are never dimmed: notes, time actions, edits, the loop, the scale and the
/// current value.
pub fn paint_marks(row: &LaneRow, ui: &Ui, session: &Session, trace: &Trace) {
    let (painter, curve) = (ui.painter_at(row.plot), row.curve(session));
    let has_pattern = row.is_selected && !summary::only_listens(session, row.lane);
    let pieces = row.pieces(session);
    for piece in &pieces {
        let painter = painter.with_clip_rect(piece.area());
        if has_pattern && !is_dense(&row.axis, steps_per_beat(piece, session)) {
            notes::paint(&painter, piece, &curve);
        }
        time_actions::paint(&painter, piece);
        edit_marks::paint(&painter, session, piece, &curve);
        paint_loop(piece, &painter, session, &curve);
    }
    if pieces.is_empty() {
        edit_marks::paint(&painter, session, row, &curve);
    }
    mutes::paint(ui, &painter, session, row);
    if row.is_selected && row.is_first_pass {
        readings::paint_readings(&painter, session, row, &curve);
    }
    if let Some(value) = session.output(row.lane).filter(|_| row.is_first_pass) {
        let snapshot = &session.live.snapshot;
        if has_pattern && !trace.is_dense() {
            let piece = row.piece_at(session, snapshot.beats);
            paint_hold(&piece, &painter.with_clip_rect(piece.area()), &curve, snapshot.beats);
        }
        let y = if session.modulated.lanes[row.lane].react.amount > 0.0 {
            curve.paint_heard(&painter, row.timeline, row.lane);
            curve.y_of(value)
        } else {
            row.y_at(session, snapshot.beats, value.into())
        };
        let now = pos2(row.axis.x_of(snapshot.beats), y);
        if row.is_selected {
            painter.circle_filled(now, 9.0, curve.colour.gamma_multiply(0.25));
        }
        let radius = if row.is_selected { 4.5 } else { 3.0 };
        painter.circle(now, radius, theme::TEXT, Stroke::new(1.0, theme::WELL));
    }
}

/// Marks each pass of the selected lane's repeat or loop.
fn paint_loop(row: &LaneRow, painter: &Painter, session: &Session, curve: &CurveStyle) {
    let looping = row.settings().looping;
    let (start, steps) = (i64::from(looping.start), i64::from(looping.steps));
    let looped = (steps > 0).then_some(start..start + steps);
    let repeated = row.forecast().pattern(row.lane).repeated_steps();
    if let Some(window) = repeated.or(looped).filter(|_| row.is_selected) {
        // The brackets go under the edits' labels, if there are any.
        let has_labels = session.settings().edits.of_lane(row.lane).len() > 0;
        let top = row.plot.top() + if has_labels { edit_marks::LABEL_HEIGHT } else { 0.0 };
        loop_marks::paint(painter, row.area().with_min_y(top), &row.steps(), window, curve.colour);
    }
}

/// The most steps per beat of this lane and of the lanes that are mixed into it, in one piece of
/// the row.
fn steps_per_beat(piece: &LaneRow, session: &Session) -> f64 {
    let rate = |lane| piece.forecast().steps_per_beat(lane);
    session.mixed_lanes(piece.lane).map(rate).fold(0.0, f64::max)
}

/// Shades the hold that is being played, and paints a progress bar under it.
fn paint_hold(row: &LaneRow, painter: &Painter, curve: &CurveStyle, playhead_beats: f64) {
    let steps = row.steps();
    let pattern = steps.forecast.pattern(row.lane);
    // Paint nothing if the lane flows here, or if it plays the time effect. In that lane, the marks
    // of the time actions are where the progress bar would be.
    let step = steps.forecast.step(row.lane, playhead_beats);
    if !pattern.is_stepped_at(step) || pattern.action(0).is_some() {
        return;
    }
    let hold = pattern.hold_within(step, HOLD_REACH_STEPS);
    let x = Rangef::new(steps.x_of(hold.start), steps.x_of(hold.end));
    let area = Rect::from_x_y_ranges(x, row.plot.y_range());
    painter.rect_filled(area, 0.0, curve.colour.gamma_multiply(0.06));
    let track = Rect::from_x_y_ranges(x, curve.y.max + 3.0..=curve.y.max + 7.0);
    painter.rect_filled(track, 1.0, theme::tint(theme::WELL, curve.colour, 0.3));
    painter.rect_filled(track.with_max_x(row.axis.x_of(playhead_beats)), 1.0, curve.colour);
}

/// Paints a caption that says what the lane drives, that it is off or too heavy to play live, or why
/// its future is uncertain. `whole` is the lane's plot across all passes.
pub fn paint_caption(row: &LaneRow, ui: &Ui, session: &Session, whole: Rect) {
    let is_on = song::is_ever_on(session.knobs(), row.lane);
    let (routes, advice);
    let (caption, ink) = match (row.is_selected, is_on) {
        (_, true) if session.is_silenced(row.lane) => ("Silenced by a solo", theme::MUTED),
        (false, _) if heavy::is_too_heavy(session, row.lane) => (heavy::MARK, theme::WARNING),
        (true, _) if heavy::is_too_heavy(session, row.lane) => {
            advice = heavy::advice(session, row.lane);
            (advice.as_str(), theme::WARNING)
        }
        (_, false) if row.is_linked(session) => ("Heard only through a link", theme::MUTED),
        (false, false) => return,
        (true, false) => ("This lane is off. Its switch is on the left", theme::MUTED),
        (true, true) => match summary::uncertainty(session, row.lane) {
            Some(reason) => (reason, theme::TEXT),
            None => return,
        },
        (false, true) => match summary::destinations(session, row.lane).as_slice() {
            [] => (summary::DRIVES_NOTHING, theme::WARNING),
            names => {
                routes = format!("→ {}", names.join(", "));
                (routes.as_str(), theme::MUTED)
            }
        },
    };
    let text = Text::new(caption, Type::Label, ink);
    let mut room = whole.shrink2(vec2(theme::PADDING, 0.0));
    let line = room.cut_top(room.height().min(TITLE_HEIGHT)).middle(18.0);
    // The caption of a lane that is not selected is kept narrow, so that it covers only the past.
    let chip = if row.is_selected {
        { line }.cut_right(text.width(ui.painter()) + 15.0)
    } else {
        { line }.cut_left((text.width(ui.painter()) + 15.0).min(0.22 * line.width()))
    };
    let fill = if row.is_selected { theme::RAISED } else { theme::CARD };
    ui.painter().rect_filled(chip, theme::FIELD_RADIUS, fill);
    text.announce(ui, chip.with_min_x(chip.left() + 7.0));
}

/// Paints diagonal lines over `area`, to show that live input may change what the lane will play
/// there.
fn hatch(painter: &Painter, area: Rect, colour: Color32) {
    let painter = painter.with_clip_rect(area);
    let stroke = Stroke::new(1.0, colour.gamma_multiply(0.12));
    for line in 0..((area.width() + area.height()) / HATCH_SPACING) as usize {
        let top = area.left_top() + vec2(line as f32 * HATCH_SPACING, 0.0);
        painter.line_segment([top, top + vec2(-area.height(), area.height())], stroke);
    }
}
