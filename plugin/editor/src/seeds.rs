//! Seeds that no lane has yet. Lanes with equal seeds move alike, in one instance or in two.

use fermata_dsp::settings::LaneSettings;
use fermata_dsp::{LANES, Settings};
use fermata_patch::caption;

/// Any seed but those of `settings`, and those that a new instance starts with.
pub fn unused(settings: &Settings) -> f64 {
    let is_used = |seed: u16| {
        let mut lanes = settings.lanes.iter();
        seed == settings.seed
            || lanes.any(|lane| [lane.rhythm_seed, lane.value_seed].contains(&seed))
    };
    let mut drawn = std::iter::repeat_with(|| fastrand::u16(LANES as u16..));
    drawn.find(|&seed| !is_used(seed)).unwrap_or_default().into()
}

/// Whether a lane that is off has never been heard, so that other seeds take nothing from the user.
/// Where every lane has CV outputs, any that has been set may have been.
pub fn is_new(settings: &Settings, lane: usize, has_cv_outputs: bool) -> bool {
    let (own, new) = (&settings.lanes[lane], LaneSettings::new(lane));
    let is_idle = caption::destinations(settings, lane).is_empty() && own.to == new.to;
    !own.on
        && is_idle
        && (!has_cv_outputs || *own == new)
        && (own.rhythm_seed, own.value_seed) == (new.rhythm_seed, new.value_seed)
        && settings.edits.of_lane(lane).len() == 0
}
