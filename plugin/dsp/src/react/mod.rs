//! React: the one live stage, in which a lane follows the audio.
//!
//! Audio is analysed once a hop, on a grid of the engine's own sample count, and the result is used
//! from the next sample on. So no latency is added, and the block size does not matter.

mod analyser;
mod features;
mod follower;
mod onset;

use analyser::{Analyser, Transform};
use follower::Follower;

use crate::settings::{Feature, ReactInput, Restart};
use crate::signal::Signal;
use crate::{LANES, Settings};

/// The analysis of both inputs, and each lane's follower of it.
#[derive(Debug)]
pub(crate) struct Listener {
    /// For the main input and the sidechain.
    analysers: [Analyser; 2],
    transform: Transform,
    followers: [Follower; LANES],
    /// For each lane, the input on whose onsets it restarts.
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
            // A lane that is off may still be mixed into another, and restart for its sake.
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

    /// The most frames that may be analysed in one go from sample `now`.
    #[inline]
    pub fn room(&self, now: i64) -> usize {
        if self.is_listening() { self.analysers[0].until_hop(now) } else { usize::MAX }
    }

    /// Whether `lane` reacts at all.
    #[inline]
    pub fn reacts(&self, lane: usize) -> bool {
        self.followers[lane].followed().is_some()
    }

    /// Writes what `values` of `lane` become into `out`.
    pub fn apply(&mut self, lane: usize, values: &[f32], out: &mut Signal) {
        self.followers[lane].apply(values, out.write(values.len()));
    }

    /// What `value` would have become at `frame` of the last [`apply`](Self::apply).
    pub fn applied(&self, lane: usize, value: f32, frame: usize) -> f32 {
        self.followers[lane].applied(value, frame)
    }

    /// Analyses `frames` of each input from sample `now`; channels that are too short are silent.
    /// Returns which lanes an onset restarts.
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
