//! The recent peak of the power in one part of the spectrum, which a hit must rise above.

/// A part of the spectrum is ignored while its power is below this fraction (−33 dB) of the sum of all the recent
/// peaks. The FFT window leaks that much of a loud low note, or of its ending, across the spectrum.
pub(super) const MASKED: f32 = 5e-4;
/// Nothing below this power, −66 dBFS, is a hit.
pub(super) const SILENT: f32 = 2.5e-7;

/// The recent power in one part of the spectrum.
#[derive(Debug, Clone, Copy)]
pub(super) struct History<const LAG: usize> {
    /// The power in the latest few analyses, oldest first. These do not yet count toward `peak`.
    pub lagged: [f32; LAG],
    pub peak: f32,
}

impl<const LAG: usize> Default for History<LAG> {
    fn default() -> Self {
        Self::steady(0.0)
    }
}

impl<const LAG: usize> History<LAG> {
    /// The history of a sound that has always had this power.
    pub fn steady(power: f32) -> Self {
        Self { lagged: [power; LAG], peak: power }
    }

    pub fn highest(&self) -> f32 {
        self.lagged.into_iter().fold(self.peak, f32::max)
    }

    pub fn add(&mut self, power: f32, peak_decay: f32) {
        self.peak = (self.peak * peak_decay).max(self.lagged[0]).max(SILENT * MASKED);
        self.lagged.rotate_left(1);
        self.lagged[LAG - 1] = power;
    }
}
