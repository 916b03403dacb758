//! Tells a host of a new latency, in a way that cannot hang it.
//!
//! VST3 wants that call on the UI thread. But Ardour 7.3 holds a lock while it loads a state, and
//! takes the same lock when it is told of a latency. A Rack learns its latency in just that load,
//! and may have no later chance to call. Ardour accepts the call from any thread, so there a
//! short-lived thread makes it, and waits for the lock in the UI thread's place.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread::{self, JoinHandle};

use vst3::Steinberg::Vst::*;
use vst3::Steinberg::{FUnknown, kResultOk};
use vst3::{ComPtr, ComRef};

use crate::sync::lock;

/// How the names of Ardour and of the DAWs that are made from it begin.
const ARDOURS: [&str; 3] = ["Ardour", "Mixbus", "LiveTrax"];

#[derive(Default)]
pub struct Messenger {
    is_in_ardour: AtomicBool,
    calls: Mutex<Vec<JoinHandle<()>>>,
}

impl Messenger {
    /// Finds out from the context that the host gave the plugin which host it is.
    pub fn meet(&self, context: Option<ComRef<FUnknown>>) {
        let Some(host) = context.and_then(|one| one.cast::<IHostApplication>()) else { return };
        let mut name: String128 = [0; 128];
        // SAFETY: we hold a reference to the host, which writes no more than a `String128`.
        if unsafe { host.getName(&mut name) } == kResultOk {
            let name = String::from_utf16_lossy(&name);
            self.is_in_ardour.store(ARDOURS.iter().any(|one| name.starts_with(one)), Relaxed);
        }
    }

    /// Call this only on the UI thread.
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

    /// Waits until the host has had every call.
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
