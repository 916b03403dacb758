//! React: lets a lane follow the audio. No other stage changes a lane's values according to the
//! audio, but React's analysis also finds the hits on which a lane can restart.
//!
//! An [`Analyser`] measures features of each input, such as its level or brightness. Each lane's
//! [`Follower`] smooths one feature and applies it to the lane's value. Each analyser also finds
//! every hit in its input. A lane that wants only some of the hits has a detector of its own.
//!
//! The audio is analysed at a fixed interval, called a *hop*. Hops are counted from the engine's
//! own sample count, and each result is used from the next sample on. So the analysis adds no
//! latency, and does not depend on the block size.

mod analyser;
mod features;
mod follower;
mod history;
mod onset;
mod single_band;

use analyser::{Analyser, Transform};
use follower::Follower;
use onset::{HitFilter, OnsetDetector};

use crate::settings::{Feature, React, ReactInput, Restart};
use crate::signal::Signal;
use crate::{LANES, Settings};

/// Analyses the main input and the sidechain, and makes the lanes that use React follow the result.
#[derive(Debug)]
pub(crate) struct Listener {
    /// One analyser for the main input, and one for the sidechain.
    analysers: [Analyser; 2],
    transform: Transform,
    followers: [Follower; LANES],
    /// For each lane that restarts on onsets, the input that it listens to.
    restarts: [Option<ReactInput>; LANES],
    /// For each lane that restarts on hits or follows them, how they are found.
    hits: [Option<LaneHits>; LANES],
    sample_rate: f64,
}

/// How the hits that one lane uses are found.
#[derive(Debug)]
struct LaneHits {
    input: ReactInput,
    /// The lane's own detector, or `None` if the lane uses every hit that the analyser finds.
    detector: Option<OnsetDetector>,
}

impl Listener {
    pub fn new(sample_rate: f64, settings: &Settings) -> Self {
        let analyser = Analyser::new(sample_rate);
        let mut listener = Self {
            analysers: [analyser.clone(), analyser],
            transform: Transform::new(sample_rate),
            followers: Default::default(),
            restarts: [None; LANES],
            hits: Default::default(),
            sample_rate,
        };
        listener.set(settings);
        listener
    }

    pub fn set(&mut self, settings: &Settings) {
        self.restarts = std::array::from_fn(|index| {
            let lane = &settings.lanes[index];
            // A lane that is off must still restart if a later lane is linked to it.
            let is_used =
                lane.on || (0..LANES).any(|later| settings.linked_lane(later) == Some(index));
            (is_used && lane.restart == Restart::Onset).then_some(lane.react.input)
        });
        for (follower, lane) in self.followers.iter_mut().zip(&settings.lanes) {
            follower.set(lane, self.sample_rate);
        }
        for (analyser, input) in self.analysers.iter_mut().zip(ReactInput::ALL) {
            let followed = || {
                self.followers
                    .iter()
                    .filter_map(Follower::followed)
                    .filter(|followed| followed.0 == input)
            };
            let spectrum = self.restarts.contains(&Some(input))
                || followed().any(|followed| followed.1 != Feature::Rms);
            analyser.want(spectrum || followed().next().is_some(), spectrum);
        }
        for (index, lane) in settings.lanes.iter().enumerate() {
            let uses_hits = self.restarts[index].is_some()
                || self.reacts(index) && lane.react.feature == Feature::Onset;
            self.hits[index] = uses_hits.then(|| self.hits_for(index, &lane.react));
        }
    }

    /// How the hits for `lane` are to be found from now on, given its new `react` settings.
    fn hits_for(&self, lane: usize, react: &React) -> LaneHits {
        let input = react.input;
        let previous = self.hits[lane].as_ref().filter(|hits| hits.input == input);
        let previous = previous.and_then(|hits| hits.detector.as_ref());
        let detector =
            HitFilter::of(react).map(|filter| self.every_hit(input).filtered(filter, previous));
        LaneHits { input, detector }
    }

    fn every_hit(&self, input: ReactInput) -> &OnsetDetector {
        &self.analysers[input as usize].spectrum().onsets
    }

    /// The latest value of the feature that `lane` follows, for a meter.
    pub fn feature(&self, lane: usize) -> f32 {
        self.followers[lane].feature()
    }

    /// The peak level of the latest hit in the band that `lane` listens to, for a meter.
    pub fn hit_peak(&self, lane: usize) -> f32 {
        self.hits[lane].as_ref().map_or(0.0, |hits| {
            hits.detector.as_ref().unwrap_or(self.every_hit(hits.input)).hit_peak()
        })
    }

    pub fn reset(&mut self) {
        self.analysers.iter_mut().for_each(Analyser::clear);
        self.followers.iter_mut().for_each(Follower::clear);
        let detectors = self.hits.iter_mut().flatten().filter_map(|hits| hits.detector.as_mut());
        detectors.for_each(OnsetDetector::clear);
    }

    #[inline]
    pub fn is_listening(&self) -> bool {
        self.analysers.iter().any(Analyser::is_on)
    }

    /// The most frames that one call to [`analyse`](Self::analyse) may be given, starting at sample
    /// `now`.
    #[inline]
    pub fn room(&self, now: i64) -> usize {
        if self.is_listening() { self.analysers[0].until_hop(now) } else { usize::MAX }
    }

    /// Whether `lane` follows the audio: it is on, and its React amount is above 0.
    #[inline]
    pub fn reacts(&self, lane: usize) -> bool {
        self.followers[lane].followed().is_some()
    }

    /// Scales, ducks or blends the `values` of `lane` by the smoothed audio feature that the lane
    /// follows, and writes the result to `out`.
    pub fn apply(&mut self, lane: usize, values: &[f32], out: &mut Signal) {
        self.followers[lane].apply(values, out.write(values.len()));
    }

    /// Applies the audio feature that `lane` follows to a single `value`, and returns the result.
    /// It uses the feature's level at `frame` of the segment that [`apply`](Self::apply) last
    /// processed.
    pub fn applied(&self, lane: usize, value: f32, frame: usize) -> f32 {
        self.followers[lane].applied(value, frame)
    }

    /// Analyses `frames` frames of the main input and the sidechain, starting at sample `now`, and
    /// gives each lane's follower its new target. A channel that is too short is padded with
    /// silence. Returns, for each lane, whether a hit was found that should restart it.
    pub fn analyse(&mut self, inputs: [[&[f32]; 2]; 2], frames: usize, now: i64) -> [bool; LANES] {
        let mut restarts = [false; LANES];
        for ((analyser, channels), input) in
            self.analysers.iter_mut().zip(inputs).zip(ReactInput::ALL)
        {
            let Some(analysis) = analyser.analyse(channels, frames, now, &mut self.transform)
            else {
                continue;
            };
            for (lane, follower) in self.followers.iter_mut().enumerate() {
                let mut analysis = analysis;
                let hits = self.hits[lane].as_mut().filter(|hits| hits.input == input);
                if let Some(detector) = hits.and_then(|hits| hits.detector.as_mut()) {
                    analysis.onset = detector.analyse(analyser.spectrum().band_powers);
                    analysis.features[Feature::Onset as usize] = detector.pulse();
                }
                if let Some((_, feature)) =
                    follower.followed().filter(|followed| followed.0 == input)
                {
                    follower.aim(analysis.features[feature as usize]);
                }
                restarts[lane] |= analysis.onset && self.restarts[lane] == Some(input);
            }
        }
        restarts
    }
}
