//! The dialog for the open scene. It lists the scene's settings, including any whose controls are
//! hidden, and has the settings of the scenes' keys.

use egui::{Context, Rect, Ui, vec2};
use fermata_dsp::scenes;
use fermata_dsp::settings::Scenes;
use fermata_patch::Setting;

use super::layout::{Outcome, ROW_HEIGHT, dialog, press_right};
use crate::controls::{CELL_HEIGHT, ControlRow};
use crate::handles::global;
use crate::scenes::roster;
use crate::session::Session;
use crate::slots;
use crate::theme::{self, Type};
use crate::widgets::{Button, Cut, Icon, Text};

const WIDTH: f32 = 560.0;
const COLUMNS: usize = 2;
const ENTRY_HEIGHT: f32 = 20.0;
/// The height of everything but the list of settings.
const FIXED_HEIGHT: f32 = 132.0;

pub fn scene(ctx: &Context, session: &mut Session) -> Outcome {
    let Some(scene) = session.scene() else { return Outcome::Close };
    let settings = scenes::contents(session.knobs(), scene).map(|(setting, _)| setting);
    let settings = Vec::from_iter(settings);
    let rows = settings.len().div_ceil(COLUMNS);
    let size = vec2(WIDTH, FIXED_HEIGHT + rows as f32 * ENTRY_HEIGHT);
    dialog(ctx, &format!("Scene {}", scene + 1), size, |ui, mut rest| {
        let count =
            format!("It changes {} of at most {} settings.", settings.len(), Scenes::MAX_SETTINGS);
        Text::new(&count, Type::Label, theme::MUTED).announce(ui, rest.cut_top(ENTRY_HEIGHT));
        for row in settings.chunks(COLUMNS) {
            let mut line = rest.cut_top(ENTRY_HEIGHT);
            for setting in row {
                entry(ui, session, setting, line.cut_left(WIDTH / COLUMNS as f32));
            }
        }
        let mut foot = rest.cut_bottom(CELL_HEIGHT);
        ui.painter().hline(foot.x_range(), foot.top() - theme::GAP, (1.0, theme::LINE));
        let mut controls = ControlRow::new(foot.cut_left(200.0), 2);
        for handle in [global::SCENES_FIRST_KEY, global::SCENES_QUANTISE] {
            controls.add(ui, session, handle.setting());
        }
        let delete = Button::new("Delete scene")
            .help("Removes the scene's name, its settings and its stretches.");
        if !press_right(ui, &mut foot.middle(ROW_HEIGHT), delete) {
            return Outcome::Stay;
        }
        roster::delete(session, scene);
        session.open_scene(None);
        Outcome::Close
    })
}

/// Shows one of the scene's settings, with its value and a button that takes it out.
fn entry(ui: &Ui, session: &mut Session, setting: &'static Setting, mut rect: Rect) {
    let name = format!("Remove {} from the scene", setting.name);
    let is_removed = Button::icon(Icon::Close, &name).show(ui, rect.cut_left(ENTRY_HEIGHT));
    let text = format!("{}: {}", slots::title(session, setting), slots::reading(session, setting));
    Text::new(&text, Type::Label, theme::TEXT).announce(ui, rect.shrink2(vec2(4.0, 0.0)));
    if is_removed {
        session.take_out_of_scene(setting);
    }
}
