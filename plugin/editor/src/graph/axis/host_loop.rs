//! Past the end of the host's loop, the future is the loop again.

use egui::{Rangef, Rect, Ui};
use fermata_dsp::Cycle;

use super::viewport::Axis;
use crate::theme;

/// A narrower loop would fill the graph with passes, and is only marked.
const MIN_LOOP_POINTS: f64 = 24.0;

/// The graph from left to right: up to the loop's end, and then each further pass of the loop.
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

/// The pass that `x` is in, or the nearest.
pub fn at(passes: &[Axis], x: f32) -> usize {
    passes.iter().rposition(|pass| pass.x.min <= x).unwrap_or(0)
}

/// A bar along the top of the ruler over each pass, and a line down the graph where it wraps.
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
