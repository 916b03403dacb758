//! The buttons that open a scene for editing.

use egui::{Id, Rect, Role, Sense, StrokeKind, Ui, WidgetInfo, vec2};
use fermata_dsp::SCENES;

use crate::notice::Notices;
use crate::scenes::roster;
use crate::session::Session;
use crate::theme::{self, Type};
use crate::widgets::{Button, Cut, Text, help};

/// Whether the graph needs its row for the scenes and the arrangement.
pub fn is_needed(session: &Session) -> bool {
    session.scene().is_some() || (0..SCENES).any(|scene| roster::is_used(session, scene))
}

/// Shows the button that opens an unused scene.
pub fn new_scene(ui: &Ui, session: &mut Session, notices: &mut Notices, rect: Rect) {
    let about = "Starts a scene: a few settings that differ from the knobs, for a chorus, a fill, a macro or a key.";
    if Button::new("New scene").small().help(about).show(ui, rect) {
        match roster::unused(session) {
            Ok(scene) => session.open_scene(Some(scene)),
            Err(refusal) => notices.warn(refusal),
        }
        ui.request_repaint();
    }
}

/// Shows a numbered button for each scene. Each fills from the bottom with its scene's weight.
pub fn numbers(ui: &Ui, session: &mut Session, mut rest: Rect) {
    let (painter, width) = (ui.painter(), rest.width() / SCENES as f32);
    for scene in 0..SCENES {
        let rect = rest.cut_left(width).shrink2(vec2(1.0, 0.0));
        let (label, is_open) = (format!("Scene {}", scene + 1), session.scene() == Some(scene));
        let weight = session.live.snapshot.scene_weights.glided[scene];
        let response = ui.interact(rect, Id::unique(("scene", scene)), Sense::click());
        response.widget_info(|| WidgetInfo {
            current_text_value: Some(format!("{:.0} %", 100.0 * weight)),
            ..WidgetInfo::selected(Role::Button, true, is_open, &label)
        });
        let is_used = roster::is_used(session, scene);
        let about = match (is_open, is_used) {
            (true, _) => "Click to close this scene, and go back to the knobs.",
            (false, true) => "Click to edit this scene. The button fills up as the scene plays.",
            (false, false) => "This scene is empty. Click it, and then turn some knobs.",
        };
        help(&response, &roster::name(session, scene), about, "");

        let (fill, ink) = match (response.hovered() || response.has_focus(), is_used || is_open) {
            (true, _) => (theme::HOVERED, theme::TEXT),
            (false, true) => (theme::RAISED, theme::TEXT),
            (false, false) => (theme::CARD, theme::FAINT),
        };
        painter.rect_filled(rect, 3.0, fill);
        let level = { rect }.cut_bottom(weight as f32 * rect.height());
        painter.with_clip_rect(level).rect_filled(rect, 3.0, theme::tint(fill, theme::SCENE, 0.45));
        if is_open {
            painter.rect_stroke(rect, 3.0, (1.5, theme::SCENE), StrokeKind::Inside);
        }
        Text::new(&(scene + 1).to_string(), Type::Heading, ink).centred(painter, rect);
        if response.clicked() {
            session.open_scene((!is_open).then_some(scene));
            ui.request_repaint();
        }
    }
}
