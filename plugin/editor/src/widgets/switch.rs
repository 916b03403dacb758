//! Controls for settings that are on or off.

use egui::{Rect, Response, Ui, vec2};
use fermata_patch::Setting;

use super::hints::focus_ring;
use super::{behaviour, entry};
use crate::session::Session;
use crate::theme;

/// Makes a click in `rect` switch `setting` on or off. `paint` draws the control, and is told
/// whether the setting is on.
pub fn toggle(
    ui: &mut Ui,
    session: &mut Session,
    setting: &'static Setting,
    rect: Rect,
    paint: impl FnOnce(&Ui, &Response, bool),
) {
    let response = behaviour::interact(ui, session, setting, rect);
    if response.clicked() && !response.double_clicked() {
        session.turn(setting, 1.0 - session.get(setting));
    }
    paint(ui, &response, session.get(setting) != 0.0);
    entry::show(ui, session, response.id, rect);
}

/// A sliding switch in the middle of `rect`.
pub fn switch(ui: &mut Ui, session: &mut Session, setting: &'static Setting, rect: Rect) {
    let track = Rect::from_center_size(rect.center().round(), vec2(26.0, 14.0));
    toggle(ui, session, setting, track.expand(4.0), |ui, response, on| {
        let (fill, thumb, side) = if on {
            (theme::accent(setting.lane), theme::BACKDROP, 6.0)
        } else {
            (theme::HOVERED, theme::MUTED, -6.0)
        };
        let glow = if response.hovered() { 0.2 } else { 0.0 };
        let painter = ui.painter();
        painter.rect_filled(track, 7.0, theme::tint(fill, theme::TEXT, glow));
        painter.circle_filled(track.center() + vec2(side, 0.0), 4.5, thumb);
        focus_ring(painter, response);
    });
}
