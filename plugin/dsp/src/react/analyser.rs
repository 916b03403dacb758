//! Buffers the latest samples of one input, and measures their level and spectrum at a fixed
//! interval, called a *hop*.

use std::sync::Arc;

use realfft::num_complex::Complex32;
use realfft::{RealFftPlanner, RealToComplex};

use super::features::{self, Features, Spectrum};
use crate::math::sin_turns;
use crate::settings::Feature;
use crate::signal::audible;

/// The minimum length of the FFT window. The length in samples is rounded up to a power of two,
/// which makes 43 ms at 48 kHz. A shorter window could not tell the sub band from the bass, and a
/// longer one would respond late to drums.
const WINDOW_SECONDS: f64 = 0.04;
const HOPS_PER_WINDOW: usize = 8;
/// The level is averaged over this many hops (intervals between analyses). Together they last about
/// one cycle of a low bass note.
const LEVEL_HOPS: usize = 4;

/// The result of one analysis of the input: its features, and whether a hit has just begun.
#[derive(Debug, Clone, Copy)]
pub(super) struct Analysis {
    pub features: Features,
    pub onset: bool,
}

#[derive(Debug, Clone)]
pub(super) struct Analyser {
    on: bool,
    takes_spectrum: bool,
    hop: usize,
    /// A ring buffer of the mean of the two channels, indexed by the engine's sample count.
    recent: Box<[f32]>,
    /// The mean of the two channels' squares, for each sample of the current hop. The level comes
    /// from these and not from `recent`, where channels that are out of phase would cancel.
    squares: Box<[f32]>,
    hop_powers: [f32; LEVEL_HOPS],
    spectrum: Spectrum,
}

/// The windowed FFT and its buffers, which the main input and the sidechain share.
pub(super) struct Transform {
    window: Box<[f32]>,
    fft: Arc<dyn RealToComplex<f32>>,
    frame: Box<[f32]>,
    bins: Box<[Complex32]>,
    scratch: Box<[Complex32]>,
}

impl std::fmt::Debug for Transform {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Transform").field("size", &self.window.len()).finish_non_exhaustive()
    }
}

fn window_size(sample_rate: f64) -> usize {
    ((WINDOW_SECONDS * sample_rate) as usize).next_power_of_two()
}

impl Transform {
    pub fn new(sample_rate: f64) -> Self {
        let size = window_size(sample_rate);
        let fft = RealFftPlanner::new().plan_fft_forward(size);
        // A Hann window, scaled so that the bins' powers add up to the signal's.
        let scale = (16.0_f64 / 3.0).sqrt() / size as f64;
        let hann =
            |i: usize| (scale * sin_turns((i as f64 + 0.5) / (2 * size) as f64).powi(2)) as f32;
        Self {
            window: (0..size).map(hann).collect(),
            frame: fft.make_input_vec().into(),
            bins: fft.make_output_vec().into(),
            scratch: fft.make_scratch_vec().into(),
            fft,
        }
    }

    /// The FFT bins of one window of samples. The samples are passed in two slices because they
    /// come from a ring buffer.
    fn of(&mut self, older: &[f32], newer: &[f32]) -> Option<&[Complex32]> {
        self.frame[..older.len()].copy_from_slice(older);
        self.frame[older.len()..].copy_from_slice(newer);
        self.frame.iter_mut().zip(&self.window).for_each(|(sample, weight)| *sample *= weight);
        // The FFT fails only if a buffer has the wrong length, and it made these buffers itself.
        self.fft.process_with_scratch(&mut self.frame, &mut self.bins, &mut self.scratch).ok()?;
        Some(&self.bins)
    }
}

impl Analyser {
    pub fn new(sample_rate: f64) -> Self {
        let size = window_size(sample_rate);
        let hop = size / HOPS_PER_WINDOW;
        Self {
            on: false,
            takes_spectrum: false,
            hop,
            recent: vec![0.0; size].into(),
            squares: vec![0.0; hop].into(),
            hop_powers: [0.0; LEVEL_HOPS],
            spectrum: Spectrum::new(sample_rate / size as f64, size / 2, hop as f64 / sample_rate),
        }
    }

    /// Sets whether any lane listens to this input, and whether any needs its spectrum as well as
    /// its level.
    pub fn want(&mut self, on: bool, spectrum: bool) {
        if on && !self.on {
            self.clear();
        }
        (self.on, self.takes_spectrum) = (on, spectrum);
    }

    #[inline]
    pub fn is_on(&self) -> bool {
        self.on
    }

    pub fn spectrum(&self) -> &Spectrum {
        &self.spectrum
    }

    pub fn clear(&mut self) {
        self.recent.fill(0.0);
        self.squares.fill(0.0);
        self.hop_powers = [0.0; LEVEL_HOPS];
        self.spectrum.clear();
    }

    #[inline]
    pub fn until_hop(&self, now: i64) -> usize {
        self.hop - (now as usize & (self.hop - 1))
    }

    /// Buffers `frames` frames that start at sample `now`. If they complete a hop (the interval
    /// between analyses), analyses the input and returns the result. The frames must not run past
    /// the end of the hop.
    pub fn analyse(
        &mut self,
        [left, right]: [&[f32]; 2],
        frames: usize,
        now: i64,
        transform: &mut Transform,
    ) -> Option<Analysis> {
        if !self.on {
            return None;
        }
        let place = now as usize & (self.recent.len() - 1);
        let (means, squares) = (
            &mut self.recent[place..][..frames],
            &mut self.squares[place & (self.hop - 1)..][..frames],
        );
        means.fill(0.0);
        squares.fill(0.0);
        for channel in [left, right] {
            for ((mean, square), &sample) in means.iter_mut().zip(squares.iter_mut()).zip(channel) {
                // Treat a very faint sample as 0, because its square could be denormal, and
                // arithmetic on denormals is slow.
                let sample = if sample.abs() > 1e-10 { audible(sample) } else { 0.0 };
                *mean += 0.5 * sample;
                *square += 0.5 * sample * sample;
            }
        }
        (frames == self.until_hop(now)).then(|| self.measure(place + frames, transform))
    }

    /// Measures the input's level, and its spectrum if a lane needs that, at the end of a hop (the
    /// interval between analyses). `oldest` is the index of the oldest sample in `recent`.
    fn measure(&mut self, oldest: usize, transform: &mut Transform) -> Analysis {
        self.hop_powers.rotate_left(1);
        self.hop_powers[LEVEL_HOPS - 1] = features::sum(&self.squares) / self.hop as f32;
        let mut analysis = Analysis { features: Features::default(), onset: false };
        if self.takes_spectrum {
            let (newer, older) = self.recent.split_at(oldest);
            if let Some(bins) = transform.of(older, newer) {
                analysis.onset = self.spectrum.measure(bins, &mut analysis.features);
            }
        }
        analysis.features[Feature::Rms as usize] =
            features::level(features::sum(&self.hop_powers) / LEVEL_HOPS as f32);
        analysis
    }
}
