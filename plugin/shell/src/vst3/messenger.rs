//! Tells a VST3 host that a Rack's latency has changed, without deadlocking Ardour.
//!
//! VST3 wants that call on the UI thread. But Ardour 7.3 holds a lock on that thread while it loads
//! a state, and takes the same lock when it is told of a new latency. A Rack learns its guest's
//! latency during that load, and may have no later chance to call the host. Ardour accepts the call
//! from any thread, so in Ardour a short-lived thread makes the call, and waits until the UI thread
//! has released the lock.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread::{self, JoinHandle};

use vst3::Steinberg::Vst::*;
use vst3::Steinberg::{FUnknown, kResultOk};
use vst3::{ComPtr, ComRef};

use crate::sync::lock;

/// The first word in the name of Ardour, and of each DAW that is based on it.
const ARDOURS: [&str; 3] = ["Ardour", "Mixbus", "LiveTrax"];

#[derive(Default)]
pub struct Messenger {
    is_in_ardour: AtomicBool,
    calls: Mutex<Vec<JoinHandle<()>>>,
}

impl Messenger {
    /// Asks the host's `context` for the host's name, to learn whether the host is Ardour.
    pub fn meet(&self, context: Option<ComRef<FUnknown>>) {
        let Some(host) = context.and_then(|one| one.cast::<IHostApplication>()) else { return };
        let mut name: String128 = [0; 128];
        // SAFETY: we hold a reference to the host, which writes no more than a `String128`.
        if unsafe { host.getName(&mut name) } == kResultOk {
            let name = String::from_utf16_lossy(&name);
            self.is_in_ardour.store(ARDOURS.iter().any(|one| name.starts_with(one)), Relaxed);
        }
    }

    /// Tells `host` that the latency has changed. Call this only on the UI thread.
    pub fn report_latency(&self, host: ComPtr<IComponentHandler>) {
        // SAFETY: we hold a reference to the handler. This is the UI thread, unless the host is one
        // that guards the call with a lock.
        let call = move || _ = unsafe { host.restartComponent(RestartFlags_::kLatencyChanged) };
        if !self.is_in_ardour.load(Relaxed) {
            return call();
        }
        let mut calls = lock(&self.calls);
        calls.extract_if(.., |call| call.is_finished()).for_each(|call| _ = call.join());
        calls.extend(thread::Builder::new().spawn(call));
    }

    /// Waits until every call that was made on another thread has returned.
    pub fn finish(&self) {
        let calls = std::mem::take(&mut *lock(&self.calls));
        calls.into_iter().for_each(|call| _ = call.join());
    }
}

impl Drop for Messenger {
    fn drop(&mut self) {
        self.finish();
    }
}
