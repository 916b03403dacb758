//! The scene that is open for editing. While there is one, the controls show its values, and a
//! change goes into the scene and not to the host's parameter.

use fermata_dsp::Settings;
use fermata_dsp::scenes::{self, Weights};
use fermata_dsp::settings::{SceneError, Scenes};
use fermata_dsp::table::{Group, Setting};

use crate::handles::global;

pub struct OpenScene {
    /// The scene, counting from 0.
    pub index: usize,
    /// The knobs' settings with the whole scene applied.
    pub shown: Box<Settings>,
}

impl OpenScene {
    pub fn new(index: usize, knobs: &Settings) -> Self {
        Self { index, shown: Box::new(scenes::played(knobs, &Weights::only(index))) }
    }

    /// Whether a change of `setting` is meant for the scene. Bypass and the controls that play the
    /// scenes work as usual while a scene is open.
    pub fn takes(setting: &Setting) -> bool {
        setting.group != Group::Scenes && !global::BYPASS.is(setting)
    }

    /// The patch's scenes once this one gives `setting` that `value`, or a message for the user.
    ///
    /// A setting that is put back to its knob's value leaves the scene. It stays only if an earlier
    /// scene changes it too, because this scene then reverses that change.
    pub fn with(
        &self,
        knobs: &Settings,
        setting: &'static Setting,
        value: f64,
    ) -> Result<Scenes, String> {
        let mut after = *knobs;
        let is_in_earlier =
            (0..self.index).any(|earlier| scenes::value(knobs, earlier, setting).is_some());
        if setting.snap(value) == setting.get(knobs) && !is_in_earlier {
            scenes::remove(&mut after, self.index, setting);
            return Ok(after.scenes);
        }
        match scenes::set(&mut after, self.index, setting, value) {
            Ok(()) => Ok(after.scenes),
            Err(SceneError::SceneFull) => Err(format!(
                "This scene is full, at {} settings. Take one out, or use another scene.",
                Scenes::MAX_SETTINGS
            )),
            Err(_) => Err(format!(
                "A scene cannot change {}. Press Done, and then change it for the whole song.",
                setting.name
            )),
        }
    }
}
