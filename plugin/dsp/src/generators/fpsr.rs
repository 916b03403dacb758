//! What FPS-R's four algorithms have in common.

use super::edition::Edition;
use super::rand::{Rand, Salts};

/// One of FPS-R's algorithms, with the edition and the hash to run it with.
///
/// It is a [`Generator`](super::Generator) for each of [`Sm`](super::Sm), [`Tm`](super::Tm),
/// [`Qs`](super::Qs) and [`Bd`](super::Bd). No input panics: integers wrap, and a length below 1
/// counts as 1.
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
    /// The release to reproduce. BD exists only in the current one.
    pub edition: Edition,
    /// If false, SM and TM give their state, a step number, and QS its stepped wave. BD is
    /// always hashed.
    pub hashed: bool,
    /// The source of randomness.
    pub rand: R,
}

impl<A> Fpsr<A> {
    /// The current edition of `algorithm`, hashed, exactly as published.
    pub fn new(algorithm: A) -> Self {
        Self { algorithm, edition: Edition::Current, hashed: true, rand: Salts::default() }
    }
}

impl<A, R: Rand> Fpsr<A, R> {
    /// The same generator with another source of randomness.
    pub fn with_rand<S: Rand>(self, rand: S) -> Fpsr<A, S> {
        Fpsr { algorithm: self.algorithm, edition: self.edition, hashed: self.hashed, rand }
    }

    /// SM's or TM's result for `state`.
    #[inline]
    pub(super) fn result(&self, state: i64) -> f64 {
        if self.hashed {
            self.rand.what(self.edition, state)
        } else {
            self.edition.round(state as f64)
        }
    }

    /// Whether steps from `first` on can be counted off in even runs. They cannot where integers
    /// wrap, nor below 0 in the classic editions, whose remainders turn around there.
    /// `offsets` are all that the algorithm adds to a step.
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

    /// Writes `count` steps of the holds of `length` that SM and TM end in, from `step` on. It may
    /// scribble on the rest of `out`, which the caller fills next.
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
            // Always writing eight is quicker than guessing how long a short hold is.
            match out[start..].first_chunk_mut::<8>() {
                Some(eight) if length <= 8 => *eight = [value; 8],
                _ => out[start..end.min(count)].fill(value),
            }
            (start, end, state) = (end, end + length as usize, state + i64::from(length));
        }
    }
}
