//! Which parameters have changed since another thread last looked.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

/// The set of parameters that have changed, as one bit for each. A block with no changes then costs
/// only one load, and a busy block reads only the parameters that changed. Any thread may set a
/// bit.
pub struct Changes {
    words: Box<[AtomicU64]>,
    /// Whether any bit may be set. It is set after a bit is, and cleared before the bits are read,
    /// so that no bit is overlooked.
    has_any: AtomicBool,
}

impl Changes {
    pub fn new(parameters: usize) -> Self {
        let words = (0..parameters.div_ceil(64)).map(|_| AtomicU64::new(0)).collect();
        Self { words, has_any: AtomicBool::new(false) }
    }

    /// Marks a parameter as changed. Call this after storing the new value, so that a thread which
    /// sees the mark also sees the value.
    pub fn mark(&self, index: usize) {
        self.words[index / 64].fetch_or(1 << (index % 64), Ordering::Release);
        self.has_any.fetch_or(true, Ordering::Release);
    }

    /// Calls `visit` with the index of each parameter that is marked as changed, and clears the
    /// marks.
    #[inline(always)]
    pub fn drain(&self, visit: impl FnMut(usize)) {
        if self.has_any.load(Ordering::Relaxed) && self.has_any.swap(false, Ordering::Acquire) {
            self.drain_words(visit);
        }
    }

    #[inline(never)]
    fn drain_words(&self, mut visit: impl FnMut(usize)) {
        for (word, marks) in self.words.iter().enumerate() {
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
