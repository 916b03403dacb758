//! What the audio thread shares with the *keeper*, which owns the guest on its main thread.
//!
//! The audio thread only uses `try_lock` on these mutexes, so it never waits. If it cannot lock
//! `guest`, it plays as if there were no guest. That does no harm, because the keeper takes that
//! lock only to put a guest in or take one out. Nothing is freed on the audio thread, because the
//! keeper takes back whatever it has handed over.

use std::sync::Mutex;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize};
use std::thread;
use std::time::{Duration, Instant};

use fermata_guest::{Delay, Faults, Playing, Targets};

use crate::sync::lock;

/// The longest that the guest's main thread waits for the audio thread to fade a guest out. It is
/// enough for two blocks of 4,096 frames at 44.1 kHz, so a timeout almost always means that the
/// host has stopped processing.
const FADE_PATIENCE: Duration = Duration::from_millis(200);

#[derive(Default)]
pub struct Handover {
    pub guest: Mutex<Option<Playing>>,
    /// The guest's main thread sets this to ask the audio thread to fade the guest out.
    pub must_leave: AtomicBool,
    /// Whether the guest has played and has not yet finished fading out. The audio thread updates
    /// this after each block.
    pub is_heard: AtomicBool,
    /// The guest's main thread sets this to ask the audio thread to send every slot's value to the
    /// guest again.
    pub must_resend: AtomicBool,
    pub wrote_nan: AtomicBool,
    pub has_failed: AtomicBool,

    pub mail: Mutex<Mail>,
    pub has_new_targets: AtomicBool,
    /// The `Routing::serial` of the settings that the audio thread is playing. It shows when the
    /// audio thread has stopped turning a parameter that was removed from a slot.
    pub played_routing: AtomicU64,

    /// The latency of the active guest.
    pub guest_latency: AtomicUsize,
    /// The latency that the host has been told of.
    pub declared_latency: AtomicUsize,
}

/// Data that the guest's main thread has prepared for the audio thread to collect.
#[derive(Default)]
pub struct Mail {
    /// The parameter that each slot turns, and the `Routing::serial` for which those parameters
    /// were looked up.
    pub targets: (Targets, u64),
    /// A delay line for the dry sound, as long as the guest's latency. It is allocated here so that
    /// the audio thread need only swap it in, which it does once the host has been told of that
    /// latency.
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

    /// Records the guest's latency, and returns whether it has changed. A change also allocates a
    /// delay line of the new length for the audio thread.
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
