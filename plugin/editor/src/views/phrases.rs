//! Pictures of the sources that play in phrases, passes or cycles: `attractor`, `life` and
//! `euclid`.

use egui::{Rect, Stroke, Ui, vec2};
use fermata_dsp::{Pattern, Settings};

use super::caption::caption;
use crate::session::Session;
use crate::theme;
use crate::widgets::Cut;

const PHRASES: i64 = 5;
const CELLS: i64 = 16;
/// Life's passes are shown in `COLUMNS` columns of `ROWS` passes each.
const COLUMNS: i64 = 3;
const ROWS: i64 = 6;
/// The height of a step that is not a pulse, as a share of the height of a pulse.
const REST_HEIGHT: f32 = 0.25;

/// The lane's pattern with its loop, link and edits left out, for reading its source directly.
fn bare(session: &Session, lane: usize) -> Pattern {
    let mut settings = Settings::blank();
    (settings.seed, settings.lanes[0]) = (session.settings().seed, *session.lane(lane));
    settings.lanes[0].looping.steps = 0;
    Pattern::new(&settings, 0)
}

pub fn attractor(ui: &Ui, session: &Session, lane: usize, rect: Rect) {
    let (pattern, steps) = (bare(session, lane), i64::from(session.lane(lane).attractor.steps));
    let plot = caption(ui, rect, "Five phrases", "start alike, then drift apart");
    for phrase in (0..PHRASES).rev() {
        let point = |step: i64| {
            let value = pattern.source(phrase * steps + step) as f32;
            plot.lerp_inside([step as f32 / (steps - 1) as f32, 1.0 - value])
        };
        let colour = theme::LANE[lane].gamma_multiply(if phrase == 0 { 1.0 } else { 0.4 });
        ui.painter().line((0..steps).map(point).collect(), Stroke::new(1.0, colour));
    }
}

pub fn life(ui: &Ui, session: &Session, lane: usize, rect: Rect) {
    let pattern = bare(session, lane);
    let plot = caption(ui, rect, "Cell pattern", "one row for each pass");
    // The gap between two columns is one cell wide.
    let size = plot.size() / vec2((COLUMNS * (CELLS + 1) - 1) as f32, ROWS as f32);
    for step in 0..COLUMNS * ROWS * CELLS {
        let (pass, cell) = (step / CELLS, step % CELLS);
        let place = vec2((pass / ROWS * (CELLS + 1) + cell) as f32, (pass % ROWS) as f32);
        let value = pattern.source(step) as f32;
        let fill = theme::tint(
            theme::CARD,
            theme::LANE[lane],
            if value == 1.0 { 1.0 } else { 0.4 * value },
        );
        ui.painter().rect_filled(
            Rect::from_min_size(plot.min + place * size, size).shrink(0.4),
            0.0,
            fill,
        );
    }
}

pub fn euclid(ui: &Ui, session: &Session, lane: usize, rect: Rect) {
    let (pattern, steps) = (bare(session, lane), i64::from(session.lane(lane).euclid.steps));
    let is_pulse = |step: i64| pattern.source(step) != pattern.source(step - 1);
    let pulses = (0..steps).filter(|&step| is_pulse(step)).count();
    let mut plot = caption(ui, rect, "One cycle", &format!("{pulses} in {steps}"));
    let width = plot.width() / steps as f32;
    for step in 0..steps {
        let cell = plot.cut_left(width).shrink2(vec2(0.15 * width, 2.0));
        let (bar, fill) = match is_pulse(step) {
            true => (cell, theme::LANE[lane]),
            false => (cell.middle(REST_HEIGHT * cell.height()), theme::HOVERED),
        };
        ui.painter().rect_filled(bar, 1.5, fill);
    }
}
