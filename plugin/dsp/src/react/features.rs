//! Computes *features* from a spectrum: measures of the sound that a lane can follow, such as its
//! bass level or brightness. Each is scaled so that ordinary music uses most of 0..=1.

use std::ops::Range;

use realfft::num_complex::Complex32;

use super::onset::OnsetDetector;
use super::single_band::BANDS;
use crate::math::within;
use crate::settings::Feature;

/// One value from 0 to 1 for each [`Feature`], or measure of the sound, that a lane can follow.
pub(super) type Features = [f32; Feature::ALL.len()];

const BAND_EDGES_HZ: [f64; BANDS + 1] = [20.0, 60.0, 250.0, 500.0, 2000.0, 6000.0, 20_000.0];
/// The input levels, in dBFS, that React maps to 0 and 1 when a lane follows the overall level.
/// They are those of a quiet passage and a loud master.
const LEVEL_DB: (f32, f32) = (-39.0, -9.0);
/// For each frequency band, the level in dBFS that React maps to 1. The level is lower for the
/// higher bands, because music has less energy there.
const BAND_TOPS_DB: [f32; BANDS] = [-10.0, -9.0, -12.0, -12.0, -18.0, -22.0];
/// React maps a frequency band's level to 0..=1 over a range of this many decibels.
const BAND_RANGE_DB: f32 = 42.0;
/// Some features, such as brightness, do not depend on loudness. They are faded in between these
/// two input levels, in dBFS, so that silence and dither give 0.
const PRESENCE_DB: (f32, f32) = (-80.0, -65.0);
/// The spectral centroids at which the brightness feature is 0 and 1. The scale between them is
/// logarithmic.
const CENTROID_HZ: (f32, f32) = (300.0, 10_000.0);
/// Flatness is measured only up to this frequency, because lossy files are often empty above it.
const FLATNESS_TOP_HZ: f64 = 12_000.0;
/// Flatness is the geometric mean of the bins' powers divided by their arithmetic mean. These are
/// the two such ratios, in decibels, at which the flatness feature is 0 and 1. White noise measures
/// −2.5 dB.
const FLATNESS_DB: (f32, f32) = (-45.0, -2.0);
/// The rate of spectral change at which the flux feature is 1. The rate is the sum of the rises in
/// the bins' magnitudes per second, divided by the sum of the magnitudes. Steady noise reaches
/// about a quarter of this.
const FULL_FLUX_PER_SECOND: f64 = 75.0;
/// Added to the power of every bin, so that silence causes no division by 0. It is far below
/// anything audible, and far above the denormal floats, on which arithmetic is slow.
const POWER_FLOOR: f32 = 1e-16;

impl Feature {
    /// If this feature is a level, the levels in dBFS at which it is 0 and 1. Between them, the
    /// feature is linear in decibels.
    pub fn range_db(self) -> Option<(f64, f64)> {
        let (low, high) = match (self as usize).checked_sub(Self::Sub as usize) {
            None => LEVEL_DB,
            Some(band) => BAND_TOPS_DB.get(band).map(|&top| (top - BAND_RANGE_DB, top))?,
        };
        Some((low.into(), high.into()))
    }
}

#[derive(Debug, Clone)]
pub(super) struct Spectrum {
    bin_hz: f32,
    bands: [Range<usize>; BANDS],
    flatness_bins: Range<usize>,
    full_flux: f32,
    powers: Box<[f32]>,
    magnitudes: Box<[f32]>,
    scratch: Box<[f32]>,
    /// The power in each band, at the last analysis.
    pub band_powers: [f32; BANDS],
    /// The detector that finds every hit.
    pub onsets: OnsetDetector,
}

impl Spectrum {
    pub fn new(bin_hz: f64, bins: usize, hop_seconds: f64) -> Self {
        let bin = |hz: f64| ((hz / bin_hz).ceil() as usize).clamp(1, bins);
        let zeros: Box<[f32]> = vec![0.0; bin(BAND_EDGES_HZ[BANDS])].into();
        Self {
            bin_hz: bin_hz as f32,
            bands: std::array::from_fn(|band| {
                bin(BAND_EDGES_HZ[band])..bin(BAND_EDGES_HZ[band + 1])
            }),
            flatness_bins: 1..bin(FLATNESS_TOP_HZ),
            full_flux: (FULL_FLUX_PER_SECOND * hop_seconds) as f32,
            powers: zeros.clone(),
            magnitudes: zeros.clone(),
            scratch: zeros,
            band_powers: [0.0; BANDS],
            onsets: OnsetDetector::new(hop_seconds),
        }
    }

    pub fn clear(&mut self) {
        self.magnitudes.fill(0.0);
        self.onsets.clear();
    }

    /// Measures the FFT `bins`, and writes every feature except the overall level to `features`.
    /// Returns whether a hit, such as a drum's, has just begun.
    pub fn measure(&mut self, bins: &[Complex32], features: &mut Features) -> bool {
        self.powers
            .iter_mut()
            .zip(bins)
            .for_each(|(power, bin)| *power = bin.norm_sqr() + POWER_FLOOR);
        self.powers[0] = POWER_FLOOR;
        let bands = self.bands.each_ref().map(|bins| sum(&self.powers[bins.clone()]));
        let total = sum(&bands);
        let presence = part_of(decibels(total), PRESENCE_DB);
        for (band, (power, top_db)) in bands.into_iter().zip(BAND_TOPS_DB).enumerate() {
            features[Feature::Sub as usize + band] =
                part_of(decibels(power), (top_db - BAND_RANGE_DB, top_db));
            features[Feature::SubShare as usize + band] =
                presence * part_of((power / total).sqrt(), (0.0, 1.0));
        }
        features[Feature::Flux as usize] = presence * self.flux();
        features[Feature::Centroid as usize] = presence * self.centroid();
        features[Feature::Flatness as usize] = presence * self.flatness();
        self.band_powers = bands;
        let onset = self.onsets.analyse(bands);
        features[Feature::Onset as usize] = self.onsets.pulse();
        onset
    }

    /// Returns how much the FFT bins' magnitudes have risen since the last analysis, relative to
    /// their sum and scaled to 0..=1. It also updates `magnitudes`, which
    /// [`centroid`](Self::centroid) reads.
    fn flux(&mut self) -> f32 {
        for ((rise, magnitude), power) in
            self.scratch.iter_mut().zip(&mut self.magnitudes).zip(&self.powers)
        {
            let new = power.sqrt();
            (*rise, *magnitude) = (within(new - *magnitude, 0.0, new), new);
        }
        part_of(sum(&self.scratch) / sum(&self.magnitudes), (0.0, self.full_flux))
    }

    fn centroid(&mut self) -> f32 {
        for (bin, (moment, magnitude)) in self.scratch.iter_mut().zip(&self.magnitudes).enumerate()
        {
            *moment = bin as i32 as f32 * magnitude;
        }
        let centroid_hz = sum(&self.scratch) / sum(&self.magnitudes) * self.bin_hz;
        part_of(decibels(centroid_hz), (decibels(CENTROID_HZ.0), decibels(CENTROID_HZ.1)))
    }

    /// How noisy the sound is, from 0 to 1: the geometric mean of the bins' powers divided by their
    /// arithmetic mean, scaled by [`FLATNESS_DB`]. The geometric mean needs a logarithm of every
    /// bin. A float's bits, read as an integer, give its logarithm to within 0.13 dB, which is
    /// accurate enough for a mean of hundreds of bins.
    fn flatness(&self) -> f32 {
        let powers = &self.powers[self.flatness_bins.clone()];
        let mean_bits = powers.iter().map(|power| u64::from(power.to_bits())).sum::<u64>()
            / powers.len().max(1) as u64;
        part_of(
            decibels(f32::from_bits(mean_bits as u32) * powers.len() as f32 / sum(powers)),
            FLATNESS_DB,
        )
    }
}

/// Converts the mean square of the input, `power`, into the overall level that a lane can follow,
/// from 0 to 1.
pub(super) fn level(power: f32) -> f32 {
    part_of(decibels(power), LEVEL_DB)
}

/// Sums `values` with eight separate accumulators, so that the compiler can vectorise the loop.
pub(super) fn sum(values: &[f32]) -> f32 {
    let (rows, rest) = values.as_chunks::<8>();
    let columns = rows.iter().fold([0.0; 8], |sums, row| std::array::from_fn(|i| sums[i] + row[i]));
    columns.iter().chain(rest).sum()
}

fn decibels(power: f32) -> f32 {
    10.0 * libm::log10f(power)
}

fn part_of(value: f32, (low, high): (f32, f32)) -> f32 {
    within((value - low) / (high - low), 0.0, 1.0)
}
