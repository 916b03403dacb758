//! Runs a plugin's timers and watches its file descriptors. VST3 asks this of a host on Linux,
//! which has no system event loop. On other systems no plugin is offered this run loop, so it stays
//! empty.

#![cfg_attr(not(target_os = "linux"), allow(dead_code))]

use std::cell::RefCell;
use std::mem;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use vst3::Steinberg::Linux::*;
use vst3::Steinberg::*;
use vst3::{ComPtr, ComRef};

use super::pointers::lock;
use crate::timers::Timers;

type Watch = (Arc<ComPtr<IEventHandler>>, FileDescriptor);

/// A plugin's timers and watched file descriptors. No handler is called or released while a lock is
/// held, because the handler may call back into the run loop, which would deadlock.
#[derive(Default)]
pub struct RunLoop {
    timers: Mutex<Timers<Arc<ComPtr<ITimerHandler>>>>,
    watches: Mutex<Vec<Watch>>,
}

impl RunLoop {
    /// Calls each handler that is due, without waiting.
    pub fn turn(&self) {
        let watches: Vec<_> =
            lock(&self.watches).iter().map(|(one, file)| (Arc::downgrade(one), *file)).collect();
        for (handler, descriptor) in watches {
            // An earlier handler may have unregistered this one.
            if let Some(handler) = handler.upgrade().filter(|_| is_readable(descriptor)) {
                // SAFETY: the handler is registered, and this is the guest's main thread.
                unsafe { handler.onFDIsSet(descriptor) };
            }
        }
        let due: Vec<_> = lock(&self.timers).take_due().iter().map(Arc::downgrade).collect();
        for handler in due.iter().filter_map(|handler| handler.upgrade()) {
            // SAFETY: the handler is registered, and this is the guest's main thread.
            unsafe { handler.onTimer() };
        }
    }

    pub fn watch(&self, handler: Option<ComRef<IEventHandler>>, file: FileDescriptor) -> tresult {
        let Some(handler) = handler.filter(|_| file >= 0) else { return kInvalidArgument };
        let handler = Arc::new(handler.to_com_ptr());
        lock(&self.watches).push((handler, file));
        kResultOk
    }

    pub fn unwatch(&self, handler: *mut IEventHandler) -> tresult {
        let removed: Vec<_> =
            lock(&self.watches).extract_if(.., |(one, _)| one.as_ptr() == handler).collect();
        if removed.is_empty() { kResultFalse } else { kResultOk }
    }

    pub fn add_timer(&self, handler: Option<ComRef<ITimerHandler>>, period_ms: u64) -> tresult {
        let Some(handler) = handler else { return kInvalidArgument };
        let handler = Arc::new(handler.to_com_ptr());
        // The period is limited, because a huge one could overflow when it is added to an
        // `Instant`.
        lock(&self.timers).add(handler, Duration::from_millis(period_ms.min(u32::MAX.into())));
        kResultOk
    }

    pub fn remove_timer(&self, handler: *mut ITimerHandler) -> tresult {
        let removed = RefCell::new(Vec::new());
        let was_there = lock(&self.timers).remove(|one| {
            let matches = one.as_ptr() == handler;
            removed.borrow_mut().extend(matches.then(|| one.clone()));
            matches
        });
        if was_there { kResultOk } else { kResultFalse }
    }
}

impl Drop for RunLoop {
    /// Leaks any handler that is still registered. The guest may have freed the handler without
    /// unregistering it, and releasing it would then crash.
    fn drop(&mut self) {
        lock(&self.watches).drain(..).for_each(mem::forget);
        lock(&self.timers).remove(|handler| {
            mem::forget(handler.clone());
            true
        });
    }
}

#[cfg(unix)]
fn is_readable(descriptor: FileDescriptor) -> bool {
    !crate::timers::ready(descriptor, rustix::event::PollFlags::IN).is_empty()
}

#[cfg(not(unix))]
fn is_readable(_: FileDescriptor) -> bool {
    false
}

/// Implements `IRunLoop` for a type that has a field `run_loop`. Newer plugins ask the host's
/// context for the loop, and older ones ask the view's frame.
macro_rules! offer_run_loop {
    ($owner:ty) => {
        impl Linux::IRunLoopTrait for $owner {
            unsafe fn registerEventHandler(
                &self,
                handler: *mut Linux::IEventHandler,
                descriptor: Linux::FileDescriptor,
            ) -> tresult {
                // SAFETY: the guest passes null or a live handler.
                self.run_loop.watch(unsafe { vst3::ComRef::from_raw(handler) }, descriptor)
            }

            unsafe fn unregisterEventHandler(&self, handler: *mut Linux::IEventHandler) -> tresult {
                self.run_loop.unwatch(handler)
            }

            unsafe fn registerTimer(&self, handler: *mut Linux::ITimerHandler, ms: u64) -> tresult {
                // SAFETY: the guest passes null or a live handler.
                self.run_loop.add_timer(unsafe { vst3::ComRef::from_raw(handler) }, ms)
            }

            unsafe fn unregisterTimer(&self, handler: *mut Linux::ITimerHandler) -> tresult {
                self.run_loop.remove_timer(handler)
            }
        }
    };
}

pub(super) use offer_run_loop;
