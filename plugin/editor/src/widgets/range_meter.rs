//! An upright meter with two marks that can be dragged, for the low and the high end of a range.

use egui::{CursorIcon, Id, Rangef, Rect, Role, Sense, Ui, WidgetInfo, vec2};
use fermata_patch::Setting;

use super::cut::Cut;
use super::notation::Notation;
use super::text::Text;
use super::{behaviour, entry};
use crate::session::Session;
use crate::slots;
use crate::theme::{self, LINE_HEIGHT, Type};

const TRACK_WIDTH: f32 = 12.0;
const MARK_WIDTH: f32 = 26.0;
/// The room between each end of the track and the text beside that end.
const TRACK_MARGIN: f32 = 4.0;

/// Shows a meter that stands at `level`, with a mark for each of the settings `low` and `high`.
/// The level and both settings run from 0 to 1. `name` is the meter's accessible name.
pub fn range_meter(
    ui: &mut Ui,
    session: &mut Session,
    name: &str,
    [low, high]: [&'static Setting; 2],
    level: f32,
    rect: Rect,
) {
    let mut body = rect;
    let high_texts = [body.cut_top(LINE_HEIGHT), body.cut_top(LINE_HEIGHT)];
    let [low_readout, low_label] = [body.cut_bottom(LINE_HEIGHT), body.cut_bottom(LINE_HEIGHT)];
    let size = vec2(TRACK_WIDTH, body.height() - 2.0 * TRACK_MARGIN);
    let track = Rect::from_center_size(body.center(), size);
    let ends = [low, high].map(|end| session.get(end) as f32);

    // The part of the meter that the lane responds to has the lane's colour.
    let part = |from: f32, to: f32| {
        Rect::from_x_y_ranges(track.x_range(), y_of(track, to)..=y_of(track, from))
    };
    let accent = theme::accent(low.lane);
    let painter = ui.painter();
    painter.rect_filled(track, 1.5, theme::WELL);
    if ends[1] > ends[0] {
        painter.rect_filled(part(ends[0], ends[1]), 0.0, theme::tint(theme::WELL, accent, 0.2));
    }
    painter.rect_filled(part(0.0, level.min(ends[0])), 0.0, theme::FAINT);
    if level > ends[0] {
        painter.rect_filled(part(ends[0], level), 0.0, accent);
    }
    ui.interact(track, Id::unique(name), Sense::hover()).widget_info(|| WidgetInfo {
        current_text_value: Some(slots::format(session, low, level.into())),
        ..WidgetInfo::labeled(Role::Meter, true, name)
    });

    // Each setting is dragged anywhere on its own side of the point halfway between the marks.
    let (above, below) = rect.split_top_bottom_at_y(y_of(track, f32::midpoint(ends[0], ends[1])));
    end(ui, session, high, above, track, high_texts);
    end(ui, session, low, below, track, [low_label, low_readout]);
}

fn y_of(track: Rect, level: f32) -> f32 {
    track.bottom() - level * track.height()
}

/// Shows one end of the range: its mark on `track`, its label and the text of its value. `area` is
/// where it can be dragged.
fn end(
    ui: &mut Ui,
    session: &mut Session,
    setting: &'static Setting,
    area: Rect,
    track: Rect,
    [label, readout]: [Rect; 2],
) {
    let response = behaviour::interact(ui, session, setting, area)
        .on_hover_and_drag_cursor(CursorIcon::ResizeVertical);
    let typing = ui.interact(readout, response.id.with("readout"), Sense::CLICK);
    let typing = typing.on_hover_cursor(CursorIcon::Text);
    if typing.clicked() || typing.secondary_clicked() {
        entry::open(ui, session, setting, response.id, Notation::Own);
    }
    let is_active = response.hovered() || response.dragged() || response.has_focus();
    let ink = if is_active { theme::TEXT } else { theme::MUTED };
    let painter = ui.painter();
    let across = Rangef::point(track.center().x).expand(MARK_WIDTH / 2.0);
    painter.hline(across, y_of(track, session.get(setting) as f32), (2.0, ink));
    Text::new(setting.label, Type::Label, ink).centred(painter, label);
    Text::new(&slots::reading(session, setting), Type::Label, theme::TEXT)
        .centred(painter, readout);
    entry::show(ui, session, response.id, readout);
}
