//! The DAW's loop. Past the loop's end the graph shows the loop's start again, because that is what
//! will be played.

use egui::{Rangef, Rect, Ui};
use fermata_dsp::Cycle;

use super::viewport::Axis;
use crate::theme;

/// A loop narrower than this on the screen is marked on the ruler but not drawn again after its
/// end, because its many passes would clutter the graph.
const MIN_LOOP_POINTS: f64 = 24.0;

/// Divides the axis into passes, from left to right. The first runs up to the loop's end, and each
/// of the others shows the loop again.
pub fn split(whole: Axis, cycle: Option<Cycle>) -> Vec<Axis> {
    let length = |cycle: &Cycle| (cycle.end_beats - cycle.start_beats) / whole.beats_per_point;
    let Some(cycle) = cycle.filter(|cycle| length(cycle) >= MIN_LOOP_POINTS) else {
        return vec![whole];
    };
    let mut end = whole.x.clamp(whole.x_of(cycle.end_beats));
    let mut passes = vec![Axis { x: Rangef::new(whole.x.min, end), ..whole }];
    while end < whole.x.max {
        let x = Rangef::new(end, whole.x.max.min(end + length(&cycle) as f32));
        passes.push(Axis { x, start_beats: cycle.start_beats, ..whole });
        end = x.max;
    }
    passes
}

/// The index of the pass that contains `x`, or of the nearest pass.
pub fn at(passes: &[Axis], x: f32) -> usize {
    passes.iter().rposition(|pass| pass.x.min <= x).unwrap_or(0)
}

/// Paints a bar above the ruler for each pass, and a vertical line where the loop jumps back.
pub fn paint(ui: &Ui, passes: &[Axis], cycle: &Cycle, area: Rect) {
    let painter = ui.painter_at(area);
    for pass in passes {
        let [start, end] = [cycle.start_beats, cycle.end_beats].map(|beats| pass.x_of(beats));
        let bar =
            Rect::from_x_y_ranges(start + 1.0..=end - 1.0, area.top() + 2.0..=area.top() + 4.5);
        painter.rect_filled(bar, 1.0, theme::FAINT);
        painter.vline(end, area.y_range(), (1.0, theme::FAINT));
    }
}
