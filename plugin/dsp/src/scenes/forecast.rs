//! The lanes' values at any song position, with the scenes applied.

use std::cell::{OnceCell, RefCell};
use std::ops::Range;

use super::arrangement::{Passage, RAMP_GRID};
use super::contents::{apply, played};
use super::weights::Weights;
use crate::clock::ON_THE_SAMPLE;
use crate::math::floor;
use crate::{Forecast, SCENES, Settings, Snapshot};

/// Like a [`Forecast`], but with the arrangement, the scenes' amounts, and the scenes that keys are
/// playing in the snapshot. It assumes that the amounts and the keys stay as they are.
///
/// A `Forecast` has one set of settings, and so one rate for each lane. The song is therefore
/// divided into *pieces* at each switch of a scene, and each piece has a `Forecast` of its own.
#[derive(Debug, Clone)]
pub struct SongForecast {
    knobs: Box<Settings>,
    snapshot: Snapshot,
    /// A forecast for each combination of scenes that are switched on, made when it is first needed.
    /// Bit `n` of the index is set if scene `n` is on.
    forecasts: Box<[OnceCell<Box<Forecast>>]>,
    latest: RefCell<Latest>,
}

/// What was last looked up. The next position is usually in the same passage.
#[derive(Debug, Clone)]
struct Latest {
    passage: Passage,
    weights: Weights,
    /// The settings that play with those weights.
    played: Box<Settings>,
}

impl SongForecast {
    /// The forecast for `settings`, using the tempo, the bars, the position and the scenes' keys in
    /// `snapshot`.
    pub fn new(settings: &Settings, snapshot: &Snapshot) -> Self {
        let passage = Passage::at(&settings.scenes, snapshot.beats);
        let latest = Latest { passage, weights: Weights::default(), played: Box::new(*settings) };
        Self {
            knobs: Box::new(*settings),
            snapshot: *snapshot,
            forecasts: vec![OnceCell::new(); 1 << SCENES].into(),
            latest: RefCell::new(latest),
        }
    }

    /// Takes the tempo, the bars, the position and the scenes' keys from a newer snapshot.
    pub fn follow(&mut self, snapshot: &Snapshot) {
        self.snapshot = *snapshot;
        let made = self.forecasts.iter_mut().filter_map(OnceCell::get_mut);
        made.for_each(|forecast| forecast.follow(snapshot));
    }

    /// The scenes' weights at `beats`.
    pub fn weights(&self, beats: f64) -> Weights {
        let (passage, reached) = (&mut self.latest.borrow_mut().passage, self.reached(beats));
        if !passage.beats.contains(&reached) {
            passage.find(&self.knobs.scenes, reached);
        }
        Weights::of(passage, self.on_grid(beats), &self.knobs, self.snapshot.scene_keys)
    }

    /// Calls `read` with the settings that play at `beats`. `read` must not use this forecast.
    pub fn with_settings<T>(&self, beats: f64, read: impl FnOnce(&Settings) -> T) -> T {
        let (weights, latest) = (self.weights(beats), &mut *self.latest.borrow_mut());
        if std::mem::replace(&mut latest.weights, weights) != weights {
            apply(&self.knobs, &weights, [true; SCENES], &mut latest.played, |_| {});
        }
        read(&latest.played)
    }

    /// The forecast of the piece that contains `beats`, which gives the lanes' steps and holds there.
    /// Its values leave out any glide of a lane's range: each scene that is switched on counts in
    /// full, and the others not at all. [`value`](Self::value) includes the glides.
    pub fn piece(&self, beats: f64) -> &Forecast {
        let switched = self.weights(beats).switched;
        let index = switched.iter().rev().fold(0, |bits, &is_on| bits << 1 | usize::from(is_on));
        self.forecasts[index].get_or_init(|| {
            let weights = Weights { glided: switched.map(f64::from), switched };
            Box::new(Forecast::new(&played(&self.knobs, &weights), &self.snapshot))
        })
    }

    /// Divides `beats`, which must be finite, into the ranges between which a scene switches.
    pub fn pieces(&self, beats: Range<f64>) -> Vec<Range<f64>> {
        let (mut pieces, mut before) = (Vec::<Range<f64>>::new(), None);
        let mut start = beats.start;
        while start < beats.end {
            let passage = Passage::at(&self.knobs.scenes, start);
            let switched =
                Weights::of(&passage, start, &self.knobs, self.snapshot.scene_keys).switched;
            let end = passage.beats.end.min(beats.end);
            match pieces.last_mut().filter(|_| before == Some(switched)) {
                Some(piece) => piece.end = end,
                None => pieces.push(start..end),
            }
            (start, before) = (end, Some(switched));
        }
        pieces
    }

    /// The value of `lane` at `beats`, in 0..=1. Lanes count from 0.
    pub fn value(&self, lane: usize, beats: f64) -> f64 {
        let piece = self.piece(beats);
        self.with_settings(beats, |settings| piece.value_in_ranges(lane, beats, settings))
    }

    fn beats_per_sample(&self) -> f64 {
        self.snapshot.tempo / 60.0 / self.snapshot.sample_rate
    }

    /// `beats`, plus the tolerance with which the engine decides that a position has been reached.
    fn reached(&self, beats: f64) -> f64 {
        beats + ON_THE_SAMPLE * self.beats_per_sample()
    }

    /// The latest position at or before `beats` at which the engine moves a ramp on.
    fn on_grid(&self, beats: f64) -> f64 {
        let Snapshot { beats: anchor_beats, seconds, sample_rate, .. } = self.snapshot;
        let sample = seconds * sample_rate + (beats - anchor_beats) / self.beats_per_sample();
        let past_grid = floor(sample + ON_THE_SAMPLE).rem_euclid(RAMP_GRID);
        beats - past_grid as f64 * self.beats_per_sample()
    }
}
