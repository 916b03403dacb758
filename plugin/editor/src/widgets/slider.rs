//! A horizontal slider, for a row that is too low for a knob.

use egui::{Color32, CursorIcon, Rect, Ui, vec2};
use fermata_patch::Setting;

use super::hints::focus_ring;
use super::text::Text;
use super::{behaviour, entry};
use crate::session::Session;
use crate::theme::{self, Type};

/// Shows a bar that fills with `colour` as the setting rises, with its label and its value on top.
pub fn slider(
    ui: &mut Ui,
    session: &mut Session,
    setting: &'static Setting,
    rect: Rect,
    colour: Color32,
) {
    let response = behaviour::interact(ui, session, setting, rect)
        .on_hover_and_drag_cursor(CursorIcon::ResizeHorizontal);
    let (painter, value) = (ui.painter(), session.get(setting));
    let fill = if response.hovered() { theme::RAISED } else { theme::WELL };
    painter.rect_filled(rect, theme::FIELD_RADIUS, fill);
    let lit = rect.with_max_x(rect.left() + setting.to_travel(value) as f32 * rect.width());
    painter.with_clip_rect(lit).rect_filled(
        rect,
        theme::FIELD_RADIUS,
        theme::tint(fill, colour, 0.35),
    );
    let room = rect.shrink2(vec2(6.0, 0.0));
    Text::new(setting.label, Type::Label, theme::TEXT).left(painter, room);
    Text::new(&setting.format(value), Type::Label, theme::TEXT).right(painter, room);
    focus_ring(painter, &response);
    entry::show(ui, session, response.id, rect);
}
