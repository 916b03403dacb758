//! Finds the onsets, or hits, in a sound: moments when the power in some part of the spectrum jumps
//! well above its recent peak.

/// How many bands the spectrum is measured in.
pub(super) const BANDS: usize = 6;
/// Hits are detected in four regions: low, middle, high and very high. The four lowest of the six
/// bands are merged in pairs, because in such a narrow band even steady noise fluctuates enough to
/// look like a hit.
const REGIONS: usize = 4;
/// To count as a hit, the power in a frequency region must exceed that region's recent peak by this
/// factor. The low regions need a larger factor, because they have few FFT bins and so noise
/// fluctuates more there.
const LEAPS: [f32; REGIONS] = [5.0, 3.0, 2.5, 2.5];
/// A region is ignored while its power is below this fraction (−33 dB) of the sum of all the recent
/// peaks. The FFT window leaks that much of a loud low note, or of its ending, across the spectrum.
const MASKED: f32 = 5e-4;
/// Nothing below this power, −66 dBFS, is a hit.
const SILENT: f32 = 2.5e-7;
/// How many of the latest analyses (hops) are left out of a region's recent peak. A hit takes
/// several hops to enter the FFT window, and would otherwise be compared with its own beginning.
const LAG_HOPS: usize = 3;
/// The time constant with which each region's peak decays. It is short in the high regions, so that
/// a hi-hat is detected during a snare's tail. It is long in the low regions, so that the beating
/// of a bass note does not count as a hit.
const PEAK_SECONDS: [f64; REGIONS] = [0.08, 0.04, 0.02, 0.015];
/// The least time between hits: a thirty-second note at 125 BPM.
const REST_SECONDS: f64 = 0.06;
/// The time constant with which the [pulse](OnsetDetector::pulse) decays after a hit.
const PULSE_SECONDS: f64 = 0.06;

#[derive(Debug, Clone)]
pub(super) struct OnsetDetector {
    peak_decays: [f32; REGIONS],
    pulse_decay: f32,
    rest_hops: u32,
    state: State,
}

#[derive(Debug, Clone, Default)]
struct State {
    /// Each frequency region's power in the latest few analyses, oldest first. These powers do not
    /// yet count toward the region's recent peak.
    lagged: [[f32; REGIONS]; LAG_HOPS],
    peaks: [f32; REGIONS],
    resting_hops: u32,
    leaping: bool,
    pulse: f32,
}

impl OnsetDetector {
    pub fn new(hop_seconds: f64) -> Self {
        Self {
            peak_decays: PEAK_SECONDS.map(|seconds| libm::exp(-hop_seconds / seconds) as f32),
            pulse_decay: libm::exp(-hop_seconds / PULSE_SECONDS) as f32,
            rest_hops: (REST_SECONDS / hop_seconds) as u32,
            state: State::default(),
        }
    }

    pub fn clear(&mut self) {
        self.state = State::default();
    }

    /// A level that is 1 at each hit, and then decays to 0.
    pub fn pulse(&self) -> f32 {
        self.state.pulse
    }

    /// Takes the power in each frequency band from one analysis, updates the recent peaks and the
    /// pulse, and returns whether a hit begins.
    pub fn analyse(&mut self, [sub, bass, low_mid, mid, high_mid, high]: [f32; BANDS]) -> bool {
        let state = &mut self.state;
        let powers = [sub + bass, low_mid + mid, high_mid, high];
        state.peaks = std::array::from_fn(|i| {
            (state.peaks[i] * self.peak_decays[i]).max(state.lagged[0][i]).max(SILENT * MASKED)
        });
        state.lagged.rotate_left(1);
        state.lagged[LAG_HOPS - 1] = powers;

        let floor = (state.peaks.iter().sum::<f32>() * MASKED).max(SILENT);
        let leaping =
            (0..REGIONS).any(|i| powers[i] > floor && powers[i] > state.peaks[i] * LEAPS[i]);
        let hit = leaping && !state.leaping && state.resting_hops == 0;
        state.leaping = leaping;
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
}
