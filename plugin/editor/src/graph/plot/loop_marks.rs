//! Marks each pass of a lane's loop.

use std::ops::Range;

use egui::{Color32, Painter, Rect};

use crate::graph::axis::steps::StepAxis;

/// Passes narrower than this are not marked.
const MIN_PASS_POINTS: f32 = 12.0;
const BRACKET_HEIGHT: f32 = 3.0;

/// Paints a bracket over each pass. The bracket over the `looped` steps themselves is the
/// brightest.
pub fn paint(painter: &Painter, plot: Rect, steps: &StepAxis, looped: Range<i64>, colour: Color32) {
    let length = looped.end - looped.start;
    let pass_at = |x| (steps.at(x).floor() as i64 - looped.start).div_euclid(length);
    let passes = pass_at(plot.left())..=pass_at(plot.right());
    if (passes.end() - passes.start()) as f32 * MIN_PASS_POINTS > plot.width() {
        return;
    }
    for pass in passes {
        let [left, right] = [pass, pass + 1].map(|pass| steps.x_of(looped.start + pass * length));
        let top = plot.top() + 2.0;
        let bracket = Rect::from_x_y_ranges(left + 2.0..=right - 2.0, top..=top + BRACKET_HEIGHT);
        let strength = if pass == 0 { 1.0 } else { 0.45 };
        painter.rect_filled(bracket, 1.5, colour.gamma_multiply(strength));
        painter.vline(left, plot.y_range(), (1.0, colour.gamma_multiply(0.3)));
    }
}
