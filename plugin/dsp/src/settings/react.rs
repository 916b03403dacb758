//! How a lane listens to the audio.

use crate::choice::choice;

choice! {
    /// What a lane hears in the audio. Each is in 0..=1, and 0 in silence.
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
        /// `Sub` as a share of the whole, however loud that is.
        SubShare = "sub-share",
        /// `Bass` as a share of the whole.
        BassShare = "bass-share",
        /// `LowMid` as a share of the whole.
        LowMidShare = "low-mid-share",
        /// `Mid` as a share of the whole.
        MidShare = "mid-share",
        /// `HighMid` as a share of the whole.
        HighMidShare = "high-mid-share",
        /// `High` as a share of the whole.
        HighShare = "high-share",
        /// Brightness: the spectrum's centre of weight.
        Centroid = "centroid",
        /// Noisiness: 0 for a tone, nearly 1 for white noise.
        Flatness = "flatness",
        /// How fast new sound is arriving.
        Flux = "flux",
        /// A pulse at each hit, which then decays.
        Onset = "onset",
    }
}

choice! {
    /// Which audio a lane listens to.
    ReactInput {
        /// The main input, before the effects.
        Main = "main",
        /// The sidechain, which is silent if the plugin has none.
        Sidechain = "sidechain",
    }
}

choice! {
    /// What the feature does to the lane's value.
    ReactMode {
        /// Multiplies it: the lane moves only while the feature is high.
        Scale = "scale",
        /// Pulls it toward 0 while the feature is high.
        Duck = "duck",
        /// Fades from it to the feature itself.
        Blend = "blend",
    }
}

/// How a lane listens to the audio. It does not while `amount` is 0.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct React {
    /// What it hears.
    pub feature: Feature,
    /// Where it listens, also for a restart on onsets.
    pub input: ReactInput,
    /// What that does to its value.
    pub mode: ReactMode,
    /// From 0 to 1.
    pub amount: f64,
    /// The time constant of a rise.
    pub attack_ms: f64,
    /// The time constant of a fall.
    pub release_ms: f64,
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
        }
    }
}
