//! Drift: a short delay whose movement bends the pitch.

use wide::f32x4;

use super::history::History;
use crate::math::{round_f32, round_to_i32, within};

/// The delay at the top of the knob. Blended with the dry sound, this much is a chorus.
const LONGEST_SECONDS: f64 = 0.01;

/// The cubic Lagrange weights of four samples, oldest first, as polynomials in how far the delay
/// is past the third of them. Each row holds one power, from the cube down.
const WEIGHTS: [[f32; 4]; 4] = [
    [1.0 / 6.0, -0.5, 0.5, -1.0 / 6.0],
    [0.0, 0.5, -1.0, 0.5],
    [-1.0 / 6.0, 1.0, -0.5, -1.0 / 3.0],
    [0.0, 0.0, 1.0, 0.0],
];

#[derive(Debug, Clone)]
pub(super) struct Drift {
    histories: [History; 2],
    longest: f32,
    past: usize,
    /// Samples still to pass undelayed, until there are enough to interpolate between.
    warming: usize,
}

impl Drift {
    pub fn new(sample_rate: f64) -> Self {
        let longest = (LONGEST_SECONDS * sample_rate) as f32;
        let past = longest as usize + 4;
        Self { histories: [History::new(past), History::new(past)], longest, past, warming: 0 }
    }

    /// Forgets the past, which was silence unless it is woken `mid_sound`.
    pub fn clear(&mut self, mid_sound: bool) {
        self.warming = if mid_sound { 3 } else { 0 };
        self.histories.iter_mut().for_each(History::clear);
    }

    /// Delays by each of `amounts`, from 0 to 1. Under one sample the newest four are read off
    /// centre, so no delay is needed to look ahead and the plugin has no latency.
    pub fn process(&mut self, channels: &mut [&mut [f32]], amounts: &[f32]) {
        let (longest, past, warming) = (self.longest, self.past, self.warming);
        self.warming = warming.saturating_sub(amounts.len());
        let taps = |i: usize, amount: f32| {
            let delay = if i < warming { 0.0 } else { amount * longest };
            let whole = within(round_f32(delay - 0.5), 1.0, longest);
            let part = f32x4::splat(delay - whole);
            let [cube, square, linear, constant] = WEIGHTS.map(f32x4::from_array);
            (
                past + i - round_to_i32(whole) as usize - 2,
                ((cube * part + square) * part + linear) * part + constant,
            )
        };
        let read = |history: &[f32], (oldest, weights): (usize, f32x4)| {
            let samples = history[oldest..].first_chunk().copied().unwrap_or_default();
            let [a, b, c, d] = (f32x4::from_array(samples) * weights).to_array();
            (a + c) + (b + d)
        };
        match (channels, &mut self.histories) {
            ([left, right], [left_history, right_history]) => {
                let histories = (left_history.extend(left), right_history.extend(right));
                for (i, ((left, right), &amount)) in
                    left.iter_mut().zip(right.iter_mut()).zip(amounts).enumerate()
                {
                    let taps = taps(i, amount);
                    (*left, *right) = (read(histories.0, taps), read(histories.1, taps));
                }
            }
            ([mono], [history, _]) => {
                let history = history.extend(mono);
                for (i, (sample, &amount)) in mono.iter_mut().zip(amounts).enumerate() {
                    *sample = read(history, taps(i, amount));
                }
            }
            _ => {}
        }
    }
}
