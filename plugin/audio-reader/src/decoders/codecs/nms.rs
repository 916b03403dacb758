//! Natural MicroSystems' ADPCM, a simpler relative of G.726 at 2, 3 or 4 bits a sample.
//!
//! Its maker published no specification. The constants are those that Arthur Taylor worked out for
//! libsndfile. A *level* here is a decoded sample, which has 14 bits. A *step* is the quantiser's
//! step size.

use super::predictor::{Predictor, agreement, push};

pub(super) const BLOCK_SAMPLES: usize = 160;

const FULL_SCALE: i64 = 8159;
const MIN_LOG_STEP: i64 = 2171;
const MAX_LOG_STEP: i64 = 20_480;

/// 32 values that rise from 2¹⁴ toward 2¹⁵ in equal ratios, rounded as the format rounds them.
const POWERS: [i64; 32] = [
    16384, 16743, 17109, 17484, 17867, 18258, 18658, 19066, 19483, 19911, 20346, 20792, 21247,
    21713, 22188, 22674, 23170, 23678, 24196, 24726, 25268, 25821, 26386, 26964, 27554, 28158,
    28774, 29404, 30048, 30706, 31379, 32066,
];

/// A table for each width of code: 2, 3 and 4 bits. For each magnitude of a code, it gives the
/// difference that the code stands for, in 4,096ths of a step, and what the code adds to the step's
/// logarithm.
#[rustfmt::skip]
const SIZES: [&[(i64, i64)]; 3] = [
    &[(1855, 0), (6185, 1200)],
    &[(1003, -60), (3096, 144), (5505, 750), (8814, 2200)],
    &[(524, -48), (1589, 18), (2691, 107), (3858, 200), (5144, 392), (6627, 736), (8474, 1361), (11194, 4432)],
];

/// A block holds the codes, and then two bytes of loudness that the decoder ignores.
pub(super) fn block_bytes(bits: usize) -> usize {
    BLOCK_SAMPLES * bits / 8 + 2
}

#[derive(Default)]
pub(super) struct Decoder {
    bits: usize,
    /// The logarithm of the step size, in 2,048ths of an octave.
    log_step: i64,
    predictor: Predictor,
    /// The latest decoded differences from the prediction, newest first. `levels` and `partials`
    /// are in the same order.
    differences: [i64; 7],
    levels: [i64; 2],
    /// The latest levels, each minus the part that the predictor's poles contributed. Only the
    /// signs are used.
    partials: [i64; 3],
}

impl Decoder {
    pub fn new(bits: usize) -> Self {
        Self { bits, ..Self::default() }
    }

    pub fn decode(&mut self, block: &[u8]) -> [i16; BLOCK_SAMPLES] {
        std::array::from_fn(|place| self.sample(self.code(block, place)))
    }

    /// Extracts code number `place` from a block. A block is made of little-endian 16-bit words,
    /// each of which holds four nibbles, highest first. A code sits in the top bits of each nibble.
    /// With codes of 2 or 3 bits, the spare low bits of a group of words combine into four more
    /// codes.
    fn code(&self, block: &[u8], place: usize) -> usize {
        let nibble = |word: usize| {
            let word = u16::from_le_bytes(block.as_chunks().0[word]);
            usize::from(word >> (12 - 4 * (place % 4)) & 0xF)
        };
        let (spare_bits, row) = (4 - self.bits, place / 4);
        let Some(words) = self.bits.checked_div(spare_bits) else { return nibble(row) };
        let first = row / (words + 1) * words;
        match row % (words + 1) {
            own if own < words => nibble(first + own) >> spare_bits,
            _ => (first..first + words)
                .fold(0, |code, word| code << spare_bits | (nibble(word) % (1 << spare_bits))),
        }
    }

    /// Decodes one code, which is a sign bit followed by a magnitude, into a 16-bit sample.
    fn sample(&mut self, code: usize) -> i16 {
        self.adapt();
        let sizes = SIZES[self.bits - 2];
        let (size, growth) = sizes[code % sizes.len()];
        let sign = if code < sizes.len() { 1 } else { -1 };
        let difference = (sign * size * self.step()) >> 12;
        let by_zeros = weigh(&self.predictor.zeros, &self.differences);
        let level = ((weigh(&self.predictor.poles, &self.levels) + by_zeros) >> 14) + difference;

        push(&mut self.differences, difference);
        push(&mut self.partials, (by_zeros >> 14) + difference);
        // The level is clamped so that a file of random bytes cannot make the arithmetic overflow.
        // Real audio never comes near this limit.
        push(&mut self.levels, level.clamp(i32::MIN.into(), i32::MAX.into()));
        self.log_step = leak(self.log_step.clamp(MIN_LOG_STEP, MAX_LOG_STEP), 8) + growth;
        (level.clamp(-FULL_SCALE, FULL_SCALE) * i64::from(i16::MAX) / FULL_SCALE) as i16
    }

    /// The step size, which is two to the power of its logarithm. `POWERS` gives 32 points in each
    /// octave, and this interpolates linearly between them.
    fn step(&self) -> i64 {
        let log = self.log_step.clamp(MIN_LOG_STEP, MAX_LOG_STEP);
        let (octave, point, rest) = (log / 2048, log / 64 % 32, log % 64);
        (POWERS[point as usize] * (4096 + rest * 5739 / 4096)) >> (26 - octave)
    }

    /// Updates the predictor. Raises each coefficient if the latest value has the same sign as the
    /// earlier value that the coefficient multiplies, and lowers it otherwise.
    fn adapt(&mut self) {
        let [latest, earlier @ ..] = self.differences;
        for (zero, earlier) in self.predictor.zeros.iter_mut().zip(earlier) {
            *zero = leak(*zero, 1) + 128 * agreement(latest < 0, earlier < 0);
        }
        let [latest, earlier @ ..] = self.partials;
        let [near, far] = earlier.map(|earlier| if latest * earlier < 0 { -1 } else { 1 });
        let [first, second] = self.predictor.poles;
        self.predictor.set_poles(
            leak(first, 1) + 192 * near,
            leak(second, 2) + 128 * far - near * (first >> 5).clamp(-256, 256),
        );
    }
}

/// Reduces `value` by `share` 256ths of itself.
fn leak(value: i64, share: i64) -> i64 {
    (value * (256 - share)) >> 8
}

fn weigh(weights: &[i64], values: &[i64]) -> i64 {
    weights.iter().zip(values).map(|(weight, value)| weight * value).sum()
}
