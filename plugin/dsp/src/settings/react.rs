//! How a lane listens to the audio.

use crate::choice::{choice, growing_choice};

choice! {
    /// A property of the audio that a lane can follow. Each is in 0..=1, and is 0 in silence.
    Feature {
        /// The overall level.
        Rms = "rms",
        /// The level from 20 to 60 Hz.
        Sub = "sub",
        /// The level from 60 to 250 Hz.
        Bass = "bass",
        /// The level from 250 to 500 Hz.
        LowMid = "low-mid",
        /// The level from 500 Hz to 2 kHz.
        Mid = "mid",
        /// The level from 2 to 6 kHz.
        HighMid = "high-mid",
        /// The level from 6 to 20 kHz.
        High = "high",
        /// The share of the whole sound that lies from 20 to 60 Hz. Like the other shares, it does
        /// not depend on how loud the sound is.
        SubShare = "sub-share",
        /// The share of the whole sound that lies from 60 to 250 Hz.
        BassShare = "bass-share",
        /// The share of the whole sound that lies from 250 to 500 Hz.
        LowMidShare = "low-mid-share",
        /// The share of the whole sound that lies from 500 Hz to 2 kHz.
        MidShare = "mid-share",
        /// The share of the whole sound that lies from 2 to 6 kHz.
        HighMidShare = "high-mid-share",
        /// The share of the whole sound that lies from 6 to 20 kHz.
        HighShare = "high-share",
        /// Brightness: the spectrum's centre of gravity.
        Centroid = "centroid",
        /// Noisiness: 0 for a tone, nearly 1 for white noise.
        Flatness = "flatness",
        /// Spectral flux: how fast the spectrum is changing, counting only the frequencies that get
        /// louder.
        Flux = "flux",
        /// A pulse that rises at each onset in the audio, such as a drum hit, and then decays.
        Onset = "onset",
    }
}

choice! {
    /// Which audio a lane listens to.
    ReactInput {
        /// The main input, before the effects. If the guest is an instrument, this is the guest's
        /// output.
        Main = "main",
        /// The sidechain, which is silent if the plugin has none.
        Sidechain = "sidechain",
    }
}

choice! {
    /// What the followed feature of the audio, such as its level, does to the lane's value.
    ReactMode {
        /// Multiplies the lane's value by the audio feature, such as the level, so the lane moves
        /// only while the feature is high.
        Scale = "scale",
        /// Pulls the lane's value toward 0 while the audio feature, such as the level, is high.
        Duck = "duck",
        /// Crossfades from the lane's value to the value of the audio feature, such as the level.
        Blend = "blend",
    }
}

growing_choice! {
    /// The range of frequencies in which a lane listens for hits.
    HitBand {
        /// The whole spectrum.
        All = "all",
        /// From 20 to 60 Hz.
        Sub = "sub",
        /// From 60 to 250 Hz.
        Bass = "bass",
        /// From 250 to 500 Hz.
        LowMid = "low-mid",
        /// From 500 Hz to 2 kHz.
        Mid = "mid",
        /// From 2 to 6 kHz.
        HighMid = "high-mid",
        /// From 6 to 20 kHz.
        High = "high",
    }
}

/// How a lane listens to the audio. The lane follows a feature only while `amount` is above 0.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct React {
    /// The property of the audio that the lane follows.
    pub feature: Feature,
    /// The input that the lane listens to. If the lane is set to restart on onsets, such as drum
    /// hits, they are detected in this input too.
    pub input: ReactInput,
    /// What the followed feature of the audio does to the lane's value.
    pub mode: ReactMode,
    /// How strongly the followed feature of the audio affects the lane, from 0 to 1.
    pub amount: f64,
    /// The time constant with which the lane follows a rise in the feature.
    pub attack_ms: f64,
    /// The time constant with which the lane follows a fall in the feature.
    pub release_ms: f64,
    /// The value of the feature, from 0 to 1, at and below which the lane takes the feature as 0.
    pub low: f64,
    /// The value of the feature, from 0 to 1, at and above which the lane takes the feature as 1.
    /// If this is not above `low`, the feature switches from 0 to 1 as it passes `low`.
    pub high: f64,
    /// The band in which hits are found, both for restarts and for [`Feature::Onset`].
    pub band: HitBand,
    /// A hit counts only if it peaks above this level in dBFS, within `band`.
    pub threshold_db: f64,
}

impl React {
    /// The lowest `threshold_db`, and its default. No hit is ever found at so low a level, so this
    /// threshold lets every hit count.
    pub const LOWEST_THRESHOLD_DB: f64 = -70.0;
}

impl Default for React {
    fn default() -> Self {
        Self {
            feature: Feature::Rms,
            input: ReactInput::Main,
            mode: ReactMode::Scale,
            amount: 0.0,
            attack_ms: 5.0,
            release_ms: 120.0,
            low: 0.0,
            high: 1.0,
            band: HitBand::All,
            threshold_db: Self::LOWEST_THRESHOLD_DB,
        }
    }
}
