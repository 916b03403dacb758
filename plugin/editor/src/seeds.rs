//! Choosing new seeds. Lanes with equal seeds play the same pattern, even in different instances of
//! the plugin.

use fermata_dsp::settings::LaneSettings;
use fermata_dsp::{LANES, Settings};
use fermata_patch::caption;

/// A random seed that is not used in `settings`, and is not one that a new instance starts with.
pub fn unused(settings: &Settings) -> f64 {
    let is_used = |seed: u16| {
        let mut lanes = settings.lanes.iter();
        seed == settings.seed
            || lanes.any(|lane| [lane.rhythm_seed, lane.value_seed].contains(&seed))
    };
    let mut drawn = std::iter::repeat_with(|| fastrand::u16(LANES as u16..));
    drawn.find(|&seed| !is_used(seed)).unwrap_or_default().into()
}

/// Whether a lane looks unused: it is off, drives nothing, has no edits and still has its first
/// seeds. If so, new seeds cannot spoil a pattern that the user chose. If the plugin has CV
/// outputs, a lane can be heard without any destination, so any changed setting then counts as use.
pub fn is_new(settings: &Settings, lane: usize, has_cv_outputs: bool) -> bool {
    let (own, new) = (&settings.lanes[lane], LaneSettings::new(lane));
    let is_idle = caption::destinations(settings, lane).is_empty() && own.to == new.to;
    !own.on
        && is_idle
        && (!has_cv_outputs || *own == new)
        && (own.rhythm_seed, own.value_seed) == (new.rhythm_seed, new.value_seed)
        && settings.edits.of_lane(lane).len() == 0
        && settings.edits.repeat(lane).is_none()
}
