//! Smooths one measure of the audio, such as its level, with an attack and a release time, and
//! applies it to a lane's values.

use crate::math::{unit, within};
use crate::settings::{Feature, LaneSettings, React, ReactInput, ReactMode};
use crate::signal::Signal;

/// A level this close to its target snaps to the target. That avoids denormals, and makes silence
/// exactly 0.
const ARRIVED: f64 = 1e-7;

#[derive(Debug, Clone, Default)]
pub(super) struct Follower {
    settings: Option<React>,
    /// While the smoothed level rises, its distance from the target is multiplied by this in each
    /// sample.
    attack_lag: f64,
    /// While the smoothed level falls, its distance from the target is multiplied by this in each
    /// sample.
    release_lag: f64,
    /// The feature's latest value, before the lane's `low` and `high` are applied.
    feature: f32,
    target: f64,
    /// The smoothed level minus `target`.
    gap: f64,
    levels: Signal,
}

impl Follower {
    pub fn set(&mut self, lane: &LaneSettings, sample_rate: f64) {
        let settings = Some(lane.react).filter(|react| lane.on && react.amount > 0.0);
        if settings == self.settings {
            return;
        }
        if self.settings.is_none() {
            self.clear();
        }
        let lag = |ms: f64| libm::exp(-1000.0 / (within(ms, 0.0, 1e6) * sample_rate));
        self.attack_lag = lag(lane.react.attack_ms);
        self.release_lag = lag(lane.react.release_ms);
        self.settings = settings;
    }

    pub fn clear(&mut self) {
        (self.feature, self.target, self.gap) = (0.0, 0.0, 0.0);
    }

    #[inline]
    pub fn followed(&self) -> Option<(ReactInput, Feature)> {
        self.settings.map(|react| (react.input, react.feature))
    }

    /// The feature's latest value as it was measured, or 0 if the lane follows nothing.
    pub fn feature(&self) -> f32 {
        if self.settings.is_some() { self.feature } else { 0.0 }
    }

    /// Takes a new value of the feature. `low` and `high` are applied before the smoothing, so that
    /// the attack and the release take the same time however narrow the range is.
    pub fn aim(&mut self, feature: f32) {
        let Some(react) = &self.settings else { return };
        let target = place_in_range(feature.into(), react.low, react.high);
        let gap = self.target + self.gap - target;
        self.feature = feature;
        (self.target, self.gap) = (target, if gap.abs() < ARRIVED { 0.0 } else { gap });
    }

    pub fn apply(&mut self, values: &[f32], out: &mut [f32]) {
        let lag = if self.gap < 0.0 { self.attack_lag } else { self.release_lag };
        for level in self.levels.write(values.len()) {
            self.gap = if self.gap.abs() < ARRIVED { 0.0 } else { self.gap * lag };
            *level = (self.target + self.gap) as f32;
        }
        let effect = self.effect();
        for ((out, &value), &level) in
            out.iter_mut().zip(values).zip(self.levels.read(values.len()))
        {
            *out = effect(value, level);
        }
    }

    pub fn applied(&self, value: f32, frame: usize) -> f32 {
        self.effect()(value, self.levels.read(frame + 1)[frame])
    }

    /// Returns the function that applies the feature's `level` to a lane's `value`. Every mode has
    /// the form `value · (a + b · level) + c · level`.
    #[inline]
    fn effect(&self) -> impl Fn(f32, f32) -> f32 + use<> {
        let (mode, amount) = self
            .settings
            .map_or((ReactMode::Duck, 0.0), |react| (react.mode, unit(react.amount) as f32));
        let (a, b, c) = match mode {
            ReactMode::Scale => (1.0 - amount, amount, 0.0),
            ReactMode::Duck => (1.0, -amount, 0.0),
            ReactMode::Blend => (1.0 - amount, 0.0, amount),
        };
        move |value, level| within(value * (a + b * level) + c * level, 0.0, 1.0)
    }
}

/// Where `feature` lies on the way from `low` to `high`, in 0..=1. If `high` is not above `low`, the
/// result switches from 0 to 1 at `low`.
fn place_in_range(feature: f64, low: f64, high: f64) -> f64 {
    if high > low { unit((feature - low) / (high - low)) } else { f64::from(feature > low) }
}
