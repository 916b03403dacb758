//! What FPS-R's four algorithms have in common.

use super::edition::Edition;
use super::rand::{Rand, Salts};

/// One of FPS-R's algorithms, with the edition and the hash to run it with.
///
/// `Fpsr` implements [`Generator`](super::Generator) when the algorithm is [`Sm`](super::Sm),
/// [`Tm`](super::Tm), [`Qs`](super::Qs) or [`Bd`](super::Bd). No input makes it panic: integers
/// wrap, and a length below 1 counts as 1.
///
/// ```
/// use fermata_dsp::generators::{Edition, Fpsr, Generator, Sm};
///
/// let classic = Fpsr { edition: Edition::Classic, ..Fpsr::new(Sm::default()) };
/// let value = classic.value(17);
/// assert_eq!(value, f64::from(value as f32));
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Fpsr<A, R = Salts> {
    /// The algorithm and its parameters.
    pub algorithm: A,
    /// The release of FPS-R to reproduce. The BD algorithm ignores this, because it exists only in
    /// the current release.
    pub edition: Edition,
    /// Whether the result is hashed into a random value. If not, SM and TM return their state,
    /// which is a step number, and QS returns its quantised wave. BD is always hashed.
    pub hashed: bool,
    /// The source of randomness.
    pub rand: R,
}

impl<A> Fpsr<A> {
    /// A generator that runs `algorithm` exactly as FPS-R publishes it: in the current edition,
    /// with hashing on and no seeds.
    pub fn new(algorithm: A) -> Self {
        Self { algorithm, edition: Edition::Current, hashed: true, rand: Salts::default() }
    }
}

impl<A, R: Rand> Fpsr<A, R> {
    /// The same generator with another source of randomness.
    pub fn with_rand<S: Rand>(self, rand: S) -> Fpsr<A, S> {
        Fpsr { algorithm: self.algorithm, edition: self.edition, hashed: self.hashed, rand }
    }

    /// Turns the `state` of SM or TM, which is a step number, into the output. That is the state's
    /// hash if `hashed` is on, and otherwise the state itself.
    #[inline]
    pub(super) fn result(&self, state: i64) -> f64 {
        if self.hashed {
            self.rand.what(self.edition, state)
        } else {
            self.edition.round(state as f64)
        }
    }

    /// Whether the fast path, which fills a whole hold at a time, is valid for the `count` steps
    /// from step `first` on. That path assumes that holds start at evenly spaced steps. They do not
    /// where integers wrap, or below step 0 in the classic editions, whose remainders change sign
    /// there. `offsets` lists every offset that the algorithm adds to a step number.
    pub(super) fn runs_are_even(&self, first: i64, count: usize, offsets: &[i32]) -> bool {
        let (low, high) = match self.edition {
            Edition::Current => (i64::MIN / 2, i64::MAX / 2),
            _ => (0, i32::MAX.into()),
        };
        offsets.iter().all(|&offset| {
            let first = first.saturating_add(offset.into());
            first >= low && first.saturating_add(count as i64) <= high
        })
    }

    /// Writes the values of `count` steps, from `step` on, to the start of `out`. A hold begins at
    /// each multiple of `length`, and its value is `result(first step of the hold)`. Elements of
    /// `out` after the first `count` may be overwritten too, so the caller must fill those
    /// afterwards. The SM and TM algorithms both use this.
    #[inline(always)]
    pub(super) fn fill_holds(
        &self,
        step: i64,
        length: i32,
        count: usize,
        out: &mut [f64],
        result: &impl Fn(i64) -> f64,
    ) {
        let (length, count) = (length.max(1), count.min(out.len()));
        let mut state = self.edition.down(step, length);
        let (mut start, mut end) = (0, (state + i64::from(length) - step) as usize);
        while start < count {
            let value = result(state);
            // For short holds, always writing eight values is faster than a loop whose length the
            // processor has to predict.
            match out[start..].first_chunk_mut::<8>() {
                Some(eight) if length <= 8 => *eight = [value; 8],
                _ => out[start..end.min(count)].fill(value),
            }
            (start, end, state) = (end, end + length as usize, state + i64::from(length));
        }
    }
}
