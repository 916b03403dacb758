//! Keeps the processor at the server's sample rate, which PipeWire can change while clients run.
//!
//! A new rate needs a new engine, and making one allocates. So another thread makes it, while the
//! audio thread puts out silence for a few milliseconds. The audio thread never waits for the lock.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use fermata_plugin::Processor;

/// A processor, and the sample rate that it was last activated at.
pub struct Activated {
    pub processor: Processor,
    sample_rate: u32,
}

/// The audio thread's access to the processor.
pub struct SharedProcessor(Arc<Mutex<Activated>>);

impl SharedProcessor {
    /// The processor, unless it is not yet ready to play at `sample_rate`.
    pub fn ready_at(&self, sample_rate: u32) -> Option<MutexGuard<'_, Activated>> {
        self.0.try_lock().ok().filter(|activated| activated.sample_rate == sample_rate)
    }
}

/// The background thread's access to the processor.
pub struct RateFollower {
    shared: Arc<Mutex<Activated>>,
    /// A copy of the processor's rate, so that checking it does not take the audio thread's lock.
    sample_rate: u32,
}

impl RateFollower {
    /// Returns whether the sample rate has changed. If so, first activates the processor and any
    /// guest at the new rate.
    pub fn follow(&mut self, sample_rate: u32) -> bool {
        let has_changed = std::mem::replace(&mut self.sample_rate, sample_rate) != sample_rate;
        if has_changed {
            let mut activated = self.shared.lock().unwrap_or_else(PoisonError::into_inner);
            activated.processor.activate(sample_rate.into());
            activated.sample_rate = sample_rate;
        }
        has_changed
    }
}

/// Activates a processor, and shares it between the two threads.
pub fn share(mut processor: Processor, sample_rate: u32) -> (SharedProcessor, RateFollower) {
    processor.activate(sample_rate.into());
    let shared = Arc::new(Mutex::new(Activated { processor, sample_rate }));
    (SharedProcessor(shared.clone()), RateFollower { shared, sample_rate })
}
