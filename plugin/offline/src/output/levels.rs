//! Converts samples to a file's bit depth, with dither for 16-bit audio, and counts those that are
//! over full scale.

/// How a file stores its samples.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum Bits {
    /// Integers; audio is dithered
    #[cfg_attr(feature = "cli", value(name = "16"))]
    Int16,
    /// Integers
    #[cfg_attr(feature = "cli", value(name = "24"))]
    Int24,
    /// Floating point: the engine's samples exactly
    #[default]
    #[cfg_attr(feature = "cli", value(name = "32"))]
    Float32,
}

impl Bits {
    pub(crate) fn count(self) -> u16 {
        match self {
            Self::Int16 => 16,
            Self::Int24 => 24,
            Self::Float32 => 32,
        }
    }
}

pub(crate) struct Levels {
    pub bits: Bits,
    dither: Option<fastrand::Rng>,
    overs: u64,
    peak: f32,
}

impl Levels {
    /// Only 16-bit audio is dithered. CV never is, since CV must stay steady.
    pub fn new(bits: Bits, is_audio: bool) -> Self {
        // A fixed seed, so that the same command writes the same bytes.
        let dither = (is_audio && bits == Bits::Int16).then(|| fastrand::Rng::with_seed(0));
        Self { bits, dither, overs: 0, peak: 0.0 }
    }

    /// The value to store for `sample`: the rounded integer, or for a floating-point file the
    /// sample's own bits.
    pub fn word(&mut self, sample: f32) -> i32 {
        if sample.abs() > 1.0 {
            self.overs += 1;
            self.peak = self.peak.max(sample.abs());
        }
        if self.bits == Bits::Float32 {
            return sample.to_bits() as i32;
        }
        let full_scale = f64::from(1 << (self.bits.count() - 1));
        // Triangular noise makes the rounding error independent of the signal.
        let noise = self.dither.as_mut().map_or(0.0, |random| random.f64() - random.f64());
        (f64::from(sample) * full_scale + noise).round().clamp(-full_scale, full_scale - 1.0) as i32
    }

    pub fn warning(&self) -> Option<String> {
        let (overs, over_db) = (self.overs, 20.0 * self.peak.log10());
        (overs > 0).then(|| match self.bits {
            Bits::Float32 => format!(
                "{overs} samples are over full scale, by up to {over_db:.1} dB; the file stores them \
                 exactly, but they will clip on playback unless you turn it down"
            ),
            Bits::Int16 | Bits::Int24 => format!(
                "{overs} samples clipped, by up to {over_db:.1} dB; lower fx.gain_db, \
                 or write a WAV without --bits, which stores samples over full scale"
            ),
        })
    }
}
