//! Changing the arrangement, which is the list of stretches in which scenes play.

use std::ops::Range;

use fermata_dsp::settings::{SceneError, Scenes, Stretch};

/// Two lengths, in beats, that differ by less than this count as equal.
const ROUNDING_BEATS: f64 = 1e-6;

/// `scenes` with `stretches` as its arrangement, or a message for the user.
pub fn with_stretches(
    scenes: &Scenes,
    stretches: impl IntoIterator<Item = Stretch>,
) -> Result<Scenes, String> {
    let mut after = *scenes;
    after.clear_stretches();
    let added = stretches.into_iter().try_for_each(|stretch| after.add_stretch(stretch));
    added.map(|()| after).map_err(|error| match error {
        SceneError::ArrangementFull => format!("Nothing was changed, because {error}."),
        _ => format!("Nothing was changed, because the stretch is not valid: {error}."),
    })
}

/// `scenes` with the stretch at `index` replaced by `new`, or removed if `new` is `None`.
pub fn replaced(scenes: &Scenes, index: usize, new: Option<Stretch>) -> Result<Scenes, String> {
    let pick = |(place, old)| if place == index { new } else { Some(old) };
    with_stretches(scenes, scenes.stretches().enumerate().filter_map(pick))
}

/// `scenes` with one more stretch.
pub fn added(scenes: &Scenes, new: Stretch) -> Result<Scenes, String> {
    with_stretches(scenes, scenes.stretches().chain([new]))
}

/// The index of a stretch that plays `scene` in exactly `beats`, before any repeats.
pub fn find(scenes: &Scenes, scene: usize, beats: &Range<f64>) -> Option<usize> {
    scenes.stretches().position(|old| old.scene == scene && (old.from..old.to) == *beats)
}

/// `stretch` with new ends. If its ramps no longer fit, both shrink in proportion. A ramp that
/// filled the whole stretch, as in a build-up, still fills it.
pub fn resized(mut stretch: Stretch, beats: Range<f64>) -> Stretch {
    let (ramps, length) = (stretch.ramp_in + stretch.ramp_out, beats.end - beats.start);
    let is_all_ramp = ramps >= stretch.to - stretch.from - ROUNDING_BEATS;
    if ramps > length || is_all_ramp {
        stretch.ramp_in *= length.min(Stretch::LONGEST_RAMP) / ramps;
        stretch.ramp_out *= length.min(Stretch::LONGEST_RAMP) / ramps;
    }
    (stretch.from, stretch.to) = (beats.start, beats.end);
    stretch
}

/// `stretch` moved later by `beats`, with all its repeats.
pub fn shifted(mut stretch: Stretch, beats: f64) -> Stretch {
    stretch.from += beats;
    stretch.to += beats;
    stretch.until += beats;
    stretch
}

/// `scenes` once `bars` have been inserted into the song, or removed from it.
pub fn moved(scenes: &Scenes, bars: &Range<f64>, are_removed: bool) -> Result<Scenes, String> {
    let length = bars.end - bars.start;
    let splice = match are_removed {
        true => Splice { cut: bars.clone(), by: -length },
        false => Splice { cut: bars.start..bars.start, by: length },
    };
    with_stretches(scenes, scenes.stretches().flat_map(|stretch| splice.apply(stretch)))
}

/// A change of the song's length: `cut` is taken out, and everything after it moves `by` beats.
struct Splice {
    cut: Range<f64>,
    by: f64,
}

impl Splice {
    fn start(&self, beats: f64) -> f64 {
        if beats >= self.cut.end { beats + self.by } else { beats.min(self.cut.start) }
    }

    /// Like [`start`](Self::start), but an end stays in place if bars are inserted right after it.
    fn end(&self, beats: f64) -> f64 {
        if beats <= self.cut.start { beats } else { self.start(beats) }
    }

    /// The stretches that play in the same music as `stretch` did.
    fn apply(&self, stretch: Stretch) -> Vec<Stretch> {
        let Stretch { from, to, every, until, .. } = stretch;
        if from >= self.cut.end {
            return vec![shifted(stretch, self.by)];
        } else if until <= self.cut.start {
            return vec![stretch];
        } else if every == 0.0 {
            return Vec::from_iter(self.apply_once(stretch));
        }
        let periods = self.by / every;
        if from < self.cut.start && (periods - periods.round()).abs() * every < ROUNDING_BEATS {
            // The later repeats still fall on their bars, so the stretch can stay in one piece.
            let mut whole = stretch;
            whole.until = self.end(until);
            return vec![whole];
        }
        let from_repeat = |repeat: f64| {
            let mut later = shifted(stretch, repeat * every);
            later.until = until;
            later
        };
        // The repeats before `first_cut` stay, and those from `first_moved` on move.
        let first_cut = (((self.cut.start - to) / every).floor() + 1.0).max(0.0);
        let first_moved = ((self.cut.end - from) / every).ceil();
        let mut earlier = stretch;
        earlier.until = until.min(from_repeat(first_cut).from);
        // Of the repeats in between, only the first and the last can reach outside the cut.
        let mut cut = vec![first_cut, first_moved - 1.0];
        cut.dedup();
        cut.retain(|repeat| (first_cut..first_moved).contains(repeat));
        let cut = cut.into_iter().filter_map(|repeat| self.apply_once(from_repeat(repeat)));
        let later = shifted(from_repeat(first_moved), self.by);
        let parts = [earlier].into_iter().chain(cut).chain([later]);
        parts.filter(|part| part.from < part.until).collect()
    }

    /// The first repeat of `stretch` after the change, unless all of it has been removed.
    fn apply_once(&self, stretch: Stretch) -> Option<Stretch> {
        let beats = self.start(stretch.from)..self.end(stretch.to);
        let mut once = resized(stretch, beats);
        (once.every, once.until) = (0.0, self.end(stretch.until));
        (once.from < once.to.min(once.until)).then_some(once)
    }
}

#[cfg(test)]
mod tests {
    use fermata_dsp::Settings;
    use fermata_dsp::scenes::Weights;

    use super::*;

    #[test]
    fn every_beat_that_is_still_in_the_song_keeps_its_scene() {
        let mut rng = fastrand::Rng::with_seed(1);
        let (mut before, mut after) = (Box::<Settings>::default(), Box::<Settings>::default());
        for _ in 0..2000 {
            let mut beats = |most: u8| f64::from(rng.u8(0..most));
            let (from, length, start) = (beats(24), 1.0 + beats(8), beats(40));
            let mut stretch = Stretch::new(0, from, from + length);
            stretch.every = (length + beats(8)) * beats(3).min(1.0);
            stretch.until = (from + 1.0 + beats(40)) / beats(2);
            let (bars, are_removed) = (start..start + 1.0 + beats(20), beats(2) == 0.0);
            before.scenes = with_stretches(&Scenes::default(), [stretch]).unwrap();
            after.scenes = moved(&before.scenes, &bars, are_removed).unwrap();

            let by = if are_removed { bars.start - bars.end } else { bars.end - bars.start };
            let middles = (0..100).map(|beat| f64::from(beat) + 0.5);
            for old in middles.filter(|old| !(are_removed && bars.contains(old))) {
                let new = if old < bars.start { old } else { old + by };
                let [was, is] = [Weights::at(&before, old), Weights::at(&after, new)];
                assert_eq!(was, is, "beat {old} of {stretch:?}, {bars:?} moved by {by}");
            }
        }
    }
}
