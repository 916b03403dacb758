//! Looping the selected bars, and showing a lane's loop.

use std::ops::Range;

use egui::{Color32, Painter, Rect};
use fermata_dsp::Forecast;

use super::viewport::Axis;
use crate::edits::Draft;
use crate::notice::Notices;
use crate::session::{Session, of_lane};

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

/// Makes the lanes repeat what their patterns have in `beats`: all of them, or none.
pub fn apply(session: &mut Session, notices: &mut Notices, lanes: &[usize], beats: &Range<f64>) {
    let draft = Draft::new(session);
    let windows = lanes.iter().map(|&lane| window_for(session, &draft, lane, beats));
    match windows.collect::<Result<Vec<_>, _>>() {
        Err(refusal) => notices.warn(refusal),
        Ok(windows) => {
            for (&lane, (first, length)) in lanes.iter().zip(windows) {
                session.set(of_lane(lane, "loop.start"), first);
                session.set(of_lane(lane, "loop.steps"), length);
            }
            if lanes.iter().any(|&lane| session.settings().edits.of_lane(lane).len() > 0) {
                notices.tell("Edits stay in their own bars. Copy to repeats them.");
            }
        }
    }
}

/// The first step and the length of the loop.
fn window_for(
    session: &Session,
    draft: &Draft,
    lane: usize,
    beats: &Range<f64>,
) -> Result<(f64, f64), String> {
    let forecast = draft.forecast();
    let [from, to] = [beats.start, beats.end].map(|at| forecast.steps(lane, at).round() as i64);
    // What is shown there may be a shifted stretch or a pass of a loop, and not the steps of that number.
    let shift = draft.pieces(lane, beats).first().map_or(0.0, |piece| piece.shift);
    let mut first = from + forecast.pattern(lane).grid().shift_steps(shift);
    if let Some(old) = window(session, lane) {
        first = old.start + (first - old.start).rem_euclid(old.end - old.start);
    }
    let (first, length) = (first as f64, (to - from).max(1) as f64);
    let [start, steps] = ["loop.start", "loop.steps"].map(|key| of_lane(lane, key));
    if steps.snap(length) != length {
        Err(format!("That is {length} steps, and a loop holds at most {}.", steps.range().1))
    } else if start.snap(first) != first {
        let (low, high) = start.range();
        Err(format!("That is step {first}, and a loop starts from {low} to {high}."))
    } else {
        Ok((first, length))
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
