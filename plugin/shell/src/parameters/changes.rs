//! Which parameters have changed since another thread last looked.

use std::sync::atomic::{AtomicU64, Ordering};

/// The set of parameters that have changed, as one bit for each. A block with no changes then costs
/// only a few loads, and a busy block reads only the parameters that changed. Any thread may set a
/// bit.
pub struct Changes(Box<[AtomicU64]>);

impl Changes {
    pub fn new(parameters: usize) -> Self {
        let words = parameters.div_ceil(64);
        Self((0..words).map(|_| AtomicU64::new(0)).collect())
    }

    /// Marks a parameter as changed. Call this after storing the new value, so that a thread which
    /// sees the mark also sees the value.
    pub fn mark(&self, index: usize) {
        self.0[index / 64].fetch_or(1 << (index % 64), Ordering::Release);
    }

    /// Calls `visit` with the index of each parameter that is marked as changed, and clears the
    /// marks.
    #[inline]
    pub fn drain(&self, mut visit: impl FnMut(usize)) {
        for (word, marks) in self.0.iter().enumerate() {
            if marks.load(Ordering::Relaxed) == 0 {
                continue;
            }
            let mut bits = marks.swap(0, Ordering::Acquire);
            while bits != 0 {
                visit(word * 64 + bits.trailing_zeros() as usize);
                bits &= bits - 1;
            }
        }
    }
}
