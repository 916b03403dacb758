//! The eight scenes: their names, which are in use, and deleting one. Scenes count from 0.

use fermata_dsp::{SCENES, scenes};

use super::arrangement;
use crate::handles::scene;
use crate::plain;
use crate::session::Session;

/// The most characters of a scene's name that are shown, or that can be typed.
pub const NAME_CHARS: usize = 40;

/// The scene's name as one line of plain text, or its number if it has no name.
pub fn name(session: &Session, scene: usize) -> String {
    let name = plain::line(&session.full_patch().scene_names[scene], NAME_CHARS);
    if name.is_empty() { format!("Scene {}", scene + 1) } else { name }
}

pub fn rename(session: &mut Session, scene: usize, name: &str) {
    let mut names = session.full_patch().scene_names.clone();
    name.clone_into(&mut names[scene]);
    session.set_scene_names(names);
}

/// Whether the scene has a name, a setting or a stretch.
pub fn is_used(session: &Session, scene: usize) -> bool {
    let knobs = session.knobs();
    !session.full_patch().scene_names[scene].is_empty()
        || scenes::contents(knobs, scene).next().is_some()
        || knobs.scenes.stretches().any(|stretch| stretch.scene == scene)
}

/// An unused scene, or a message for the user. One whose Amount is 0 is preferred, because any
/// other would at once play through the whole song.
pub fn unused(session: &Session) -> Result<usize, String> {
    let unused = (0..SCENES).filter(|&scene| !is_used(session, scene));
    unused
        .min_by_key(|&scene| session.knobs().scene_amounts[scene] != 0.0)
        .ok_or_else(|| format!("All {SCENES} scenes are in use. Open one and delete it first."))
}

/// Removes the scene's name, settings and stretches, and turns its Amount down.
pub fn delete(session: &mut Session, scene: usize) {
    let mut scenes = session.knobs().scenes;
    scenes.clear_scene(scene);
    let others = scenes.stretches().filter(|stretch| stretch.scene != scene);
    if let Ok(scenes) = arrangement::with_stretches(&scenes, others) {
        session.set_scenes(&scenes);
    }
    rename(session, scene, "");
    session.set(scene::amount(scene), 0.0);
}
