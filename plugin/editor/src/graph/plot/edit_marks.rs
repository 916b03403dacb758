//! Marks each of a lane's edits with a band, and labels it in the selected lane.

use egui::{Painter, Rangef, Rect, pos2};
use fermata_dsp::settings::Edit;
use fermata_patch::caption;

use super::curve::CurveStyle;
use super::row::LaneRow;
use crate::edits;
use crate::session::Session;
use crate::theme::{self, Type};
use crate::widgets::{Cut, Text};

const BAND_HEIGHT: f32 = 3.0;
const LABEL_HEIGHT: f32 = 12.0;
/// How much a rest is dimmed.
const REST_VEIL: f32 = 0.72;

pub fn paint(painter: &Painter, session: &Session, row: &LaneRow, curve: &CurveStyle) {
    if edits::unfit(session.settings(), row.lane).is_some() {
        return;
    }
    let (steps, grid) = (row.steps(), row.timeline.forecast.pattern(row.lane).grid());
    let x_of = |time: f64| row.axis.x.expand(2.0).clamp(steps.x_of(grid.first_step(time)));
    for edit in session.settings().edits.of_lane(row.lane) {
        let x = Rangef::new(x_of(edit.from), x_of(edit.to));
        if x.span() > 0.0 {
            paint_one(painter, session, row, curve, &edit, x);
        }
    }
}

fn paint_one(
    painter: &Painter,
    session: &Session,
    row: &LaneRow,
    curve: &CurveStyle,
    edit: &Edit,
    x: Rangef,
) {
    let area = Rect::from_x_y_ranges(x, row.plot.y_range());
    let is_of_a_hold = edit.value.is_some()
        || edit.rest
        || edit.action.is_some()
        || edit.shape.is_some()
        || edit.velocity.is_some();
    let colour = if is_of_a_hold { theme::TEXT } else { curve.colour };
    if edit.rest {
        painter.rect_filled(area, 0.0, theme::WELL.gamma_multiply(REST_VEIL));
    } else if !is_of_a_hold {
        painter.rect_filled(area, 0.0, colour.gamma_multiply(0.05));
    }

    let height = if row.is_selected { LABEL_HEIGHT } else { BAND_HEIGHT };
    let band = { area }.cut_top(height + 1.0).shrink2(egui::vec2(0.5_f32.min(x.span() / 4.0), 0.5));
    let strength = if row.is_selected { 0.3 } else { 0.8 };
    painter.rect_filled(band, 1.5, theme::tint(theme::WELL, colour, strength));
    if !row.is_selected {
        return;
    }
    let name = caption::edit(edit);
    let names = [name.as_str(), name.split(',').next().unwrap_or_default()];
    let texts = names.map(|name| Text::new(name, Type::Caption, theme::TEXT));
    if let Some(text) = texts.iter().find(|text| text.width(painter) + 7.0 < x.span()) {
        text.left(painter, band.with_min_x(band.left().max(row.axis.x.min) + 4.0));
    }
    let (own, is_unmixed) = (session.lane(row.lane), session.mixed_lanes(row.lane).count() == 1);
    if let Some(value) = edit.value.filter(|_| !edit.rest && edit.fade == 0.0 && is_unmixed) {
        let y = curve.y_of((own.min + value * (own.max - own.min)) as f32);
        painter.line_segment([pos2(x.min, y), pos2(x.max, y)], (2.5, theme::TEXT));
    }
}
