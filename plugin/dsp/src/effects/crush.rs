//! Crush: fewer samples and fewer bits.
//!
//! Samples are held on a grid of the song position, fading between one power of two and the next.
//! A free-running hold would sound different on every playback.

use super::history::History;
use crate::math::{exp2_f32, round_f32, round_to_i32, within};
use crate::signal::MAX_FRAMES;
use crate::simd::{map_into, vectorised};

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
        let (frames, halvings, past) = (amounts.len(), self.halvings, self.past as u32);
        let Scratch { places: [fine_places, coarse_places], coarseness, levels, coarse } =
            &mut self.scratch;
        let (fine_places, coarse_places) =
            (&mut fine_places[..frames], &mut coarse_places[..frames]);
        let (coarseness, levels, coarse) =
            (&mut coarseness[..frames], &mut levels[..frames], &mut coarse[..frames]);
        vectorised!({
            map_into(amounts, coarseness, |amount| within(amount, 0.0, 1.0) * halvings);
            place(coarseness, song_sample as u32, past, fine_places, coarse_places);
            map_into(
                amounts,
                levels,
                #[inline(always)]
                |amount| exp2_f32(BITS.0 - 1.0 + (BITS.1 - BITS.0) * amount),
            );
            for (channel, history) in channels.iter_mut().zip(&mut self.histories) {
                let history = history.extend(channel);
                let at = |place: u32| history.get(place as usize).copied().unwrap_or(0.0);
                map_into(fine_places, channel, at);
                map_into(coarse_places, coarse, at);
                quantise(channel, coarse, coarseness, levels, amounts);
            }
        });
    }
}

/// Finds the two held samples for each count of `halvings`, and leaves the part between them.
#[inline(always)]
fn place(halvings: &mut [f32], position: u32, past: u32, fine: &mut [u32], coarse: &mut [u32]) {
    for (i, ((halvings, fine), coarse)) in halvings.iter_mut().zip(fine).zip(coarse).enumerate() {
        let whole = round_f32(*halvings - 0.5);
        let period = 1_u32.wrapping_shl(round_to_i32(whole) as u32);
        let (position, newest) = (position.wrapping_add(i as u32), past.wrapping_add(i as u32));
        *fine = newest.wrapping_sub(position & period.wrapping_sub(1));
        *coarse = newest.wrapping_sub(position & period.wrapping_mul(2).wrapping_sub(1));
        *halvings -= whole;
    }
}

/// Fades each `fine` sample toward its `coarse` one, and rounds it to so many `levels` a side.
#[inline(always)]
fn quantise(fine: &mut [f32], coarse: &[f32], coarseness: &[f32], levels: &[f32], amounts: &[f32]) {
    let controls = coarseness.iter().zip(levels).zip(amounts);
    for ((sample, coarse), ((coarseness, levels), amount)) in
        fine.iter_mut().zip(coarse).zip(controls)
    {
        let held = *sample + (coarse - *sample) * coarseness;
        let error = round_f32(held * levels) / levels - held;
        *sample = held + error * within(amount * FADE_IN.recip(), 0.0, 1.0);
    }
}
