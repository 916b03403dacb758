//! One lane's plot: its curve, its present hold, and what is uncertain about its future.

use egui::{Color32, Painter, Rangef, Rect, Stroke, Ui, pos2, vec2};
use fermata_dsp::settings::Rule;

use super::curve::Curve;
use super::header::TITLE_HEIGHT;
use super::looping::{self, Steps};
use super::ruler::position_text;
use super::timeline::Timeline;
use super::trace::{Resolution, Trace};
use super::viewport::Axis;
use super::{levels, marks, notes, time};
use crate::scale::Scale;
use crate::session::Session;
use crate::summary;
use crate::theme::{self, Type};
use crate::widgets::{Cut, Text};

/// Room above and below a curve. The selected lane keeps its marks there.
const STRONG_MARGIN: f32 = 12.0;
const EDITS_MARGIN: f32 = 7.0;
const FAINT_MARGIN: f32 = 5.0;
/// Further than a graph that shows single steps can be wide.
const HOLD_REACH_STEPS: u32 = 2048;
const HATCH_SPACING: f32 = 12.0;

pub struct Row<'a> {
    pub lane: usize,
    /// The part of the lane's row that one pass of the host's loop has: without a loop, all of it.
    pub plot: Rect,
    pub axis: Axis,
    pub is_first_pass: bool,
    pub is_selected: bool,
    pub timeline: &'a Timeline,
}

impl Row<'_> {
    pub fn steps(&self) -> Steps<'_> {
        Steps { forecast: &self.timeline.forecast, axis: self.axis, lane: self.lane }
    }

    /// The width of a step.
    pub fn step_points(&self) -> f32 {
        (1.0 / (self.timeline.forecast.steps_per_beat(self.lane) * self.axis.beats_per_point))
            as f32
    }

    fn is_linked(&self, session: &Session) -> bool {
        fermata_patch::caption::followers(session.settings(), self.lane).next().is_some()
    }

    pub fn curve(&self, session: &Session) -> Curve {
        let is_heard = session.lane(self.lane).on || self.is_linked(session);
        let (margin, strength) = match (self.is_selected, is_heard) {
            (true, true) => (STRONG_MARGIN, 1.0),
            (true, false) => (STRONG_MARGIN, 0.45),
            (false, true) => (FAINT_MARGIN, 0.8),
            (false, false) => (FAINT_MARGIN, 0.22),
        };
        let mut y = self.plot.y_range().shrink(margin);
        y.min += if self.is_selected { EDITS_MARGIN } else { 0.0 };
        Curve {
            axis: self.axis,
            y,
            colour: theme::tint(theme::WELL, theme::LANE[self.lane], strength),
            is_strong: self.is_selected,
            is_flipped: Scale::of(session.settings(), self.lane)
                .is_flipped(session.settings(), self.lane),
        }
    }

    /// What lies under the veil over the past.
    pub fn paint_curve(&self, ui: &Ui, session: &Session, trace: &mut Trace) {
        let painter = ui.painter_at(self.plot);
        let has_rule =
            session.mixed_lanes(self.lane).any(|lane| session.lane(lane).rule != Rule::None);
        let mut resolution =
            Resolution::new(&self.axis, self.steps_per_beat(session), self.is_selected, has_rule);
        resolution.is_to_come = !self.is_first_pass;
        if !trace.update(self.timeline, self.lane, &self.axis, resolution) {
            ui.request_repaint();
        }
        let curve = self.curve(session);
        if self.is_selected {
            levels::paint_lines(&painter, session, self, &curve);
        }
        if session.lane(self.lane).on && summary::uncertainty(session, self.lane).is_some() {
            let playhead = self.axis.x.clamp(self.axis.x_of(session.live.snapshot.beats));
            let future =
                if self.is_first_pass { self.plot.with_min_x(playhead) } else { self.plot };
            hatch(&painter, future, curve.colour);
        }
        if !summary::only_listens(session, self.lane) {
            curve.paint(&painter, trace);
        }
    }

    /// What lies over it.
    pub fn paint_marks(&self, ui: &Ui, session: &Session, trace: &Trace) {
        let (painter, curve) = (ui.painter_at(self.plot), self.curve(session));
        let has_pattern = self.is_selected && !summary::only_listens(session, self.lane);
        if has_pattern && !trace.is_dense() {
            notes::paint(&painter, session, self, &curve);
        }
        time::paint(&painter, self);
        marks::paint(&painter, session, self, &curve);
        if let Some(window) = looping::window(session, self.lane).filter(|_| self.is_selected) {
            looping::paint_passes(&painter, self.plot, &self.steps(), window, curve.colour);
        }
        if self.is_selected && self.is_first_pass {
            levels::paint_readings(&painter, session, self, &curve);
        }
        if let Some(value) = session.output(self.lane).filter(|_| self.is_first_pass) {
            let snapshot = &session.live.snapshot;
            if has_pattern && !trace.is_dense() {
                self.paint_hold(&painter, &curve, snapshot.beats);
            }
            if session.lane(self.lane).react.amount > 0.0 {
                curve.paint_heard(&painter, self.timeline, self.lane);
            }
            let now = pos2(self.axis.x_of(snapshot.beats), curve.y_of(value));
            if self.is_selected {
                painter.circle_filled(now, 9.0, curve.colour.gamma_multiply(0.25));
            }
            let radius = if self.is_selected { 4.5 } else { 3.0 };
            painter.circle(now, radius, theme::TEXT, Stroke::new(1.0, theme::WELL));
        }
    }

    /// The position and the value at `x`, in words.
    pub fn paint_reading(&self, ui: &Ui, session: &Session, x: f32, beats: f64, value: f64) {
        let painter = ui.painter_at(self.plot);
        let point = pos2(x, self.curve(session).y_of(value as f32));
        let (position, scale) =
            (position_text(beats, session.bars(), 3), Scale::of(session.settings(), self.lane));
        let reading =
            format!("{position}  ·  {}", scale.read(&session.modulated, self.lane, value));
        let text = Text(&reading, Type::Label, theme::TEXT);
        let size = vec2(text.width(&painter) + 14.0, 18.0);
        let lift = if point.y < self.plot.center().y { 18.0 } else { -18.0 };
        let centre = self.plot.shrink2(size / 2.0).clamp(point + vec2(0.0, lift));
        let chip = Rect::from_center_size(centre, size);
        painter.rect_filled(chip, theme::FIELD_RADIUS, theme::RAISED);
        text.centred(&painter, chip);
    }

    /// The faster of this lane's clock and those of the lanes mixed into it.
    fn steps_per_beat(&self, session: &Session) -> f64 {
        let rate = |lane| self.timeline.forecast.steps_per_beat(lane);
        session.mixed_lanes(self.lane).map(rate).fold(0.0, f64::max)
    }

    /// The hold being played, with a bar that fills as it passes.
    fn paint_hold(&self, painter: &Painter, curve: &Curve, playhead_beats: f64) {
        let steps = self.steps();
        let pattern = steps.forecast.pattern(self.lane);
        // The time effect's marks have that place.
        if !pattern.is_stepped() || pattern.action(0).is_some() {
            return;
        }
        let hold =
            pattern.hold_within(steps.forecast.step(self.lane, playhead_beats), HOLD_REACH_STEPS);
        let x = Rangef::new(steps.x_of(hold.start), steps.x_of(hold.end));
        let area = Rect::from_x_y_ranges(x, self.plot.y_range());
        painter.rect_filled(area, 0.0, curve.colour.gamma_multiply(0.06));
        let track = Rect::from_x_y_ranges(x, curve.y.max + 3.0..=curve.y.max + 7.0);
        painter.rect_filled(track, 1.0, theme::tint(theme::WELL, curve.colour, 0.3));
        painter.rect_filled(track.with_max_x(self.axis.x_of(playhead_beats)), 1.0, curve.colour);
    }

    /// What the lane drives or cannot know, over the `whole` of its row.
    pub fn paint_caption(&self, ui: &Ui, session: &Session, whole: Rect) {
        let is_on = session.lane(self.lane).on;
        let routes;
        let (caption, ink) = match (self.is_selected, is_on) {
            (_, false) if self.is_linked(session) => ("Heard only through a link", theme::MUTED),
            (false, false) => return,
            (true, false) => ("This lane is off. Its switch is on the left", theme::MUTED),
            (true, true) => match summary::uncertainty(session, self.lane) {
                Some(reason) => (reason, theme::TEXT),
                None => return,
            },
            (false, true) => match summary::destinations(session, self.lane).as_slice() {
                [] => (summary::DRIVES_NOTHING, theme::WARNING),
                names => {
                    routes = format!("→ {}", names.join(", "));
                    (routes.as_str(), theme::MUTED)
                }
            },
        };
        let text = Text(caption, Type::Label, ink);
        let mut room = whole.shrink2(vec2(theme::PADDING, 0.0));
        let line = room.cut_top(room.height().min(TITLE_HEIGHT)).middle(18.0);
        // A faint lane's caption covers only its past.
        let chip = if self.is_selected {
            { line }.cut_right(text.width(ui.painter()) + 15.0)
        } else {
            { line }.cut_left((text.width(ui.painter()) + 15.0).min(0.22 * line.width()))
        };
        let fill = if self.is_selected { theme::RAISED } else { theme::CARD };
        ui.painter().rect_filled(chip, theme::FIELD_RADIUS, fill);
        text.announce(ui, chip.with_min_x(chip.left() + 7.0));
    }
}

/// Diagonal lines over a future that live input may change.
fn hatch(painter: &Painter, area: Rect, colour: Color32) {
    let painter = painter.with_clip_rect(area);
    let stroke = Stroke::new(1.0, colour.gamma_multiply(0.12));
    for line in 0..((area.width() + area.height()) / HATCH_SPACING) as usize {
        let top = area.left_top() + vec2(line as f32 * HATCH_SPACING, 0.0);
        painter.line_segment([top, top + vec2(-area.height(), area.height())], stroke);
    }
}
