//! ITU-T G.721, which is G.726 at 32 kbit/s, as libsndfile writes it.
//!
//! libsndfile leaves out a rounding term in the standard's multiplication, and so does this
//! decoder. The predictor feeds its errors back, so the difference matters: a decoder that follows
//! the standard can be wrong by a third of full scale on a tone that libsndfile encoded.
//!
//! Names in capitals are those of the standard's blocks. A *level* here is a decoded sample, and a
//! *step* is the quantiser's step size.

use super::predictor::{Predictor, agreement, push};

/// Three numbers for each magnitude that a code can have. The first is the logarithm of the
/// difference that the code stands for, measured in steps (RECONST). The second is the value toward
/// which the code pulls the step's logarithm (FUNCTW). The third is how much the code counts as
/// activity in the signal (FUNCTF).
#[rustfmt::skip]
const SIZES: [(i64, i64, i64); 8] = [
    (-2048, -12, 0), (4, 18, 0), (135, 41, 0), (213, 64, 1), (273, 112, 1), (323, 198, 1), (373, 355, 3), (425, 1122, 7),
];

const MIN_LOG_STEP: i64 = 544;
const MAX_LOG_STEP: i64 = 5120;

/// A number as a sign and a magnitude, because the standard tells +0 from −0.
#[derive(Clone, Copy, Default)]
struct Signed {
    is_negative: bool,
    size: i64,
}

pub(super) struct Decoder {
    predictor: Predictor,
    /// The latest decoded differences from the prediction, newest first. `levels` and
    /// `partial_signs` are in the same order.
    differences: [Signed; 6],
    levels: [Signed; 2],
    /// For each of the latest levels, whether it is negative once the part that the predictor's
    /// poles contributed is subtracted.
    partial_signs: [bool; 2],
    step: Step,
}

impl Decoder {
    pub fn new() -> Self {
        Self {
            predictor: Predictor::default(),
            differences: Default::default(),
            levels: Default::default(),
            partial_signs: [false; 2],
            step: Step { fast: MIN_LOG_STEP, slow: MIN_LOG_STEP << 6, speed: 0, activity: [0; 2] },
        }
    }

    /// Decodes the two 4-bit codes in a byte. The earlier code is in the low four bits.
    pub fn decode(&mut self, byte: u8) -> [i16; 2] {
        [byte & 0xF, byte >> 4].map(|code| self.sample(code))
    }

    /// Decodes one 4-bit code, which is a number in ones' complement, into a 16-bit sample.
    fn sample(&mut self, code: u8) -> i16 {
        let is_negative = code >= 8;
        let (log_size, pull, activity) = SIZES[usize::from(code.min(15 - code))];
        let log_step = self.step.logarithm();
        let size = match log_size + (log_step >> 2) {
            ..0 => 0,
            log => (128 + log % 128) << (log / 128) >> 7,
        };
        let difference = if is_negative { -size } else { size };
        let by_zeros = weigh(&self.predictor.zeros, &self.differences);
        let level =
            ((wrap(by_zeros + weigh(&self.predictor.poles, &self.levels))) >> 1) + difference;
        let partial = (wrap(by_zeros) >> 1) + difference;

        // A sudden large difference during a steady tone resets the predictor.
        let is_leap = self.is_tone() && size > self.step.leap();
        if is_leap {
            self.predictor = Predictor::default();
        } else {
            self.adapt(Signed { is_negative, size }, partial);
        }
        self.step.adapt(log_step, pull, activity, self.is_tone(), is_leap);
        push(&mut self.differences, Signed { is_negative, size });
        push(&mut self.levels, Signed { is_negative: level < 0, size: level.abs() });
        push(&mut self.partial_signs, partial < 0);
        (4 * level).clamp(i16::MIN.into(), i16::MAX.into()) as i16
    }

    /// TONE: whether the signal is a steady tone.
    fn is_tone(&self) -> bool {
        self.predictor.poles[1] < -11_776
    }

    /// UPB, UPA1 and UPA2: updates the predictor's zeros and its two poles.
    fn adapt(&mut self, difference: Signed, partial: i64) {
        for (zero, earlier) in self.predictor.zeros.iter_mut().zip(self.differences) {
            let nudge =
                difference.size.signum() * agreement(difference.is_negative, earlier.is_negative);
            *zero = wrap(*zero - (*zero >> 8) + 128 * nudge);
        }
        let [near, far] =
            self.partial_signs.map(|sign| partial.signum().abs() * agreement(partial < 0, sign));
        let [first, second] = self.predictor.poles;
        self.predictor.set_poles(
            first - (first >> 8) + 192 * near,
            second - (second >> 7) + 128 * far + ((-near * first).clamp(-8191, 8191) >> 5),
        );
    }
}

/// The quantiser's step size. Its logarithm is a blend of two values: one that adapts quickly
/// enough for speech, and one that adapts slowly, for steady signals, and has six more bits of
/// precision.
struct Step {
    fast: i64,
    slow: i64,
    /// The weight of `fast` in the blend. At 256 or more, `fast` has all the weight.
    speed: i64,
    /// A short-term and a long-term average of the signal's activity.
    activity: [i64; 2],
}

impl Step {
    /// MIX: the blended logarithm of the step.
    fn logarithm(&self) -> i64 {
        let slow = self.slow >> 6;
        slow + (self.fast - slow) * (self.speed.min(256) >> 2) / 64
    }

    /// TRANS: the threshold above which a difference during a steady tone counts as a sudden
    /// change, and resets the predictor.
    fn leap(&self) -> i64 {
        let step = ((32 + (self.slow >> 10) % 32) << (self.slow >> 15)).min(63 << 9);
        (step + step / 2) / 2
    }

    /// FILTA to FILTE: updates both logarithms, the averages of activity and the blend.
    fn adapt(&mut self, log_step: i64, pull: i64, activity: i64, is_tone: bool, is_leap: bool) {
        self.fast = (log_step + ((32 * pull - log_step) >> 5)).clamp(MIN_LOG_STEP, MAX_LOG_STEP);
        self.slow += self.fast + (-self.slow >> 6);
        let [short, long] = &mut self.activity;
        *short += (512 * activity - *short) >> 5;
        *long += (2048 * activity - *long) >> 7;
        let is_unsteady = is_tone || log_step < 1536 || (4 * *short - *long).abs() >= *long >> 3;
        self.speed += (512 * i64::from(is_unsteady) - self.speed) >> 4;
        if is_leap {
            self.speed = 256;
        }
    }
}

/// FMULT and ACCUM: a weighted sum, with each product worked out in a floating-point format that
/// has a 6-bit mantissa.
fn weigh(weights: &[i64], values: &[Signed]) -> i64 {
    let float = |size: i64| {
        let exponent = i64::BITS - size.leading_zeros();
        (if size == 0 { 32 } else { size << 6 >> exponent }, exponent)
    };
    let product = |(weight, value): (&i64, &Signed)| {
        let ((one, high), (other, low)) = (float((weight >> 2).abs() % 8192), float(value.size));
        agreement(*weight < 0, value.is_negative)
            * (((one * other) >> 4 << (high + low) >> 19) % 32_768)
    };
    weights.iter().zip(values).map(product).sum()
}

/// Wraps `sum` to 16 bits, as the standard's sums do.
fn wrap(sum: i64) -> i64 {
    (sum as i16).into()
}
