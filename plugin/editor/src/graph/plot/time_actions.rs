//! Marks each hold with its time action, in the lane that plays the time effect.

use egui::{Painter, Rangef, Rect, vec2};
use fermata_dsp::Choice;
use fermata_dsp::settings::TimeAction;

use super::row::LaneRow;
use crate::theme::{self, Type};
use crate::widgets::{Cut, Text, choice_text};

/// Holds are marked only if a step is at least this wide. With narrower steps there would be too
/// many holds to mark.
const MIN_STEP_POINTS: f32 = 1.0;
/// The time effect acts on at most this many steps of a hold.
const LONGEST_HOLD: u32 = 256;
const LABEL_HEIGHT: f32 = 13.0;
/// The room that the labels of the lane's scale take at the plot's left edge. They would cover an
/// action's name there.
const SCALE_WIDTH: f32 = 48.0;

pub fn paint(painter: &Painter, row: &LaneRow) {
    let (steps, forecast) = (row.steps(), row.forecast());
    let pattern = forecast.pattern(row.lane);
    let shown = row.area().x_range();
    let [mut step, last] =
        [shown.min, shown.max].map(|x| forecast.step(row.lane, row.axis.beats_at(x)));
    while step <= last && row.step_points() >= MIN_STEP_POINTS {
        let hold = pattern.hold_within(step, LONGEST_HOLD);
        let Some(action) = pattern.action(hold.start) else { return };
        if action != TimeAction::Dry && !hold.open_start {
            let end = hold.end.min(hold.start + i64::from(LONGEST_HOLD));
            mark(painter, row, action, Rangef::new(steps.x_of(hold.start), steps.x_of(end)));
        }
        step = hold.end.max(step + 1);
    }
}

fn mark(painter: &Painter, row: &LaneRow, action: TimeAction, x: Rangef) {
    let colour = theme::LANE[row.lane];
    let area = Rect::from_x_y_ranges(row.cut(x), row.plot.y_range()).shrink2(vec2(0.5, 0.0));
    if !area.is_positive() {
        return;
    }
    painter.rect_filled(area, 0.0, colour.gamma_multiply(0.1));
    let height = if row.is_selected { LABEL_HEIGHT } else { 3.0 };
    let band = { area }.cut_bottom(height);
    painter.rect_filled(band, 1.5, theme::tint(theme::WELL, colour, 0.85));
    let (name, short) = (choice_text(action.name()), short_name(action));
    let texts = [name.as_str(), short].map(|name| Text::new(name, Type::Caption, theme::BACKDROP));
    let room = band.with_min_x(band.left().max(row.plot.left() + SCALE_WIDTH));
    let fits = |text: &&Text| row.is_selected && text.width(painter) + 2.0 < room.width();
    if let Some(text) = texts.iter().find(fits) {
        text.centred(painter, room);
    }
}

fn short_name(action: TimeAction) -> &'static str {
    match action {
        TimeAction::Repeat => "Rep",
        TimeAction::Reverse => "Rev",
        TimeAction::Stop => "St",
        TimeAction::Half => "½",
        _ => "Sh",
    }
}
