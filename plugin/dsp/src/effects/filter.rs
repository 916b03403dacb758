//! A state-variable filter with zero-delay feedback, after Vadim Zavalishin and Andrew Simper.
//!
//! Its two states are the charges of the analogue filter's capacitors, so it stays stable however
//! fast the cutoff and the resonance move. With `g = tan(π · cutoff / rate)` and `k = 1 / Q`, the
//! low-pass is `1 / (s² + k·s + 1)` at `s = j · tan(π · f / rate) / g`.

use std::f32::consts::{PI, SQRT_2};

use super::Fade;
use crate::math::{exp2_f32, within};
use crate::settings::{FilterMode, Fx};
use crate::signal::{MAX_FRAMES, Signal, audible};

/// Q doubles this often over the resonance knob, from 0.707, which is flat, to 16.
const Q_DOUBLINGS: f32 = 4.5;
/// The highest cutoff, as a part of the sample rate. At a half, `g` would be infinite.
const HIGHEST_CUTOFF: f32 = 0.49;
/// The states are cleared of denormals this often, in samples.
const FLUSH_SAMPLES: usize = 64;

#[derive(Debug, Clone)]
pub(super) struct Filter {
    /// `π · cutoff / rate` at the bottom of the knob.
    lowest_angle: f32,
    octaves: f32,
    /// How much of the input, the band-pass and the low-pass is in the output.
    blend: [Fade; 3],
    /// What [`coefficients`] gives, for each sample.
    coefficients: [Signal; 4],
    /// The cutoff and resonance for which `coefficients` are held, if they are.
    held: Option<(f32, f32)>,
    /// The band-pass and the low-pass state of each channel.
    states: [[f32; 2]; 2],
    until_flush: usize,
}

impl Filter {
    pub fn new(sample_rate: f64) -> Self {
        let (low_hz, high_hz) = Fx::CUTOFF_HZ;
        let mut filter = Self {
            lowest_angle: PI * (low_hz / sample_rate) as f32,
            octaves: libm::log2(high_hz / low_hz) as f32,
            blend: std::array::from_fn(|_| Fade::new(sample_rate)),
            coefficients: Default::default(),
            held: None,
            states: [[0.0; 2]; 2],
            until_flush: FLUSH_SAMPLES,
        };
        filter.set_mode(FilterMode::Off, true);
        filter
    }

    pub fn clear(&mut self) {
        (self.states, self.until_flush) = ([[0.0; 2]; 2], FLUSH_SAMPLES);
    }

    /// Fades to `mode`, or goes there `at_once`. The band-pass has unity gain at its peak.
    pub fn set_mode(&mut self, mode: FilterMode, at_once: bool) {
        let parts = match mode {
            FilterMode::Off => [1.0, 0.0, 0.0],
            FilterMode::Low => [0.0, 0.0, 1.0],
            FilterMode::Band => [0.0, 1.0, 0.0],
            FilterMode::High => [1.0, -1.0, -1.0],
            FilterMode::Notch => [1.0, -1.0, 0.0],
        };
        self.blend.iter_mut().zip(parts).for_each(|(fade, part)| fade.aim(part, at_once));
    }

    /// Filters `frames` of each channel. Both knobs are travels from 0 to 1.
    pub fn process(
        &mut self,
        channels: &mut [&mut [f32]],
        cutoff: &Signal,
        resonance: &Signal,
        frames: usize,
    ) {
        self.tune(cutoff, resonance, frames);
        self.blend.iter_mut().for_each(|fade| fade.advance(frames));
        match channels {
            [left, right] => self.run([left, right], frames),
            [mono] => self.run([mono], frames),
            _ => {}
        }
    }

    fn tune(&mut self, cutoff: &Signal, resonance: &Signal, frames: usize) {
        let angle = |travel: f32| {
            within(self.lowest_angle * exp2_f32(travel * self.octaves), 0.0, PI * HIGHEST_CUTOFF)
        };
        let damping = |travel: f32| SQRT_2 * exp2_f32(-travel * Q_DOUBLINGS);
        let held = cutoff.held().zip(resonance.held());
        if let Some((cutoff, resonance)) = held {
            if self.held != held {
                let values = coefficients(angle(cutoff), damping(resonance));
                self.coefficients
                    .iter_mut()
                    .zip(values)
                    .for_each(|(signal, value)| signal.hold(value));
            }
        } else {
            let [keep, cross, feed, dampings] = &mut self.coefficients;
            match resonance.held() {
                Some(resonance) => dampings.hold(damping(resonance)),
                None => dampings
                    .write(frames)
                    .iter_mut()
                    .zip(resonance.read(frames))
                    .for_each(|(k, &travel)| *k = damping(travel)),
            }
            let (keep, cross, feed) = (keep.write(frames), cross.write(frames), feed.write(frames));
            let (travels, dampings) = (cutoff.read(frames), dampings.read(frames));
            for i in 0..frames {
                [keep[i], cross[i], feed[i], _] = coefficients(angle(travels[i]), dampings[i]);
            }
        }
        self.held = held;
    }

    fn run<const CHANNELS: usize>(&mut self, channels: [&mut [f32]; CHANNELS], frames: usize) {
        let frames = frames.min(MAX_FRAMES);
        let mut channels = channels.map(|channel| &mut channel[..frames]);
        let [keep, cross, feed, damping] =
            self.coefficients.each_ref().map(|signal| signal.read(frames));
        let [direct, band, low] = self.blend.each_ref().map(|fade| fade.signal().read(frames));
        let (mut states, mut start) = (self.states, 0);
        while start < frames {
            let end = frames.min(start + self.until_flush);
            for i in start..end {
                let (band, low) = (0.5 * band[i] * damping[i], 0.5 * low[i]);
                for (channel, state) in channels.iter_mut().zip(&mut states) {
                    let (input, [s1, s2]) = (channel[i], *state);
                    let gap = input - s2;
                    *state = [keep[i] * s1 + cross[i] * gap, (s2 + cross[i] * s1) + feed[i] * gap];
                    // Each output is the mean of its state before and after.
                    channel[i] = direct[i] * input + band * (s1 + state[0]) + low * (s2 + state[1]);
                }
            }
            self.until_flush -= end - start;
            if self.until_flush == 0 {
                states = states.map(|state| state.map(audible));
                self.until_flush = FLUSH_SAMPLES;
            }
            start = end;
        }
        self.states = states;
    }
}

/// How much of the band-pass state is kept, how much crosses between the states, how much of the
/// input feeds the low-pass state, and the damping `k`.
///
/// The tangent is a Padé fraction whose division is shared with the filter's own. It puts the
/// cutoff within 0.02 cents of where it should be.
#[inline(always)]
fn coefficients(angle: f32, damping: f32) -> [f32; 4] {
    let square = angle * angle;
    let sin = angle * (945.0 + square * (square - 105.0));
    let cos = 945.0 + square * (15.0 * square - 420.0);
    let loss = sin * (sin + damping * cos);
    let scale = 2.0 / (cos * cos + loss);
    [1.0 - loss * scale, sin * cos * scale, sin * sin * scale, damping]
}
