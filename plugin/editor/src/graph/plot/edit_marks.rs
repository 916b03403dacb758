//! Marks each of a lane's edits with a band, and labels it in the selected lane.

use egui::{Painter, Rangef, Rect, pos2};
use fermata_dsp::settings::{Edit, KeptHold};
use fermata_patch::caption;

use super::curve::CurveStyle;
use super::row::LaneRow;
use crate::edits;
use crate::session::Session;
use crate::theme::{self, Type};
use crate::widgets::{Cut, Text};

const BAND_HEIGHT: f32 = 3.0;
pub const LABEL_HEIGHT: f32 = 12.0;
/// How much a rest is dimmed.
const REST_VEIL: f32 = 0.72;
/// How strongly an edit is shaded. An edit with kept holds gets the stronger `KEPT_SHADE`, so that
/// it stands out from bars that a knob can still change.
const EDIT_SHADE: f32 = 0.05;
const KEPT_SHADE: f32 = 0.12;

pub fn paint(painter: &Painter, session: &Session, row: &LaneRow, curve: &CurveStyle) {
    if edits::unfit(session.settings(), row.lane).is_some() {
        return;
    }
    let (steps, grid) = (row.steps(), row.forecast().pattern(row.lane).grid());
    let x_of = |time: f64| row.axis.x.expand(2.0).clamp(steps.x_of(grid.first_step(time)));
    for (edit, holds) in session.settings().edits.audible(row.lane) {
        let x = Rangef::new(x_of(edit.from), x_of(edit.to));
        if x.span() > 0.0 && x.intersects(row.area().x_range()) {
            paint_one(painter, session, row, curve, &edit, holds, x);
        }
    }
}

fn paint_one(
    painter: &Painter,
    session: &Session,
    row: &LaneRow,
    curve: &CurveStyle,
    edit: &Edit,
    holds: &[KeptHold],
    x: Rangef,
) {
    let area = Rect::from_x_y_ranges(x, row.plot.y_range());
    let is_of_a_hold = edit.pins();
    let colour = if is_of_a_hold { theme::TEXT } else { curve.colour };
    if edit.rest {
        painter.rect_filled(area, 0.0, theme::WELL.gamma_multiply(REST_VEIL));
    } else if !is_of_a_hold {
        let shade = if holds.is_empty() { EDIT_SHADE } else { KEPT_SHADE };
        painter.rect_filled(area, 0.0, colour.gamma_multiply(shade));
    }

    let height = if row.is_selected { LABEL_HEIGHT } else { BAND_HEIGHT };
    let band = { area }.cut_top(height + 1.0).shrink2(egui::vec2(0.5_f32.min(x.span() / 4.0), 0.5));
    let strength = if row.is_selected { 0.3 } else { 0.8 };
    painter.rect_filled(band, 1.5, theme::tint(theme::WELL, colour, strength));
    if !row.is_selected {
        return;
    }
    let name = caption::edit_with_holds(edit, holds);
    let names = [name.as_str(), name.split(',').next().unwrap_or_default()];
    let texts = names.map(|name| Text::new(name, Type::Caption, theme::TEXT));
    if let Some(text) = texts.iter().find(|text| text.width(painter) + 7.0 < x.span()) {
        text.left(painter, band.with_min_x(band.left().max(row.axis.x.min) + 4.0));
    }
    let (own, is_unmixed) = (row.settings(), session.mixed_lanes(row.lane).count() == 1);
    if let Some(value) = edit.value.filter(|_| !edit.rest && edit.fade == 0.0 && is_unmixed) {
        let y = curve.y_of_hold(own.min + value * (own.max - own.min));
        painter.line_segment([pos2(x.min, y), pos2(x.max, y)], (2.5, theme::TEXT));
    }
}
