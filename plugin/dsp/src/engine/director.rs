//! Works out the scenes' weights as the song plays, and on which sample they will next change.

use super::effect_ramps::EffectRamps;
use crate::clock::{Playhead, Timebase};
use crate::effects::{Glides, Gliding, KNOB_COUNT};
use crate::scenes::{self, Passage, PlayedKeys, RAMP_GRID, Weights};
use crate::settings::KeyMode;
use crate::signal::MAX_FRAMES;
use crate::{Bars, MidiEvent, SCENES, Settings};

/// All that the weights depend on in the playhead: its two timebases and the host's cursor.
type Timing = (Timebase, Timebase, Option<(f64, f64)>);

#[derive(Debug)]
pub(super) struct Director {
    /// Whether the patch uses scenes. If not, the engine skips the director altogether.
    pub is_active: bool,
    /// The settings as the user has set them, before any scene. They are kept only while the
    /// director is active.
    pub knobs: Box<Settings>,
    /// Room in which to apply the scenes to new settings.
    pub draft: Option<Box<Settings>>,
    pub keys: PlayedKeys,
    /// The weights on the latest sample.
    pub weights: Weights,
    /// The weights with which the scenes are laid over the engine's settings. They equal `weights`,
    /// except during [`EffectRamps`], when they stay as they were at the start of the passage.
    pub applied: Weights,
    /// What the `effect_ramps` do in the present segment.
    pub glides: Glides,
    effect_ramps: EffectRamps,
    /// The scenes that were in a ramp when `effect_ramps` was last prepared. This is `None` if the
    /// settings have changed since then.
    ramping: Option<[bool; SCENES]>,
    /// Whether a ramp is playing that moves only the effects.
    has_effect_ramps: bool,
    passage: Passage,
    /// The sample at which the weights must be worked out again, unless `timing` changes sooner.
    due_at: i64,
    timing: Timing,
}

impl Director {
    pub fn new(settings: &Settings) -> Self {
        scenes::prepare();
        let mut director = Self {
            is_active: false,
            knobs: Box::new(*settings),
            draft: Some(Box::new(*settings)),
            keys: PlayedKeys::default(),
            weights: Weights::default(),
            applied: Weights::default(),
            // The first and the last step of a segment can both be short.
            glides: Glides::with_room(KNOB_COUNT, MAX_FRAMES / RAMP_GRID as usize + 1),
            effect_ramps: EffectRamps::with_room(),
            ramping: None,
            has_effect_ramps: false,
            passage: Passage::with_room(),
            due_at: i64::MIN,
            timing: Timing::default(),
        };
        director.set(settings);
        director
    }

    pub fn is_needed_for(settings: &Settings) -> bool {
        !settings.scenes.is_empty() || settings.scene_keys.mode != KeyMode::Off
    }

    pub fn set(&mut self, settings: &Settings) {
        self.is_active = Self::is_needed_for(settings);
        if !self.is_active {
            (self.weights, self.applied, self.has_effect_ramps) = Default::default();
            self.effect_ramps.clear();
        }
        self.ramping = None;
        if settings.scenes != self.knobs.scenes {
            self.passage.beats = 0.0..0.0;
        }
        self.knobs.assign(settings);
        self.keys.set(settings.scene_keys);
        self.hurry();
    }

    /// Has the weights worked out again before the next sample.
    pub fn hurry(&mut self) {
        self.due_at = i64::MIN;
    }

    pub fn receive(&mut self, events: &[MidiEvent]) {
        for event in events {
            self.keys.receive(event.bytes);
            self.hurry();
        }
    }

    /// Brings the weights up to date for the playhead's present sample. If the
    /// [`applied`](Self::applied) ones have changed, returns what they were before.
    #[inline]
    pub fn update(&mut self, playhead: &Playhead, bars: &Bars) -> Option<Weights> {
        let timing = (playhead.beats, playhead.samples, playhead.cursor);
        if std::mem::replace(&mut self.timing, timing) == timing && playhead.now < self.due_at {
            return None;
        }
        let before = self.applied;
        self.weigh(playhead, bars);
        Some(before).filter(|before| *before != self.applied)
    }

    /// What follows [`glides`](Self::glides) in place of the engine's settings.
    #[inline]
    pub fn gliding(&self) -> Gliding {
        self.effect_ramps.gliding
    }

    /// How many samples from `now` on will have the present `applied` weights. Call this after
    /// [`update`](Self::update).
    #[inline]
    pub fn room(&self, now: i64) -> usize {
        usize::try_from(self.due_at.saturating_sub(now)).unwrap_or(usize::MAX)
    }

    /// Works out the weights, and sets `due_at`.
    #[inline(never)]
    fn weigh(&mut self, playhead: &Playhead, bars: &Bars) {
        // While the song is stopped, the scenes are those at the host's cursor, even if the lanes
        // run on. Otherwise a stopped song would wander through its arrangement.
        let at_cursor = |(value, _): (f64, f64)| Timebase { value, ..Timebase::default() };
        let (beats, now) = (playhead.cursor.map_or(playhead.beats, at_cursor), playhead.now);
        if !self.passage.beats.contains(&beats.reached(now)) {
            self.passage.find(&self.knobs.scenes, beats.reached(now));
        }
        let ramping = self.passage.ramping().map(|ramps| ramps && beats.per_sample > 0.0);
        let is_ramping = ramping.contains(&true);
        if self.ramping.replace(ramping) != Some(ramping) {
            self.effect_ramps.clear();
            self.has_effect_ramps = is_ramping && self.effect_ramps.find(&self.knobs, ramping);
        }
        let on_grid = latest_on_grid(playhead);
        let changes = [
            Some(beats.first_sample(self.passage.beats.end)),
            (is_ramping && !self.has_effect_ramps).then_some(on_grid + RAMP_GRID),
            self.keys.update(playhead, bars),
        ];
        self.due_at = changes.into_iter().flatten().fold(i64::MAX, i64::min).max(now + 1);
        self.weights = self.weights_at(beats.at(on_grid));
        self.applied = match self.has_effect_ramps {
            true => self.weights_at(self.passage.beats.start),
            false => self.weights,
        };
    }

    #[inline]
    fn weights_at(&self, beats: f64) -> Weights {
        Weights::of(&self.passage, beats, &self.knobs, self.keys.playing)
    }

    /// Fills [`glides`](Self::glides) for a segment of `frames` frames that begins at the playhead.
    #[inline]
    pub fn plan_glides(&mut self, playhead: &Playhead, frames: usize) {
        if self.has_effect_ramps {
            self.add_steps(playhead, frames);
        }
    }

    #[inline(never)]
    fn add_steps(&mut self, playhead: &Playhead, frames: usize) {
        self.glides.clear();
        let (mut start, mut on_grid) = (0, latest_on_grid(playhead));
        while start < frames {
            let end = frames.min((on_grid + RAMP_GRID - playhead.now) as usize);
            self.weights = self.weights_at(playhead.beats.at(on_grid));
            self.effect_ramps.add_step(start..end, &self.weights.glided, &mut self.glides);
            (start, on_grid) = (end, on_grid + RAMP_GRID);
        }
    }
}

/// The playhead's count of samples when the ramps last moved on, which may be now.
fn latest_on_grid(playhead: &Playhead) -> i64 {
    playhead.now - playhead.song_sample().rem_euclid(RAMP_GRID)
}
