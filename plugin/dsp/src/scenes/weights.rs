//! How strongly each scene applies at one moment.

use super::arrangement::Passage;
use crate::math::unit;
use crate::{SCENES, Settings};

/// How strongly each scene applies at one moment. In the default, no scene applies.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Weights {
    /// How far each scene's gliding settings have moved to its values, from 0 to 1.
    pub glided: [f64; SCENES],
    /// Whether each scene's other settings have switched to its values.
    pub switched: [bool; SCENES],
}

impl Weights {
    /// The weights with which `scene` applies in full, and no other applies. Scenes count from 0.
    pub fn only(scene: usize) -> Self {
        let switched = std::array::from_fn(|index| index == scene);
        Self { glided: switched.map(f64::from), switched }
    }

    /// The weights that the arrangement and the scenes' amounts give at the song position `beats`,
    /// with no key down.
    pub fn at(settings: &Settings, beats: f64) -> Self {
        Self::of(&Passage::at(&settings.scenes, beats), beats, settings, [false; SCENES])
    }

    /// Gives each scene the largest of its three weights: that of `passage`, with its ramps as they
    /// are at `beats`; its amount in `settings`; and 1 if its entry in `keys` is true.
    pub(crate) fn of(
        passage: &Passage,
        beats: f64,
        settings: &Settings,
        keys: [bool; SCENES],
    ) -> Self {
        let mut weights = Self { glided: passage.weights(beats), switched: passage.switched };
        for (scene, has_key) in keys.into_iter().enumerate() {
            let by_hand = if has_key { 1.0 } else { unit(settings.scene_amounts[scene]) };
            weights.glided[scene] = weights.glided[scene].max(by_hand);
            weights.switched[scene] |= by_hand >= 0.5;
        }
        weights
    }
}
