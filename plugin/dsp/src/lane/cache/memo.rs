//! Values by step, worked out a chunk at a time and remembered.

/// Chunks begin this far before a multiple of their length. Seeks favour every eighth bar, and one
/// that lands in the middle of a chunk needs no second one to find where its hold began.
const CHUNK_OFFSET: i64 = 64;

/// `SLOTS` chunks of `STEPS` values, each in the slot that the low bits of its number name. Both
/// are powers of two.
#[derive(Debug, Clone)]
pub(super) struct Memo<const SLOTS: usize, const STEPS: usize> {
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

    /// The values from `step` to the end of its chunk. `fill` is given that chunk's first step.
    #[inline(always)]
    pub fn read(&mut self, step: i64, fill: impl FnOnce(i64, &mut [f64; STEPS])) -> &[f64] {
        let number = (step + CHUNK_OFFSET) >> STEPS.ilog2();
        let slot = number as usize % SLOTS;
        if self.numbers[slot] != number {
            fill(number * STEPS as i64 - CHUNK_OFFSET, &mut self.chunks[slot]);
            self.numbers[slot] = number;
        }
        &self.chunks[slot][(step + CHUNK_OFFSET) as usize % STEPS..]
    }

    /// Copies the values from step `first` on.
    #[inline(always)]
    pub fn copy(
        &mut self,
        first: i64,
        out: &mut [f64],
        mut fill: impl FnMut(i64, &mut [f64; STEPS]),
    ) {
        let mut done = 0;
        while done < out.len() {
            let values = self.read(first + done as i64, &mut fill);
            let count = values.len().min(out.len() - done);
            out[done..done + count].copy_from_slice(&values[..count]);
            done += count;
        }
    }
}
