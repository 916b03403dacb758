//! What a Rack's keeper and its audio thread share.
//!
//! The audio thread only ever *tries* these locks. The keeper takes the guest's lock only while the
//! guest cannot be heard, so a failed try changes nothing: the dry sound was playing anyway. Nothing
//! is dropped on the audio thread. The keeper takes back whatever it has handed over.

use std::sync::Mutex;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize};
use std::thread;
use std::time::{Duration, Instant};

use fermata_guest::{Delay, Faults, Playing, Targets};

use crate::sync::lock;

/// How long the keeper waits for a guest to fade out. It is enough for two blocks of 4,096 frames,
/// and passes in full only if the host has stopped processing.
const FADE_PATIENCE: Duration = Duration::from_millis(200);

#[derive(Default)]
pub struct Handover {
    pub guest: Mutex<Option<Playing>>,
    /// The keeper sets this to have the guest faded out.
    pub must_leave: AtomicBool,
    /// The audio thread sets this after each block in which the guest can be heard.
    pub is_heard: AtomicBool,
    /// The keeper sets this to have every slot's value sent to the guest again.
    pub must_resend: AtomicBool,
    pub wrote_nan: AtomicBool,
    pub has_failed: AtomicBool,

    pub mail: Mutex<Mail>,
    pub has_new_targets: AtomicBool,
    /// The serial number of the routing that the audio thread is playing.
    pub played_routing: AtomicU64,

    /// The latency of the active guest.
    pub guest_latency: AtomicUsize,
    /// The latency that the host has been told of.
    pub declared_latency: AtomicUsize,
}

/// What the keeper has prepared for the audio thread.
#[derive(Default)]
pub struct Mail {
    /// What the slots turn, and the serial number of the routing that says so.
    pub targets: (Targets, u64),
    /// A delay for the guest's latency. The audio thread exchanges it for its own once the host has
    /// been told of that latency.
    pub delay: Option<Delay>,
}

impl Handover {
    /// Gives the audio thread a guest, which it fades in.
    pub fn give(&self, guest: Playing) {
        for flag in [&self.must_leave, &self.is_heard, &self.wrote_nan, &self.has_failed] {
            flag.store(false, Relaxed);
        }
        *lock(&self.guest) = Some(guest);
    }

    /// Takes the guest back. If `fades`, it first waits for the audio thread to fade the guest out.
    pub fn take(&self, fades: bool) -> Option<Playing> {
        self.must_leave.store(true, Release);
        let asked = Instant::now();
        while fades && self.is_heard.load(Acquire) && asked.elapsed() < FADE_PATIENCE {
            thread::sleep(Duration::from_millis(1));
        }
        lock(&self.guest).take()
    }

    pub fn faults(&self) -> Faults {
        Faults {
            wrote_nan: self.wrote_nan.load(Relaxed),
            has_failed: self.has_failed.load(Relaxed),
        }
    }

    pub fn post_targets(&self, targets: Targets, routing: u64) {
        lock(&self.mail).targets = (targets, routing);
        self.has_new_targets.store(true, Release);
    }

    /// Makes the guest's latency the one that the host is told of.
    pub fn declare_latency(&self) {
        self.declared_latency.store(self.guest_latency.load(Acquire), Release);
    }

    /// Records the guest's latency, and returns whether it has changed.
    pub fn post_latency(&self, latency: usize) -> bool {
        let has_changed = self.guest_latency.load(Relaxed) != latency;
        if has_changed {
            let delay = Delay::new(latency);
            let _old = lock(&self.mail).delay.replace(delay);
            self.guest_latency.store(latency, Release);
        }
        has_changed
    }
}
