//! Bitwise Decode (BD), one of FPS-R's four algorithms.

use super::edition::Edition;
use super::fpsr::Fpsr;
use super::hold::{Generator, fill_by_steps};
use super::rand::Rand;
use crate::choice::choice;

choice! {
    /// What Bitwise Decode does to its streams of random bits before it combines them into one.
    ///
    /// The operations named `Dynamic` take the streams in pairs. In each 64-bit word, the low bits
    /// of the second stream say how far to shift or rotate the first, and only the first is then
    /// combined. If the number of streams is odd, the last stream is combined unchanged.
    BitOp {
        /// Leaves the bits as they are.
        None = "none",
        /// Inverts every bit.
        Not = "not",
        /// Shifts each 64-bit word of a stream left by [`Bd::shift`] bits. Each bit is one step, so
        /// the zeros shifted in make a long hold at the start of every 64 steps.
        Lshift = "lshift",
        /// Shifts each 64-bit word of a stream right by [`Bd::shift`] bits. Each bit is one step,
        /// so the zeros shifted in make a long hold at the end of every 64 steps.
        Rshift = "rshift",
        /// Rotates each 64-bit word of a stream left by [`Bd::shift`] bits.
        Rotl = "rotl",
        /// Rotates each 64-bit word of a stream right by [`Bd::shift`] bits.
        Rotr = "rotr",
        /// Shifts left by a random amount.
        LshiftDynamic = "lshift-dynamic",
        /// Shifts right by a random amount.
        RshiftDynamic = "rshift-dynamic",
        /// Rotates left by a random amount.
        RotlDynamic = "rotl-dynamic",
        /// Rotates right by a random amount.
        RotrDynamic = "rotr-dynamic",
    }
}

impl BitOp {
    /// Whether the operation moves the bits by a random distance, which it reads from a second
    /// stream. Such an operation ignores [`Bd::shift`].
    pub fn is_dynamic(self) -> bool {
        matches!(
            self,
            Self::LshiftDynamic | Self::RshiftDynamic | Self::RotlDynamic | Self::RotrDynamic
        )
    }

    #[inline]
    fn apply(self, word: u64, by: u32) -> u64 {
        match self {
            Self::None => word,
            Self::Not => !word,
            Self::Lshift | Self::LshiftDynamic => word.wrapping_shl(by),
            Self::Rshift | Self::RshiftDynamic => word.wrapping_shr(by),
            Self::Rotl | Self::RotlDynamic => word.rotate_left(by),
            Self::Rotr | Self::RotrDynamic => word.rotate_right(by),
        }
    }
}

choice! {
    /// How Bitwise Decode combines its streams of random bits into one. The value jumps wherever
    /// the combined bit changes.
    Combine {
        /// XORs the streams of bits. Ones and zeros stay equally likely, so on average the value
        /// jumps at every other step.
        Xor = "xor",
        /// ORs the streams of bits. The result is mostly ones and seldom changes, so each extra
        /// stream makes the holds longer.
        Or = "or",
        /// ANDs the streams of bits. The result is mostly zeros and seldom changes, so each extra
        /// stream makes the holds longer.
        And = "and",
    }
}

/// Bitwise Decode: reads one random bit at each step, and jumps whenever the bit changes. The
/// result is twitchy.
///
/// ```
/// use fermata_dsp::generators::{Bd, Combine, Fpsr, Generator};
///
/// let jumps = |bd| (0..1000).filter(|&step| Fpsr::new(bd).changed(step)).count();
/// let calm = Bd { streams: 4, combine: Combine::And, ..Bd::default() };
/// assert!(jumps(calm) * 2 < jumps(Bd::default()));
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Bd {
    /// The length of a block, in steps. Each block has new streams of random bits, and begins with
    /// a jump.
    pub block: i32,
    /// How many streams of random bits are combined, from 1 to 8.
    pub streams: i32,
    /// The difference between the seed of one stream of random bits and the seed of the next. At 0,
    /// all the streams are the same.
    pub stream_offset: i32,
    /// The operation, such as a shift, that is applied to the streams of bits before they are
    /// combined.
    pub op: BitOp,
    /// How many places `op` shifts or rotates the bits by, modulo 64. The dynamic operations ignore
    /// this, and use a random distance instead.
    pub shift: i32,
    /// Limits the random distance by which a dynamic `op` shifts or rotates a stream. The distance
    /// is read from this many bits of a second stream, from 1 to 6.
    pub shift_bits: i32,
    /// How the streams are combined into one.
    pub combine: Combine,
    /// Added to the number that is hashed into each value. It changes the values and not the
    /// rhythm.
    pub value_offset: i32,
}

impl Default for Bd {
    fn default() -> Self {
        Self {
            block: 64,
            streams: 2,
            stream_offset: 101,
            op: BitOp::None,
            shift: 8,
            shift_bits: 4,
            combine: Combine::Xor,
            value_offset: 0,
        }
    }
}

impl<R: Rand> Fpsr<Bd, R> {
    /// Computes the 64 bits that decide the jumps of 64 steps: applies `op` to the random streams,
    /// and combines them. `start` is the first step of a block, and `index` counts the 64-bit words
    /// within that block.
    #[inline]
    fn word(&self, start: i64, index: i64) -> u64 {
        let bd = &self.algorithm;
        let count = i64::from(bd.streams.clamp(1, 8));
        let stream =
            |i: i64| self.rand.bits(start.wrapping_add(i * i64::from(bd.stream_offset) + index));
        let dynamic = bd.op.is_dynamic();
        let low_bits = (1 << bd.shift_bits.clamp(1, 6)) - 1;
        let moved = |i: i64| match dynamic {
            false => bd.op.apply(stream(i), bd.shift as u32),
            true if i + 1 < count => bd.op.apply(stream(i), stream(i + 1) as u32 & low_bits),
            true => stream(i),
        };
        let (mut xor, mut or, mut and, mut i) = (0, 0, u64::MAX, 0);
        while i < count {
            let word = moved(i);
            (xor, or, and, i) = (xor ^ word, or | word, and & word, i + 1 + i64::from(dynamic));
        }
        match bd.combine {
            Combine::Xor => xor,
            Combine::Or => or,
            Combine::And => and,
        }
    }

    /// Finds the last flip at or before bit `place`, in the block that begins at step `start`. A
    /// flip is a bit that differs from the bit before it. Returns the flip's position in the block,
    /// or 0 if there is none.
    fn last_flip(&self, start: i64, place: i64) -> i64 {
        let mut word = self.word(start, place / 64);
        let mut wanted = u64::MAX >> (63 - place % 64);
        for index in (0..=place / 64).rev() {
            let inside = (word ^ (word << 1)) & wanted & !1;
            if inside != 0 {
                return index * 64 + 63 - i64::from(inside.leading_zeros());
            }
            let below = if index > 0 { self.word(start, index - 1) } else { break };
            if word & 1 != below >> 63 {
                return index * 64;
            }
            (word, wanted) = (below, u64::MAX);
        }
        0
    }

    fn result_at(&self, start: i64, flip: i64) -> f64 {
        let offset = flip + i64::from(self.algorithm.value_offset);
        self.rand.what(Edition::Current, start.wrapping_add(offset))
    }
}

impl<R: Rand> Generator for Fpsr<Bd, R> {
    fn value(&self, step: i64) -> f64 {
        let place = Edition::Current.modulo(step, self.algorithm.block);
        let start = step.wrapping_sub(place);
        self.result_at(start, self.last_flip(start, place))
    }

    /// Fills `out` with the values from step `first` on. Only the first value needs a search
    /// backward for its jump. The rest come from reading the random bits forward, one for each
    /// step.
    fn fill(&self, first: i64, out: &mut [f64]) {
        if first.checked_add(out.len() as i64).is_none() {
            return fill_by_steps(first, out, |step| self.value(step));
        }
        let block = i64::from(self.algorithm.block.max(1));
        let mut place = first.rem_euclid(block);
        let mut start = first.wrapping_sub(place);
        let mut word = self.word(start, place / 64);
        let mut bit = word >> (place % 64) & 1;
        let mut value = self.value(first);
        for out in out {
            *out = value;
            place += 1;
            if place == block {
                (start, place) = (start.wrapping_add(block), 0);
            }
            if place % 64 == 0 {
                word = self.word(start, place / 64);
            }
            let next = word >> (place % 64) & 1;
            if next != bit || place == 0 {
                (bit, value) = (next, self.result_at(start, place));
            }
        }
    }
}
