//! Removes clicks by turning each jump in a control signal into a straight ramp.
//!
//! The declick is a moving average, summed in integers so that no rounding error accumulates. Its
//! output depends only on the inputs inside its window. So shortly after a seek, the audio is
//! exactly what playing through would have given. A recursive smoother could not promise that,
//! because it never quite forgets its past.

use fearless_simd::prelude::*;
use fearless_simd::{Simd, f32x16, i32x16};

use crate::math::round_to_i32;
use crate::signal::{MAX_FRAMES, Signal};
use crate::simd::aligned::AlignedSlice;
use crate::simd::{map_in_place, vectorised};

/// The fixed-point form of 1. Inputs must be at least −1 and less than 3.
const ONE: f32 = (1 << 20) as f32;

/// Converts an input to fixed point.
#[inline(always)]
pub(crate) fn fixed(value: f32) -> i32 {
    round_to_i32(value * ONE)
}

#[derive(Debug)]
pub(crate) struct Declick {
    /// A ring buffer of the latest inputs.
    inputs: AlignedSlice<i32>,
    /// The index at which the next input is written.
    head: usize,
    /// The sum of the latest `length` inputs.
    sum: i64,
    length: usize,
    /// The ramp length that was asked for, in samples. The actual `length` moves one sample closer
    /// to it with each sample processed, so that changing the declick time cannot itself click.
    wanted_length: usize,
    /// The value of the latest constant input, and how many inputs in a row are known to have had
    /// that value. Once they fill the window, the average need not be computed.
    still: (i32, usize),
    /// The factor that turns the fixed-point `sum` into the average.
    scale: f64,
}

impl Declick {
    pub fn new(longest: usize) -> Self {
        let size = longest + MAX_FRAMES;
        Self {
            inputs: AlignedSlice::new(0, size),
            head: 0,
            sum: 0,
            length: 1,
            wanted_length: 1,
            still: (0, size),
            scale: ONE.recip().into(),
        }
    }

    /// Sets the ramp's length in samples. With 1, the output is the input.
    pub fn set_length(&mut self, samples: usize) {
        self.wanted_length = samples.clamp(1, self.inputs.len() - MAX_FRAMES);
    }

    /// Sets the state as if the input had always been `value`.
    pub fn settle(&mut self, value: f32) {
        let value = fixed(value);
        if self.still != (value, self.inputs.len()) {
            self.inputs.fill(value);
            self.still = (value, self.inputs.len());
        }
        self.resize(self.wanted_length);
        self.sum = i64::from(value) * self.length as i64;
    }

    /// Declicks `frames` inputs that all equal `value`, and writes the result to `out`. This is
    /// cheap once the ramp has reached `value`.
    #[inline]
    pub fn hold(&mut self, value: f32, frames: usize, out: &mut Signal) {
        let value = fixed(value);
        let still = if self.still.0 == value { self.still.1 } else { 0 };
        let arrived = still >= self.length && self.length == self.wanted_length;
        if !arrived || still < self.inputs.len() {
            let first = self.push(frames, |_, inputs| inputs.fill(value));
            self.still = (value, (still + frames).min(self.inputs.len()));
            if !arrived {
                return self.average(first, out.write(frames));
            }
        }
        out.hold((self.sum as f64 * self.scale) as f32);
    }

    /// Processes one input for each element of `out`, and overwrites `out` with the moving average.
    /// The `write` callback supplies the inputs. Its arguments are the number of inputs that it has
    /// already supplied, the old contents of `out`, and the slice to fill.
    #[inline]
    pub fn smooth(&mut self, out: &mut [f32], write: impl Fn(usize, &[f32], &mut [i32])) {
        let first = self.push(out.len(), |skip, inputs| write(skip, out, inputs));
        self.still.1 = 0;
        self.average(first, out);
    }

    fn resize(&mut self, length: usize) {
        (self.length, self.scale) = (length, (length as f64 * f64::from(ONE)).recip());
    }

    /// Appends `frames` inputs to the ring buffer, and returns the index of the first. `write` is
    /// called to fill their slice, or twice if they wrap around the buffer's end. Its first
    /// argument is the number of inputs that it has already written.
    #[inline]
    fn push(&mut self, frames: usize, mut write: impl FnMut(usize, &mut [i32])) -> usize {
        let first = self.head;
        let before_wrap = frames.min(self.inputs.len() - first);
        write(0, &mut self.inputs[first..first + before_wrap]);
        if before_wrap < frames {
            write(before_wrap, &mut self.inputs[..frames - before_wrap]);
        }
        self.head = self.wrap(first + frames);
        first
    }

    #[inline]
    fn wrap(&self, place: usize) -> usize {
        if place >= self.inputs.len() { place - self.inputs.len() } else { place }
    }

    fn average(&mut self, mut newest: usize, mut out: &mut [f32]) {
        let size = self.inputs.len();
        while !out.is_empty() {
            let oldest = self.wrap(newest + size - self.length);
            let count = if self.length == self.wanted_length {
                out.len().min(size - newest.max(oldest))
            } else {
                1
            };
            if self.length < self.wanted_length {
                self.sum += i64::from(self.inputs[oldest]);
                self.resize(self.length + 1);
            } else if self.length > self.wanted_length {
                self.sum -= i64::from(self.inputs[self.wrap(oldest + 1)]);
                self.resize(self.length - 1);
            }
            let (now, later) = out.split_at_mut(count);
            let (new, old) = (&self.inputs[newest..][..count], &self.inputs[oldest..][..count]);
            let (sum, scale) = (self.sum as f64, self.scale);
            let mean = move |change: i32| ((sum + f64::from(change)) * scale) as f32;
            self.sum += i64::from(vectorised!(simd => accumulate(simd, new, old, now, mean)));
            (newest, out) = (self.wrap(newest + count), later);
        }
    }
}

/// Slides the moving average's window along: each `new` input enters the sum as an `old` one leaves
/// it. For each sample, it passes the total change in the sum so far to the `mean` callback, and
/// writes the result to `out`. Returns the final change, which cannot overflow because there are at
/// most `MAX_FRAMES` samples.
#[inline(always)]
fn accumulate<S: Simd>(
    simd: S,
    new: &[i32],
    old: &[i32],
    out: &mut [f32],
    mean: impl Fn(i32) -> f32,
) -> i32 {
    let (new, old, out) = (new.as_chunks(), old.as_chunks(), out.as_chunks_mut::<16>());
    // A running total of `new - old`, computed for sixteen samples at once in `totals`. Each total
    // is the total from sixteen samples earlier plus the sixteen differences since then. Those
    // differences are added up in twos, then fours and then eights.
    let [mut ones, mut pairs, mut fours, mut eights, mut totals] = [i32x16::splat(simd, 0); 5];
    for ((new, old), out) in new.0.iter().zip(old.0).zip(&mut *out.0) {
        let one = i32x16::load_array_ref(simd, new) - i32x16::load_array_ref(simd, old);
        let pair = one + ones.slide::<15>(one);
        let four = pair + pairs.slide::<14>(pair);
        let eight = four + fours.slide::<12>(four);
        totals += eight + eights.slide::<8>(eight);
        (ones, pairs, fours, eights) = (one, pair, four, eight);
        totals.bitcast::<f32x16<S>>().store_array(out);
    }
    // The totals have waited in `out` as plain bits, because two short loops run faster than one
    // long loop.
    map_in_place(out.0.as_flattened_mut(), |bits| mean(bits.to_bits() as i32));
    let mut total = totals.to_array()[15];
    for ((new, old), out) in new.1.iter().zip(old.1).zip(out.1) {
        total = total.wrapping_add(new.wrapping_sub(*old));
        *out = mean(total);
    }
    total
}
