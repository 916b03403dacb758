//! Finds the hits in a sound: moments when some part of the spectrum leaps above its recent peak.

/// How many bands the spectrum is measured in.
pub(super) const BANDS: usize = 6;
/// Low, middle, high and very high. The narrow bands are pooled, as noise alone makes them leap.
const REGIONS: usize = 4;
/// How many times its recent peak a region's power must be. Noise fluctuates by more where there
/// are few bins.
const LEAPS: [f32; REGIONS] = [5.0, 3.0, 2.5, 2.5];
/// A region is ignored while it is this far below the recent whole, −33 dB: that is how much the
/// window smears a loud low note, or the end of one, across the spectrum.
const MASKED: f32 = 5e-4;
/// Nothing below this power, −66 dBFS, is a hit.
const SILENT: f32 = 2.5e-7;
/// The newest hops do not count toward the peak, since a hit takes several to enter the window.
const LAG_HOPS: usize = 3;
/// The time constant with which each region's peak is forgotten. Short at the top, so that a hat is
/// heard in a snare's tail; long at the bottom, so that a bass note's beating is no hit.
const PEAK_SECONDS: [f64; REGIONS] = [0.08, 0.04, 0.02, 0.015];
/// The least time between hits: a thirty-second note at 125 BPM.
const REST_SECONDS: f64 = 0.06;
/// The time constant of the pulse.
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
    /// Oldest first.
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

    /// 1 at a hit, then falling to 0.
    pub fn pulse(&self) -> f32 {
        self.state.pulse
    }

    /// Takes one hop's band powers, and returns whether a hit begins.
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
