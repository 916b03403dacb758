//! Moves what a lane owns from one lane to another, in the same patch or in different ones.

use fermata_dsp::settings::{Edits, Scenes};
use fermata_dsp::{SCENES, Settings, scenes};
use fermata_patch::{List, Setting, lists};

use crate::edits::Refusal;
use crate::handles::{global, lane};

/// A lane's settings, including its depths on the slots.
pub fn settings_of(lane: usize) -> impl Iterator<Item = &'static Setting> {
    fermata_patch::settings().iter().filter(move |setting| setting.lane == Some(lane))
}

fn lists_of(lane: usize) -> impl Iterator<Item = &'static List> {
    lists().iter().filter(move |list| list.lane == lane)
}

/// Whether a setting's value is the number of a lane, counting from 1, or 0 for none.
pub fn names_a_lane(setting: &Setting) -> bool {
    lane::LINK_LANE.is(setting) || global::TIME_LANE.is(setting)
}

/// The settings of `lane` that `scene` changes, each with its value there.
pub fn in_scene(settings: &Settings, scene: usize, lane: usize) -> Vec<(&'static Setting, f64)> {
    scenes::contents(settings, scene).filter(|(setting, _)| setting.lane == Some(lane)).collect()
}

/// Gives `lane` the settings and lists of a new lane, and takes it out of every scene.
pub fn clear(settings: &mut Settings, lane: usize) {
    let blank = Box::new(Settings::blank());
    settings_of(lane).for_each(|setting| setting.set(settings, setting.get(&blank)));
    lists_of(lane).for_each(|list| list.set(settings, &list.get(&blank)));
    for scene in 0..SCENES {
        for (setting, _) in in_scene(settings, scene, lane) {
            scenes::remove(settings, scene, setting);
        }
    }
}

/// Copies the lists of lane `from` in `source` to lane `to` in `target`.
pub fn copy_lists(
    source: &Settings,
    from: usize,
    target: &mut Settings,
    to: usize,
) -> Result<(), Refusal> {
    for (theirs, ours) in lists_of(from).zip(lists_of(to)) {
        let items = theirs.get(source);
        ours.set(target, &items);
        if ours.get(target).count() < items.count() {
            return Err(format!(
                "Nothing was changed, because a patch can have at most {} edits and {} kept holds. Clear some first.",
                Edits::MAX,
                Edits::MAX_HOLDS
            ));
        }
    }
    Ok(())
}

/// Gives `setting` a value in `scene`, or on the knobs if `scene` is `None`.
pub fn put(
    settings: &mut Settings,
    scene: Option<usize>,
    setting: &'static Setting,
    value: f64,
) -> Result<(), Refusal> {
    let Some(scene) = scene else {
        setting.set(settings, value);
        return Ok(());
    };
    scenes::set(settings, scene, setting, value).map_err(|_| {
        format!(
            "Nothing was changed, because scene {} would have more than {} settings. Take some out first.",
            scene + 1,
            Scenes::MAX_SETTINGS
        )
    })
}

/// The value that `scene` gives to `setting`, or the knob's value if `scene` is `None`.
pub fn get(settings: &Settings, scene: Option<usize>, setting: &'static Setting) -> Option<f64> {
    match scene {
        Some(scene) => scenes::value(settings, scene, setting),
        None => Some(setting.get(settings)),
    }
}

/// The places that can give a setting a value: the knobs, as `None`, and then each scene.
pub fn layers() -> impl Iterator<Item = Option<usize>> {
    std::iter::once(None).chain((0..SCENES).map(Some))
}

/// The values that `scene` gives to a lane's settings, or those of its knobs if `scene` is `None`.
pub fn values(
    settings: &Settings,
    scene: Option<usize>,
    lane: usize,
) -> Vec<(&'static Setting, f64)> {
    match scene {
        Some(scene) => in_scene(settings, scene, lane),
        None => settings_of(lane).map(Setting::whole).map(|own| (own, own.get(settings))).collect(),
    }
}
