//! Works out the scenes' weights as the song plays, and on which sample they will next change.

use crate::clock::{Playhead, Timebase};
use crate::scenes::{self, Passage, PlayedKeys, RAMP_GRID, Weights};
use crate::settings::KeyMode;
use crate::{Bars, MidiEvent, Settings};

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
    pub weights: Weights,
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
            self.weights = Weights::default();
        }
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

    /// Brings the weights up to date for the playhead's present sample. If they have changed,
    /// returns what they were before.
    #[inline]
    pub fn update(&mut self, playhead: &Playhead, bars: &Bars) -> Option<Weights> {
        let timing = (playhead.beats, playhead.samples, playhead.cursor);
        if std::mem::replace(&mut self.timing, timing) == timing && playhead.now < self.due_at {
            return None;
        }
        let weights = self.weigh(playhead, bars);
        Some(std::mem::replace(&mut self.weights, weights)).filter(|before| *before != weights)
    }

    /// How many samples from `now` on will have the present weights. Call this after
    /// [`update`](Self::update).
    #[inline]
    pub fn room(&self, now: i64) -> usize {
        usize::try_from(self.due_at.saturating_sub(now)).unwrap_or(usize::MAX)
    }

    /// Works out the weights, and sets `due_at`.
    #[inline(never)]
    fn weigh(&mut self, playhead: &Playhead, bars: &Bars) -> Weights {
        // While the song is stopped, the scenes are those at the host's cursor, even if the lanes
        // run on. Otherwise a stopped song would wander through its arrangement.
        let at_cursor = |(value, _): (f64, f64)| Timebase { value, ..Timebase::default() };
        let (beats, now) = (playhead.cursor.map_or(playhead.beats, at_cursor), playhead.now);
        if !self.passage.beats.contains(&beats.reached(now)) {
            self.passage.find(&self.knobs.scenes, beats.reached(now));
        }
        let on_grid = now - playhead.song_sample().rem_euclid(RAMP_GRID);
        let is_ramping = self.passage.has_ramps() && beats.per_sample > 0.0;
        let changes = [
            Some(beats.first_sample(self.passage.beats.end)),
            is_ramping.then_some(on_grid + RAMP_GRID),
            self.keys.update(playhead, bars),
        ];
        self.due_at = changes.into_iter().flatten().fold(i64::MAX, i64::min).max(now + 1);
        Weights::of(&self.passage, beats.at(on_grid), &self.knobs, self.keys.playing)
    }
}
