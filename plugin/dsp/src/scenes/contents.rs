//! The settings in each scene: which are allowed, reading and changing them, and applying them.

use super::weights::Weights;
use crate::math::lerp;
use crate::settings::{SceneEntry, SceneError, Scenes};
use crate::table::{self, Group, Kind, Setting};
use crate::{SCENES, Settings};

/// What a scene can do with a setting.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// The setting moves to the scene's value as the weight rises, evenly along its knob.
    Glides,
    /// The setting takes the scene's value while the weight is one half or more.
    Switches,
    /// No scene may change the setting.
    Excluded,
}

/// What a scene can do with `setting`.
pub fn role(setting: &Setting) -> Role {
    let is_number = matches!(setting.kind, Kind::Number { .. });
    match (setting.group, setting.lane) {
        (Group::Range | Group::Depths | Group::Slots, _) if is_number => Role::Glides,
        _ if setting.knob.is_some() => Role::Glides,
        (Group::Global, _) => match setting.short_key() {
            "mix" => Role::Glides,
            "seed" | "declick_ms" => Role::Switches,
            _ => Role::Excluded,
        },
        (Group::Clock, _) if matches!(setting.short_key(), "clock" | "restart") => Role::Excluded,
        (Group::Midi | Group::Scenes, None) => Role::Excluded,
        _ => Role::Switches,
    }
}

/// The settings that `scene` changes, each with its value there. Scenes count from 0. A lane's
/// source is given as [one setting](Setting::whole).
pub fn contents(
    settings: &Settings,
    scene: usize,
) -> impl Iterator<Item = (&'static Setting, f64)> {
    let own = all_contents(settings).filter(move |&(own, ..)| own == scene);
    own.map(|(_, setting, value)| (setting, value))
}

/// The [`contents`] of all the scenes, each with its scene. Where several scenes change a setting,
/// they come in the scenes' order.
pub(crate) fn all_contents(
    settings: &Settings,
) -> impl Iterator<Item = (usize, &'static Setting, f64)> {
    let entries = settings.scenes.entries().iter();
    entries.map(|entry| (entry.scene.into(), setting_of(entry), entry.value))
}

/// The value that `scene` gives to `setting`, or `None` if the scene leaves that setting alone.
pub fn value(settings: &Settings, scene: usize, setting: &'static Setting) -> Option<f64> {
    let index = setting.whole().index;
    contents(settings, scene).find(|(own, _)| own.index == index).map(|(_, value)| value)
}

/// Makes `scene` give `setting` the valid value nearest to `value`. For a lane's source, `value`
/// is an index in [`SOURCES`](table::SOURCES). If this returns an error, nothing has changed.
pub fn set(
    settings: &mut Settings,
    scene: usize,
    setting: &'static Setting,
    value: f64,
) -> Result<(), SceneError> {
    let setting = setting.whole();
    if scene >= SCENES {
        return Err(SceneError::OutOfRange);
    } else if role(setting) == Role::Excluded {
        return Err(SceneError::NotAllowed);
    }
    let (index, value) = (setting.index as u16, setting.snap(value));
    settings.scenes.set_entry(SceneEntry { setting: index, scene: scene as u8, value })
}

/// Makes `scene` leave `setting` alone.
pub fn remove(settings: &mut Settings, scene: usize, setting: &'static Setting) {
    let key = (setting.whole().index, scene);
    settings.scenes.remove_entries(|entry| (entry.setting.into(), entry.scene.into()) == key);
}

/// The settings that play when the scenes have these `weights`. The result has no scenes and no
/// arrangement of its own.
pub fn played(settings: &Settings, weights: &Weights) -> Settings {
    let mut played = Settings { scenes: Scenes::default(), ..*settings };
    apply(settings, weights, [true; SCENES], &mut played, |_| {});
    played
}

/// Gives settings in `played` the values that they have when the scenes of `knobs` have these
/// `weights`, and calls `report` with each setting whose value that changes. Only the settings in
/// the scenes that are marked in `moved` are worked out.
pub(crate) fn apply(
    knobs: &Settings,
    weights: &Weights,
    moved: [bool; SCENES],
    played: &mut Settings,
    mut report: impl FnMut(&Setting),
) {
    for entries in knobs.scenes.entries().chunk_by(|one, other| one.setting == other.setting) {
        if !entries.iter().any(|entry| moved[usize::from(entry.scene)]) {
            continue;
        }
        let setting = setting_of(&entries[0]);
        let layer = |under: f64, entry: &SceneEntry| layered(setting, under, entry, weights);
        let value = entries.iter().fold(setting.get(knobs), layer);
        if setting.get(played) != value {
            setting.set(played, value);
            report(setting);
        }
    }
}

/// The value of `setting` once one scene's `entry` has been laid over the value `under` it.
fn layered(setting: &Setting, under: f64, entry: &SceneEntry, weights: &Weights) -> f64 {
    let scene = usize::from(entry.scene);
    let weight = match role(setting) {
        Role::Glides => weights.glided[scene],
        _ => weights.switched[scene].into(),
    };
    match weight {
        ..=0.0 => under,
        1.0.. => entry.value,
        _ => setting.from_travel(lerp(
            setting.to_travel(under),
            setting.to_travel(entry.value),
            weight,
        )),
    }
}

/// Builds the table of settings, so that [`apply`] does not allocate on the audio thread.
pub(crate) fn prepare() {
    table::settings()[0].whole();
}

fn setting_of(entry: &SceneEntry) -> &'static Setting {
    table::settings()[usize::from(entry.setting)].whole()
}
