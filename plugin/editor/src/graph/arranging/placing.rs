//! The buttons that place a scene in the selected bars: Mute here, Fill and Scene.

use std::ops::Range;

use egui::{Rect, Ui};
use fermata_dsp::SCENES;
use fermata_dsp::settings::Stretch;

use crate::notice::Notices;
use crate::scenes::ready_made::ReadyMade;
use crate::scenes::{arrangement, roster};
use crate::session::Session;
use crate::theme;
use crate::widgets::{Button, Cut, plain_menu};

const BUILD_UP: &str = "Build-up";
/// The items of the Scene menu that come before the scenes in use.
const NEW_ITEMS: [&str; 2] = ["Empty scene", BUILD_UP];

/// Shows the buttons from the left of `rest`, each narrower than usual by `squeeze`. `lanes` are
/// the selected lanes that are ever on.
pub fn show(
    ui: &Ui,
    session: &mut Session,
    notices: &mut Notices,
    lanes: &[usize],
    beats: &Range<f64>,
    (mut rest, squeeze): (Rect, f32),
) {
    let mut respond = |button: Button| {
        let button = button.small();
        let place = rest.cut_left(button.width(ui.painter()) - squeeze);
        rest.cut_left(3.0);
        button.respond(ui, place)
    };
    let mut outcome = Ok(());
    for (name, about, scene) in [
        (
            "Mute here",
            "Switches the selected lanes off in these bars. Press it again to bring them back.",
            ReadyMade::mute(lanes),
        ),
        (
            "Fill",
            "Plays the selected lanes twice as fast in these bars. Right-click the new stretch to repeat it.",
            ReadyMade::fill(session.knobs(), lanes),
        ),
    ] {
        let button = Button::new(name).help(about).enabled(scene.has_settings());
        if respond(button.lit(scene.is_placed(session, beats), theme::SCENE)).clicked() {
            outcome = scene.toggle(session, beats);
            ui.request_repaint();
        }
    }

    let about = "Plays one of your scenes in these bars, or starts a new one here. A build-up comes in slowly.";
    let button = respond(Button::new("Place a scene").text("Scene").help(about));
    let used = Vec::from_iter((0..SCENES).filter(|&scene| roster::is_used(session, scene)));
    // Each name follows its scene's number, because two scenes may have the same name.
    let name = |&scene: &usize| format!("{}  {}", scene + 1, roster::name(session, scene));
    let names = Vec::from_iter(used.iter().map(name));
    let items = Vec::from_iter(NEW_ITEMS.into_iter().chain(names.iter().map(String::as_str)));
    if let Some(item) = plain_menu(&button, "Scene to place", &items) {
        outcome = match item.checked_sub(NEW_ITEMS.len()) {
            Some(place) => place_scene(session, Stretch::new(used[place], beats.start, beats.end)),
            None => place_new(session, beats, items[item] == BUILD_UP),
        };
        ui.request_repaint();
    }
    if let Err(refusal) = outcome {
        notices.warn(refusal);
    }
}

fn place_scene(session: &mut Session, stretch: Stretch) -> Result<(), String> {
    let scenes = &session.knobs().scenes;
    if arrangement::find(scenes, stretch.scene, &(stretch.from..stretch.to)).is_none() {
        session.set_scenes(&arrangement::added(scenes, stretch)?);
    }
    Ok(())
}

/// Places an unused scene, and opens it. A build-up ramps in over the whole of `beats`.
fn place_new(session: &mut Session, beats: &Range<f64>, builds_up: bool) -> Result<(), String> {
    let scene = roster::unused(session)?;
    let mut stretch = Stretch::new(scene, beats.start, beats.end);
    if builds_up {
        stretch.ramp_in = (beats.end - beats.start).min(Stretch::LONGEST_RAMP);
    }
    place_scene(session, stretch)?;
    // A preset can have a stretch of an empty scene only if that scene has a name.
    let name = if builds_up { BUILD_UP.to_owned() } else { roster::name(session, scene) };
    roster::rename(session, scene, &name);
    session.open_scene(Some(scene));
    Ok(())
}
