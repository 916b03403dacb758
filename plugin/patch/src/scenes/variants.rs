//! The settings that a patch can come to play as its scenes go in and out.

use fermata_dsp::scenes::{self, Weights};
use fermata_dsp::settings::KeyMode;
use fermata_dsp::{SCENES, Settings};

/// The weights that the scenes' amounts give, without the arrangement or the keys.
pub fn weights_by_hand(settings: &Settings) -> Weights {
    let mut unarranged = Box::new(*settings);
    unarranged.scenes.clear_stretches();
    Weights::at(&unarranged, 0.0)
}

/// The settings with each combination of the scenes that the arrangement or a key can bring in,
/// starting with none of them. The scenes' amounts apply in all.
///
/// Use this to ask whether a patch ever does something, such as sending notes. The answer errs
/// toward yes, because a combination is included even if its scenes never play together.
pub fn variants(settings: &Settings) -> impl Iterator<Item = Box<Settings>> {
    let can_come_in = |&scene: &usize| {
        let is_arranged = settings.scenes.stretches().any(|stretch| stretch.scene == scene);
        let is_empty = scenes::contents(settings, scene).next().is_none();
        !is_empty && (is_arranged || settings.scene_keys.mode != KeyMode::Off)
    };
    let (optional, by_hand) =
        (Vec::from_iter((0..SCENES).filter(can_come_in)), weights_by_hand(settings));
    (0..1_usize << optional.len()).map(move |combination| {
        let mut weights = by_hand;
        for (bit, &scene) in optional.iter().enumerate() {
            if combination >> bit & 1 == 1 {
                (weights.glided[scene], weights.switched[scene]) = (1.0, true);
            }
        }
        Box::new(scenes::played(settings, &weights))
    })
}
