//! React: lets a lane follow the audio. No other stage changes a lane's values according to the
//! audio, but React's analysis also finds the hits on which a lane can restart.
//!
//! An [`Analyser`] measures features of each input, such as its level or brightness. Each lane's
//! [`Follower`] smooths one feature and applies it to the lane's value.
//!
//! The audio is analysed at a fixed interval, called a *hop*. Hops are counted from the engine's
//! own sample count, and each result is used from the next sample on. So the analysis adds no
//! latency, and does not depend on the block size.

mod analyser;
mod features;
mod follower;
mod onset;

use analyser::{Analyser, Transform};
use follower::Follower;

use crate::settings::{Feature, ReactInput, Restart};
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
    sample_rate: f64,
}

impl Listener {
    pub fn new(sample_rate: f64, settings: &Settings) -> Self {
        let analyser = Analyser::new(sample_rate);
        let mut listener = Self {
            analysers: [analyser.clone(), analyser],
            transform: Transform::new(sample_rate),
            followers: Default::default(),
            restarts: [None; LANES],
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
    }

    pub fn reset(&mut self) {
        self.analysers.iter_mut().for_each(Analyser::clear);
        self.followers.iter_mut().for_each(Follower::clear);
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
            for follower in &mut self.followers {
                if let Some((_, feature)) =
                    follower.followed().filter(|followed| followed.0 == input)
                {
                    follower.aim(analysis.features[feature as usize]);
                }
            }
            for (restart, source) in restarts.iter_mut().zip(self.restarts) {
                *restart |= analysis.onset && source == Some(input);
            }
        }
        restarts
    }
}
