//! Looping a stretch of the selected lane by dragging across it, and showing the loop.

use std::ops::Range;

use egui::{Color32, Painter, PointerButton, Rect, Response, Ui};
use fermata_dsp::Forecast;

use super::viewport::Axis;
use crate::notice::Notices;
use crate::session::{Session, of_lane};
use crate::theme::{self, Type};
use crate::widgets::{Cut, Text};

/// A selection snaps to 1, 2, 4… steps, whichever is first this wide, so that it lands on beats
/// even while the graph scrolls. Shift makes it finer.
const SNAP_POINTS: f64 = 32.0;
const FINE_SNAP_POINTS: f64 = 2.0;
/// Passes narrower than this are not marked.
const MIN_PASS_POINTS: f32 = 12.0;
const BRACKET_HEIGHT: f32 = 3.0;

/// One lane's steps, placed on the screen.
pub struct Steps<'a> {
    pub forecast: &'a Forecast,
    pub axis: Axis,
    pub lane: usize,
}

impl Steps<'_> {
    pub fn at(&self, x: f32) -> f64 {
        self.forecast.steps(self.lane, self.axis.beats_at(x))
    }

    pub fn x_of(&self, step: i64) -> f32 {
        self.axis.x_of(self.forecast.beats(self.lane, step))
    }
}

/// The steps that a lane repeats, if it loops.
pub fn window(session: &Session, lane: usize) -> Option<Range<i64>> {
    let [start, steps] = ["loop.start", "loop.steps"].map(|key| session.get(of_lane(lane, key)));
    (steps > 0.0).then_some(start as i64..(start + steps) as i64)
}

/// The drag in progress.
#[derive(Default)]
pub struct Selection {
    /// In steps, so that it stays on the music while the graph scrolls.
    anchor: Option<f64>,
}

impl Selection {
    /// Follows the drag, and returns the steps that it covered once it ends.
    pub fn drag(&mut self, ui: &Ui, response: &Response, steps: &Steps) -> Option<Range<i64>> {
        if response.drag_started_by(PointerButton::Primary) {
            let origin = ui.input(|input| input.pointer.press_origin());
            self.anchor = origin.map(|origin| steps.at(origin.x));
        }
        let (anchor, pointer) = (self.anchor?, response.interact_pointer_pos());
        if !response.dragged() {
            self.anchor = None;
        }
        let x = steps.axis.x.clamp(pointer?.x);
        let (left, right) = (steps.axis.x.min, steps.axis.x.max);
        let steps_per_point = (steps.at(right) - steps.at(left)) / f64::from(right - left);
        let is_fine = ui.input(|input| input.modifiers.shift);
        let snap_points = if is_fine { FINE_SNAP_POINTS } else { SNAP_POINTS };
        let snap = (snap_points * steps_per_point).log2().ceil().exp2().max(1.0);
        let [a, b] = [anchor, steps.at(x)].map(|step| ((step / snap).round() * snap) as i64);
        let selected = a.min(b)..a.max(b);
        if selected.is_empty() {
            return None;
        }
        paint_selection(&ui.painter_at(response.rect), response.rect, steps, &selected);
        response.drag_stopped().then_some(selected)
    }
}

fn paint_selection(painter: &Painter, plot: Rect, steps: &Steps, selected: &Range<i64>) {
    let x = steps.x_of(selected.start)..=steps.x_of(selected.end);
    let area = Rect::from_x_y_ranges(x, plot.y_range());
    painter.rect_filled(area, 0.0, theme::NEUTRAL.gamma_multiply(0.12));
    for x in [area.left(), area.right()] {
        painter.vline(x, area.y_range(), (1.0, theme::NEUTRAL));
    }
    let text = format!("Loop {} steps", selected.end - selected.start);
    let mut room = plot.shrink(6.0);
    room.min.x = room.min.x.max(area.left() + 6.0);
    Text(&text, Type::Label, theme::TEXT).left(painter, room.cut_top(14.0));
}

/// Makes the lane repeat what is drawn over `selected`.
pub fn apply(session: &mut Session, notices: &mut Notices, lane: usize, selected: Range<i64>) {
    let [start, steps] = ["loop.start", "loop.steps"].map(|key| of_lane(lane, key));
    // What a looping lane shows there is a pass of its window, not the steps of that number.
    let first = match window(session, lane) {
        Some(old) => old.start + (selected.start - old.start).rem_euclid(old.end - old.start),
        None => selected.start,
    };
    let (first, length) = (first as f64, (selected.end - selected.start) as f64);
    if steps.snap(length) != length {
        let most = steps.range().1;
        notices.warn(format!("That is {length} steps, and a loop holds at most {most}."));
    } else if start.snap(first) != first {
        let (low, high) = start.range();
        notices.warn(format!("That is step {first}, and a loop starts from {low} to {high}."));
    } else {
        session.set(start, first);
        session.set(steps, length);
    }
}

/// A bracket over each pass. The one over the window itself is the strongest.
pub fn paint_passes(
    painter: &Painter,
    plot: Rect,
    steps: &Steps,
    window: Range<i64>,
    colour: Color32,
) {
    let length = window.end - window.start;
    let pass_at = |x| (steps.at(x).floor() as i64 - window.start).div_euclid(length);
    let passes = pass_at(plot.left())..=pass_at(plot.right());
    if (passes.end() - passes.start()) as f32 * MIN_PASS_POINTS > plot.width() {
        return;
    }
    for pass in passes {
        let [left, right] = [pass, pass + 1].map(|pass| steps.x_of(window.start + pass * length));
        let top = plot.top() + 2.0;
        let bracket = Rect::from_x_y_ranges(left + 2.0..=right - 2.0, top..=top + BRACKET_HEIGHT);
        let strength = if pass == 0 { 1.0 } else { 0.45 };
        painter.rect_filled(bracket, 1.5, colour.gamma_multiply(strength));
        painter.vline(left, plot.y_range(), (1.0, colour.gamma_multiply(0.3)));
    }
}
