//! The bar that shows the open scene. It takes the place of the logo and the preset in the top bar,
//! so that the graph and the panels keep their room.

use egui::{Id, Rect, StrokeKind, Ui, vec2};
use fermata_dsp::settings::KeyMode;

use super::roster;
use crate::handles::{global, scene};
use crate::plain;
use crate::request::Request;
use crate::scale::note_name;
use crate::session::Session;
use crate::theme::{self, Type};
use crate::widgets::{Button, Cut, Text, help, segments, slider, text_field};

const TITLE_WIDTH: f32 = 92.0;
const AMOUNT_WIDTH: f32 = 104.0;
const KEY_LABEL_WIDTH: f32 = 30.0;
const KEYS_WIDTH: f32 = 104.0;
const GAP: f32 = 6.0;

/// Shows the bar for `scene`, and returns the dialog that the user asked for.
pub fn show(ui: &mut Ui, session: &mut Session, scene: usize, rect: Rect) -> Option<Request> {
    let (fill, edge) = (theme::tint(theme::CARD, theme::SCENE, 0.14), (1.0, theme::SCENE));
    ui.painter().rect(rect, theme::CARD_RADIUS, fill, edge, StrokeKind::Inside);
    let mut rest = rect.shrink2(vec2(theme::PADDING, 0.0)).middle(theme::FIELD_HEIGHT);
    title(ui, session, scene, rest.cut_left(TITLE_WIDTH).expand2(vec2(0.0, 3.0)));
    let mut cut = |width: f32| {
        let place = rest.cut_right(width);
        rest.cut_right(GAP);
        place
    };
    let [done, more, keys, key, amount] =
        [48.0, 42.0, KEYS_WIDTH, KEY_LABEL_WIDTH, AMOUNT_WIDTH].map(&mut cut);
    name_field(ui, session, scene, rest);
    slider(ui, session, scene::amount(scene), amount, theme::SCENE);
    key_label(ui, session, scene, key);
    segments(ui, session, global::SCENES_KEYS.setting(), keys);

    let about = "Lists the scene's settings, sets up its key, or deletes it.";
    let wants_more = Button::new("More about the scene").text("More").small().help(about);
    let wants_more = wants_more.show(ui, more);
    let leave = Button::new("Done").help("Closes the scene. The controls are the knobs again.");
    if leave.lit(true, theme::SCENE).show(ui, done) {
        session.open_scene(None);
        ui.request_repaint();
    }
    wants_more.then_some(Request::Scene)
}

/// Says which scene is open, and how strongly it is playing now.
fn title(ui: &Ui, session: &Session, scene: usize, mut rect: Rect) {
    let title = format!("Editing scene {}", scene + 1);
    Text::new(&title, Type::Heading, theme::SCENE).announce(ui, rect.cut_top(rect.height() / 2.0));
    let weight = session.live.snapshot.scene_weights.glided[scene];
    let (state, ink) = match weight > 0.0 {
        true => (format!("Playing at {:.0} %", 100.0 * weight), theme::TEXT),
        false => ("Not playing now".to_owned(), theme::MUTED),
    };
    Text::new(&state, Type::Caption, ink).announce(ui, rect);
}

/// Labels the choice of key modes, with the scene's own key if the keys are in use.
fn key_label(ui: &Ui, session: &Session, scene: usize, rect: Rect) {
    let keys = session.knobs().scene_keys;
    let (label, ink) = match keys.mode {
        KeyMode::Off => ("Key".to_owned(), theme::MUTED),
        _ => (note_name(keys.first_key + scene as u8), theme::TEXT),
    };
    Text::new(&label, Type::Label, ink).right(ui.painter(), rect);
}

/// The field for the scene's name. The name changes only when the field loses the focus, so that
/// typing it is one step of undo.
fn name_field(ui: &mut Ui, session: &mut Session, scene: usize, rect: Rect) {
    let id = Id::unique("typed scene name");
    let typed = ui.data_mut(|data| data.remove_temp::<(usize, String)>(id));
    let mut is_typed = typed.is_some();
    let stored = || plain::line(&session.full_patch().scene_names[scene], roster::NAME_CHARS);
    let (named, mut text) = typed.unwrap_or_else(|| (scene, stored()));
    let field = text_field(ui, rect, "Scene name", "Name", &mut text);
    help(&field, "Name", "Labels the scene's stretches in the arrangement.", "");
    is_typed |= field.changed();
    if is_typed && field.has_focus() && named == scene {
        ui.data_mut(|data| data.insert_temp(id, (named, text)));
    } else if is_typed && !ui.input(|input| input.key_pressed(egui::Key::Escape)) {
        roster::rename(session, named, &plain::line(&text, roster::NAME_CHARS));
        ui.request_repaint();
    }
}
