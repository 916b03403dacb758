//! A small cache of values, which are computed and stored a chunk of steps at a time.

use crate::budget::Found;

/// Chunks begin this many steps before a multiple of their length. A seek often lands on a multiple
/// of eight bars, which is 128 sixteenth notes, and the offset puts that step in the middle of a
/// 128-step chunk. The backward search for the start of that step's hold then seldom has to compute
/// a second chunk.
const CHUNK_OFFSET: i64 = 64;

/// A direct-mapped cache of `SLOTS` chunks, each of `STEPS` values. A chunk's slot is its number
/// modulo `SLOTS`, so any `SLOTS` chunks in a row can be cached together. `STEPS` must be a power of
/// two.
#[derive(Debug, Clone)]
pub(super) struct Memo<const SLOTS: usize, const STEPS: usize> {
    /// The number of the chunk in each slot, or `i64::MIN` if the slot is empty.
    numbers: [i64; SLOTS],
    chunks: [[f64; STEPS]; SLOTS],
}

impl<const SLOTS: usize, const STEPS: usize> Default for Memo<SLOTS, STEPS> {
    fn default() -> Self {
        Self { numbers: [i64::MIN; SLOTS], chunks: [[0.0; STEPS]; SLOTS] }
    }
}

impl<const SLOTS: usize, const STEPS: usize> Memo<SLOTS, STEPS> {
    pub fn forget(&mut self) {
        self.numbers = [i64::MIN; SLOTS];
    }

    /// The first step of the chunk that `step` is in.
    #[inline(always)]
    pub fn chunk_of(step: i64) -> i64 {
        ((step + CHUNK_OFFSET) & -(STEPS as i64)) - CHUNK_OFFSET
    }

    /// The values from `step` to the end of its chunk. If the chunk is not cached, `fill` is called
    /// with the chunk's first step to compute it. If `fill` runs out, the slot is left empty.
    #[inline(always)]
    pub fn read(
        &mut self,
        step: i64,
        fill: impl FnOnce(i64, &mut [f64; STEPS]) -> Found<()>,
    ) -> Found<&[f64]> {
        let number = (step + CHUNK_OFFSET) >> STEPS.ilog2();
        let slot = number.rem_euclid(SLOTS as i64) as usize;
        if self.numbers[slot] != number {
            self.numbers[slot] = i64::MIN;
            fill(number * STEPS as i64 - CHUNK_OFFSET, &mut self.chunks[slot])?;
            self.numbers[slot] = number;
        }
        Ok(&self.chunks[slot][(step + CHUNK_OFFSET) as usize % STEPS..])
    }

    /// Fills `out` with the values from step `first` on, calling `fill` for each chunk that is not
    /// cached.
    #[inline(always)]
    pub fn copy(
        &mut self,
        first: i64,
        out: &mut [f64],
        mut fill: impl FnMut(i64, &mut [f64; STEPS]) -> Found<()>,
    ) -> Found<()> {
        let mut done = 0;
        while done < out.len() {
            let values = self.read(first + done as i64, &mut fill)?;
            let count = values.len().min(out.len() - done);
            out[done..done + count].copy_from_slice(&values[..count]);
            done += count;
        }
        Ok(())
    }
}
