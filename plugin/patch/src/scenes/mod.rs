//! A patch's scenes as a whole: how a song stores them, and what they can make the patch play.
//! [`fermata_dsp::scenes`] says what a scene is. Scenes count from 0 here, and from 1 in keys.

mod song;
mod variants;

use fermata_dsp::{SCENES, Settings, scenes};

pub use song::{load_fields, to_fields};
pub use variants::{variants, weights_by_hand};

/// Whether a patch has this scene, which it does if the scene has a name or changes a setting.
pub fn exists(settings: &Settings, names: &[String; SCENES], scene: usize) -> bool {
    !names[scene].is_empty() || scenes::contents(settings, scene).next().is_some()
}

/// Whether the arrangement has a stretch of this scene.
pub(crate) fn is_arranged(settings: &Settings, scene: usize) -> bool {
    settings.scenes.stretches().any(|stretch| stretch.scene == scene)
}

/// Removes the slots' values, curves and depths from every scene.
pub(crate) fn remove_slots(settings: &mut Settings) {
    for scene in 0..SCENES {
        let own = scenes::contents(settings, scene).map(|(setting, _)| setting);
        let of_slots = Vec::from_iter(own.filter(|setting| setting.slot().is_some()));
        of_slots.into_iter().for_each(|setting| scenes::remove(settings, scene, setting));
    }
}
