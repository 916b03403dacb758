//! Finds the onsets, or hits, in a sound: moments when the power in some part of the spectrum jumps
//! well above its recent peak. Such a jump is called a *leap*.
//!
//! A leap is seen as soon as a sound begins to enter the FFT window, well before the sound's level
//! can be known. So a leap that is still below the lane's threshold waits, and becomes a hit if its
//! level passes the threshold soon afterwards.

use super::history::{History, MASKED, SILENT};
use super::single_band::{BANDS, SingleBand};
use crate::Choice;
use crate::settings::{HitBand, React};

/// Hits are detected in four regions: low, middle, high and very high. The four lowest of the six
/// bands are merged in pairs, because in such a narrow band even steady noise fluctuates enough to
/// look like a hit.
const REGIONS: usize = 4;
/// The region that each band belongs to.
const REGION_OF_BAND: [usize; BANDS] = [0, 0, 1, 1, 2, 3];
/// To count as a hit, the power in a frequency region must exceed that region's recent peak by this
/// factor. The low regions need a larger factor, because they have few FFT bins and so noise
/// fluctuates more there.
const LEAPS: [f32; REGIONS] = [5.0, 3.0, 2.5, 2.5];
/// How many of the latest analyses (hops) are left out of a region's recent peak. A hit takes
/// several hops to enter the FFT window, and would otherwise be compared with its own beginning.
const LAG_HOPS: usize = 3;
/// The time constant with which each region's peak decays. It is short in the high regions, so that
/// a hi-hat is detected during a snare's tail. It is long in the low regions, so that the beating
/// of a bass note does not count as a hit.
const PEAK_SECONDS: [f64; REGIONS] = [0.08, 0.04, 0.02, 0.015];
/// The least time between hits: a thirty-second note at 125 BPM.
const REST_SECONDS: f64 = 0.06;
/// How long a region's level is still measured after its leap ends. The sub band of a kick whose
/// pitch falls can take this long to reach its peak.
const MEASURE_SECONDS: f64 = 0.04;
/// The time constant with which the [pulse](OnsetDetector::pulse) decays after a hit.
const PULSE_SECONDS: f64 = 0.06;

/// Which hits count for a lane.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct HitFilter {
    /// The index of the only band to listen to, or `None` for the whole spectrum.
    band: Option<usize>,
    /// The power that a hit must exceed.
    threshold: f32,
}

impl HitFilter {
    /// The filter that `react` asks for, or `None` if every hit counts.
    pub fn of(react: &React) -> Option<Self> {
        let has_threshold = react.threshold_db > React::LOWEST_THRESHOLD_DB;
        (has_threshold || react.band != HitBand::All).then(|| Self {
            band: react.band.index().checked_sub(1),
            // The power of a sine that peaks at the threshold.
            threshold: (0.5 * libm::pow(10.0, react.threshold_db / 10.0)) as f32,
        })
    }
}

#[derive(Debug, Clone)]
pub(super) struct OnsetDetector {
    /// The only band that is listened to, or `None` for the whole spectrum.
    band: Option<SingleBand>,
    /// The power that a hit must exceed.
    threshold: f32,
    hop_seconds: f64,
    peak_decays: [f32; REGIONS],
    pulse_decay: f32,
    rest_hops: u32,
    measure_hops: u32,
    state: State,
}

#[derive(Debug, Clone, Default)]
struct State {
    regions: [History<LAG_HOPS>; REGIONS],
    /// How many more analyses must pass before another hit can begin.
    resting_hops: u32,
    leaping: bool,
    /// For each region, how many more analyses count its power toward `leap_power`.
    measuring_hops: [u32; REGIONS],
    /// The highest power that the latest leap has reached. It counts only the regions that leapt,
    /// so a hi-hat is not taken to be as loud as the bass note that it is played over.
    leap_power: f32,
    /// The last value of `leap_power` that was above 0.
    hit_power: f32,
    /// Whether the latest leap may still pass the threshold and become a hit.
    is_waiting: bool,
    pulse: f32,
}

impl OnsetDetector {
    /// A detector for which every hit counts.
    pub fn new(hop_seconds: f64) -> Self {
        let decay = |seconds: f64| libm::exp(-hop_seconds / seconds) as f32;
        Self {
            band: None,
            threshold: 0.0,
            hop_seconds,
            peak_decays: PEAK_SECONDS.map(decay),
            pulse_decay: decay(PULSE_SECONDS),
            rest_hops: (REST_SECONDS / hop_seconds) as u32,
            measure_hops: (MEASURE_SECONDS / hop_seconds) as u32,
            state: State::default(),
        }
    }

    /// Returns a detector with `filter`, to take over from `previous` if there is one. `self` must
    /// be the detector of every hit in the same input.
    ///
    /// A detector that knew no recent peaks would take a steady sound for a hit. So the result has
    /// the peaks of `self`, unless `previous` has been listening to the same band.
    pub fn filtered(&self, filter: HitFilter, previous: Option<&Self>) -> Self {
        let HitFilter { band, threshold } = filter;
        let has_same_band =
            |previous: &&Self| previous.band.as_ref().map(SingleBand::index) == band;
        if let Some(previous) = previous.filter(has_same_band) {
            return Self { threshold, ..previous.clone() };
        }
        let band = band.map(|band| {
            let recent_peak = self.state.regions[REGION_OF_BAND[band]].highest();
            SingleBand::new(band, self.hop_seconds, recent_peak)
        });
        Self { band, threshold, ..self.clone() }
    }

    pub fn clear(&mut self) {
        self.state = State::default();
        if let Some(band) = &mut self.band {
            *band = SingleBand::new(band.index(), self.hop_seconds, 0.0);
        }
    }

    /// A level that is 1 at each hit, and then decays to 0.
    pub fn pulse(&self) -> f32 {
        self.state.pulse
    }

    /// The level of the latest leap, whether or not it passed the threshold. It is given as the
    /// amplitude of a sine with the same power.
    pub fn hit_peak(&self) -> f32 {
        (2.0 * self.state.hit_power).sqrt()
    }

    /// Takes the power in each frequency band from one analysis, updates the recent peaks and the
    /// pulse, and returns whether a hit begins.
    pub fn analyse(&mut self, bands: [f32; BANDS]) -> bool {
        let [sub, bass, low_mid, mid, high_mid, high] = bands;
        let mut powers = [sub + bass, low_mid + mid, high_mid, high];
        for (i, region) in self.state.regions.iter_mut().enumerate() {
            region.add(powers[i], self.peak_decays[i]);
        }
        let peaks = self.state.regions.map(|region| region.peak);
        let floor = (peaks.iter().sum::<f32>() * MASKED).max(SILENT);
        let mut leaps =
            std::array::from_fn(|i| powers[i] > floor && powers[i] > peaks[i] * LEAPS[i]);
        if let Some(band) = &mut self.band {
            let region = REGION_OF_BAND[band.index()];
            let band_leaps = band.leaps(bands, powers[region], floor);
            leaps = std::array::from_fn(|i| i == region && band_leaps);
            powers[region] = band.new_power(bands, floor, self.state.measuring_hops[region] > 0);
        }
        let hit = self.passes_threshold(leaps, powers);
        if let Some(band) = self.band.as_mut().filter(|_| hit) {
            band.note_hit();
        }

        let state = &mut self.state;
        state.resting_hops =
            if hit { self.rest_hops } else { state.resting_hops.saturating_sub(1) };
        state.pulse = if hit {
            1.0
        } else if state.pulse > 1e-4 {
            state.pulse * self.pulse_decay
        } else {
            0.0
        };
        hit
    }

    /// Measures the latest leap, and returns whether it has just passed the threshold. A leap that
    /// begins too soon after a hit is part of that hit, and never passes.
    fn passes_threshold(&mut self, leaps: [bool; REGIONS], powers: [f32; REGIONS]) -> bool {
        let state = &mut self.state;
        let leaping = leaps.contains(&true);
        if leaping && !state.leaping && state.resting_hops == 0 {
            if !state.is_waiting {
                state.measuring_hops = [0; REGIONS];
            }
            (state.is_waiting, state.leap_power) = (true, 0.0);
        }
        state.leaping = leaping;

        let mut power = 0.0;
        for (i, hops) in state.measuring_hops.iter_mut().enumerate() {
            *hops = if leaps[i] { self.measure_hops } else { hops.saturating_sub(1) };
            if *hops > 0 {
                power += powers[i];
            }
        }
        if power > state.leap_power {
            (state.leap_power, state.hit_power) = (power, power);
        }
        let passes = state.is_waiting && power > self.threshold;
        state.is_waiting &= !passes && state.measuring_hops != [0; REGIONS];
        passes
    }
}
