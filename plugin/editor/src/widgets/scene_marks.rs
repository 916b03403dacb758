//! Marks the controls whose settings are in a scene.
//!
//! While a scene is open, each of its settings has a button that takes it out. Otherwise, a setting
//! that a scene changes has a dot, which is filled while that scene plays. The marks go on top of
//! the controls, so a control only notes its place, and [`show`] draws all the marks afterwards.

use egui::{Id, Pos2, Rect, Role, Sense, Ui, Vec2, WidgetInfo, pos2, vec2};
use fermata_dsp::{SCENES, scenes};
use fermata_patch::Setting;

use super::hints::help;
use crate::session::Session;
use crate::theme;

const BUTTON_RADIUS: f32 = 5.5;
const DOT_RADIUS: f32 = 2.5;
/// A control that is taller than this is a knob, and has its mark beside its dial.
const FIELD_HEIGHT: f32 = 30.0;

/// The controls that have been drawn since [`show`] was last called.
#[derive(Clone, Default)]
struct Noted(Vec<(&'static Setting, Pos2)>);

fn id() -> Id {
    Id::unique("scene marks")
}

/// Notes that the control of `setting` is in `rect`.
pub fn note(ui: &Ui, session: &Session, setting: &'static Setting, rect: Rect) {
    if session.knobs().scenes.is_empty() {
        return;
    }
    let centre = match rect.height() > FIELD_HEIGHT {
        true => pos2((rect.center().x + 22.0).min(rect.right() - 4.0), rect.top() + 20.0),
        false => rect.right_top() + vec2(-3.0, 2.0),
    };
    ui.data_mut(|data| data.get_temp_mut_or_default::<Noted>(id()).0.push((setting, centre)));
}

/// Draws the marks of the controls that have been noted.
pub fn show(ui: &Ui, session: &mut Session) {
    let Noted(controls) = ui.data_mut(|data| data.remove_temp(id())).unwrap_or_default();
    for (place, &(setting, centre)) in controls.iter().enumerate() {
        let holds = |&scene: &usize| scenes::value(session.knobs(), scene, setting).is_some();
        let weights = (0..SCENES).filter(holds);
        let weights = weights.map(|scene| session.live.snapshot.scene_weights.glided[scene]);
        match (session.scene(), weights.reduce(f64::max)) {
            (Some(open), _) if holds(&open) => button(ui, session, setting, place, centre),
            (None, Some(weight)) => {
                let fill = theme::tint(theme::CARD, theme::SCENE, weight as f32);
                ui.painter().circle(centre, DOT_RADIUS, fill, (1.0, theme::SCENE));
            }
            _ => {}
        }
    }
}

/// `place` tells apart two controls of one setting.
fn button(ui: &Ui, session: &mut Session, setting: &'static Setting, place: usize, centre: Pos2) {
    let rect = Rect::from_center_size(centre, Vec2::splat(2.0 * BUTTON_RADIUS + 1.0));
    let response = ui.interact(rect, id().with((setting.index, place)), Sense::CLICK);
    let name = format!("Take {} out of the scene", setting.name);
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, &name));
    help(&response, "In this scene", "Click to take this setting out of the scene.", "");
    let fill = if response.hovered() { theme::TEXT } else { theme::SCENE };
    ui.painter().circle_filled(centre, BUTTON_RADIUS, fill);
    for arm in [vec2(2.0, 2.0), vec2(2.0, -2.0)] {
        ui.painter().line_segment([centre - arm, centre + arm], (1.3, theme::BACKDROP));
    }
    if response.clicked() {
        session.take_out_of_scene(setting);
        ui.request_repaint();
    }
}
