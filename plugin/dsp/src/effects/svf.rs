//! A state-variable filter with zero-delay feedback, after Vadim Zavalishin and Andrew Simper.
//!
//! Its two states are the charges of the analogue filter's capacitors, so it stays stable however
//! fast the cutoff and the resonance move. With `g = tan(π · cutoff / rate)` and `k = 1 / Q`, the
//! low-pass is `1 / (s² + k·s + 1)` at `s = j · tan(π · f / rate) / g`.

use std::f32::consts::{PI, SQRT_2};

use super::fade::Fade;
use crate::math::{exp2_f32, within};
use crate::settings::{FilterMode, Fx};
use crate::signal::{MAX_FRAMES, Signal, audible};
use crate::simd::{map_into, vectorised};

/// Q doubles this often over the resonance knob, from 0.707, which is flat, to 16.
const Q_DOUBLINGS: f32 = 4.5;
/// The highest `π · cutoff / rate`. At half the rate, `g` would be infinite.
pub(super) const HIGHEST_ANGLE: f32 = PI * 0.49;
/// The states are cleared of denormals this often, in samples.
pub(super) const FLUSH_SAMPLES: usize = 64;

#[derive(Debug, Clone)]
pub(super) struct Svf {
    mode: FilterMode,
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
    /// Each of `states` before the segment, and after each of its samples.
    trails: [[[f32; MAX_FRAMES + 1]; 2]; 2],
}

impl Svf {
    pub fn clear(&mut self) {
        (self.states, self.until_flush) = ([[0.0; 2]; 2], FLUSH_SAMPLES);
    }

    /// How many more frames it changes, which is all of them unless it is off or fading out.
    pub fn frames_left(&self) -> usize {
        match self.mode {
            FilterMode::Off => self.blend.iter().map(Fade::remaining).max().unwrap_or(0),
            _ => usize::MAX,
        }
    }

    /// Filters the first `frames`. The cutoff and the resonance are knobs' travels.
    pub fn process(
        &mut self,
        channels: &mut [&mut [f32]],
        [cutoff, resonance]: [&Signal; 2],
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

    pub fn new(sample_rate: f64) -> Self {
        let (low_hz, high_hz) = Fx::CUTOFF_HZ;
        let mut filter = Self {
            mode: FilterMode::Off,
            lowest_angle: PI * (low_hz / sample_rate) as f32,
            octaves: libm::log2(high_hz / low_hz) as f32,
            blend: std::array::from_fn(|_| Fade::new(sample_rate)),
            coefficients: Default::default(),
            held: None,
            states: [[0.0; 2]; 2],
            until_flush: FLUSH_SAMPLES,
            trails: [[[0.0; MAX_FRAMES + 1]; 2]; 2],
        };
        filter.set_mode(FilterMode::Off, true);
        filter
    }

    /// Fades to `mode`, or goes there `at_once`. The band-pass has unity gain at its peak.
    pub fn set_mode(&mut self, mode: FilterMode, at_once: bool) {
        self.mode = mode;
        let parts = match mode {
            FilterMode::Off => [1.0, 0.0, 0.0],
            FilterMode::Low => [0.0, 0.0, 1.0],
            FilterMode::Band => [0.0, 1.0, 0.0],
            FilterMode::High => [1.0, -1.0, -1.0],
            FilterMode::Notch => [1.0, -1.0, 0.0],
        };
        self.blend.iter_mut().zip(parts).for_each(|(fade, part)| fade.aim(part, at_once));
    }

    fn tune(&mut self, cutoff: &Signal, resonance: &Signal, frames: usize) {
        let (lowest_angle, octaves) = (self.lowest_angle, self.octaves);
        let angle =
            |travel: f32| within(lowest_angle * exp2_f32(travel * octaves), 0.0, HIGHEST_ANGLE);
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
                None => {
                    vectorised!(map_into(resonance.read(frames), dampings.write(frames), damping))
                }
            }
            let (keep, cross, feed) = (keep.write(frames), cross.write(frames), feed.write(frames));
            vectorised!({
                map_into(cutoff.read(frames), keep, angle);
                sweep(keep, dampings.read(frames), cross, feed);
            });
        }
        self.held = held;
    }

    /// Only the states are worked out a sample at a time. The output is mixed from their trails.
    fn run<const CHANNELS: usize>(&mut self, channels: [&mut [f32]; CHANNELS], frames: usize) {
        let frames = frames.min(MAX_FRAMES);
        let channels = channels.map(|channel| &mut channel[..frames]);
        // Written out, since `map` over an array is not inlined here.
        let ([keep, cross, feed, damping], [direct, band, low]) = (&self.coefficients, &self.blend);
        let [keep, cross] = [keep.read(frames), cross.read(frames)];
        let [feed, damping] = [feed.read(frames), damping.read(frames)];
        let blend =
            [direct.signal().read(frames), band.signal().read(frames), low.signal().read(frames)];
        vectorised!({
            let (mut states, mut until_flush) = (self.states, self.until_flush);
            for (trail, state) in self.trails.iter_mut().zip(states) {
                [trail[0][0], trail[1][0]] = state;
            }
            for i in 0..frames {
                for channel in 0..CHANNELS {
                    let tuning = [keep[i], cross[i], feed[i]];
                    states[channel] = step(states[channel], channels[channel][i], tuning);
                }
                until_flush -= 1;
                if until_flush == 0 {
                    (states, until_flush) = (flushed(states), FLUSH_SAMPLES);
                }
                for (trail, state) in self.trails[..CHANNELS].iter_mut().zip(states) {
                    [trail[0][i + 1], trail[1][i + 1]] = state;
                }
            }
            (self.states, self.until_flush) = (states, until_flush);
            for (channel, [band, low]) in channels.into_iter().zip(&self.trails) {
                mix(channel, band, low, damping, blend);
            }
        });
    }
}

/// The band-pass and the low-pass state after one `input`.
#[inline(always)]
pub(super) fn step([band, low]: [f32; 2], input: f32, [keep, cross, feed]: [f32; 3]) -> [f32; 2] {
    let gap = input - low;
    [keep * band + cross * gap, (low + cross * band) + feed * gap]
}

#[cold]
#[inline(always)]
fn flushed(states: [[f32; 2]; 2]) -> [[f32; 2]; 2] {
    states.map(|state| state.map(audible))
}

/// Each of the filter's outputs is the mean of its state before a sample and after.
#[inline(always)]
fn mix(samples: &mut [f32], band: &[f32], low: &[f32], damping: &[f32], blend: [&[f32]; 3]) {
    let pairs = band.iter().zip(&band[1..]).zip(low.iter().zip(&low[1..]));
    let parts = blend[0].iter().zip(blend[1]).zip(blend[2]).zip(damping);
    for ((sample, (band, low)), (((direct, band_part), low_part), damping)) in
        samples.iter_mut().zip(pairs).zip(parts)
    {
        *sample = direct * *sample
            + 0.5 * (band_part * damping * (band.0 + band.1) + low_part * (low.0 + low.1));
    }
}

/// Replaces each of `angles` with the first of its [`coefficients`], and writes the next two.
#[inline(always)]
fn sweep(angles: &mut [f32], dampings: &[f32], cross: &mut [f32], feed: &mut [f32]) {
    for (((angle, &damping), cross), feed) in angles.iter_mut().zip(dampings).zip(cross).zip(feed) {
        [*angle, *cross, *feed, _] = coefficients(*angle, damping);
    }
}

/// How much of the band-pass state is kept, how much crosses between the states, how much of the
/// input feeds the low-pass state, and the damping `k`.
///
/// The tangent is a Padé fraction whose division is shared with the filter's own. It puts the
/// cutoff within 0.02 cents of where it should be.
#[inline(always)]
pub(super) fn coefficients(angle: f32, damping: f32) -> [f32; 4] {
    let square = angle * angle;
    let sin = angle * (945.0 + square * (square - 105.0));
    let cos = 945.0 + square * (15.0 * square - 420.0);
    let loss = sin * (sin + damping * cos);
    let scale = 2.0 / (cos * cos + loss);
    [1.0 - loss * scale, sin * cos * scale, sin * sin * scale, damping]
}
