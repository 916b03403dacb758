//! Crush: fewer samples and fewer bits.
//!
//! Samples are held on a grid of the song position, fading between one power of two and the next.
//! A free-running hold would sound different on every playback.

use super::history::History;
use crate::math::{exp2_f32, round_f32, round_to_i32, within};
use crate::signal::MAX_FRAMES;

/// The sample rate at the top of the knob.
const LOWEST_RATE_HZ: f64 = 3000.0;
/// The bit depth at the bottom of the knob and at the top. With fewer, quiet sounds would vanish.
const BITS: (f32, f32) = (12.0, 4.0);
/// The loss of bits fades in over this much of the knob, so that 0 is clean.
const FADE_IN: f32 = 1.0 / 16.0;

#[derive(Debug, Clone)]
pub(super) struct Crush {
    histories: [History; 2],
    /// How often the sample rate halves over the knob's travel.
    halvings: f32,
    past: usize,
    scratch: Scratch,
}

/// What is the same for both channels.
#[derive(Debug, Clone)]
struct Scratch {
    /// The places in the history of the sample held by the finer grid, and by the coarser.
    places: [[u32; MAX_FRAMES]; 2],
    coarseness: [f32; MAX_FRAMES],
    levels: [f32; MAX_FRAMES],
    coarse: [f32; MAX_FRAMES],
}

impl Crush {
    pub fn new(sample_rate: f64) -> Self {
        let halvings = libm::log2(sample_rate / LOWEST_RATE_HZ).max(0.0) as f32;
        let past = 4 << halvings as usize;
        let zeros = [0.0; MAX_FRAMES];
        let scratch = Scratch {
            places: [[0; MAX_FRAMES]; 2],
            coarseness: zeros,
            levels: zeros,
            coarse: zeros,
        };
        Self { histories: [History::new(past), History::new(past)], halvings, past, scratch }
    }

    pub fn clear(&mut self) {
        self.histories.iter_mut().for_each(History::clear);
    }

    /// Crushes by each of `amounts`, from 0 to 1. `song_sample` is the position of the first.
    pub fn process(&mut self, channels: &mut [&mut [f32]], amounts: &[f32], song_sample: i64) {
        let Scratch { places: [fine_places, coarse_places], coarseness, levels, coarse } =
            &mut self.scratch;
        let amounts = &amounts[..amounts.len().min(MAX_FRAMES)];
        for (i, &amount) in amounts.iter().enumerate() {
            let halvings = within(amount, 0.0, 1.0) * self.halvings;
            let whole = round_f32(halvings - 0.5);
            let period =
                round_to_i32(f32::from_bits(((round_to_i32(whole) + 127) as u32) << 23)) as u32;
            let (position, newest) =
                ((song_sample as u32).wrapping_add(i as u32), (self.past + i) as u32);
            fine_places[i] = newest.wrapping_sub(position & period.wrapping_sub(1));
            coarse_places[i] =
                newest.wrapping_sub(position & period.wrapping_mul(2).wrapping_sub(1));
            coarseness[i] = halvings - whole;
            levels[i] = exp2_f32(BITS.0 - 1.0 + (BITS.1 - BITS.0) * amount);
        }
        for (channel, history) in channels.iter_mut().zip(&mut self.histories) {
            let history = history.extend(channel);
            let at = |place: u32| history.get(place as usize).copied().unwrap_or(0.0);
            let channel = &mut channel[..amounts.len()];
            for (i, sample) in channel.iter_mut().enumerate() {
                (*sample, coarse[i]) = (at(fine_places[i]), at(coarse_places[i]));
            }
            for (i, (sample, &amount)) in channel.iter_mut().zip(amounts).enumerate() {
                let held = *sample + (coarse[i] - *sample) * coarseness[i];
                let error = round_f32(held * levels[i]) / levels[i] - held;
                *sample = held + error * within(amount * FADE_IN.recip(), 0.0, 1.0);
            }
        }
    }
}
