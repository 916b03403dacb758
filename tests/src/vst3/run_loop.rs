//! The host's window frame, with the run loop that Linux plugins get from it.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use vst3::Steinberg::Linux::*;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComRef};

use super::handler::Faults;

/// What a plugin has asked its frame for.
pub struct RunLoop {
    faults: Faults,
    descriptors: Mutex<Vec<(ComPtr<IEventHandler>, FileDescriptor)>>,
    timers: Mutex<Vec<Timer>>,
    pub(super) size: Mutex<Option<(i32, i32)>>,
}

struct Timer {
    handler: ComPtr<ITimerHandler>,
    period: Duration,
    due: Instant,
}

impl RunLoop {
    pub(super) fn new(faults: Faults) -> Self {
        let (descriptors, timers, size) = Default::default();
        Self { faults, descriptors, timers, size }
    }

    /// Calls each handler that is due, without waiting.
    pub fn turn(&self) {
        let descriptors = self.descriptors.lock().unwrap().clone();
        for (handler, descriptor) in descriptors.iter().filter(|(_, fd)| is_readable(*fd)) {
            // SAFETY: the handler is registered, and this is the UI thread.
            unsafe { handler.onFDIsSet(*descriptor) };
        }
        let (now, mut due) = (Instant::now(), Vec::new());
        for timer in self.timers.lock().unwrap().iter_mut().filter(|timer| timer.due <= now) {
            timer.due = now + timer.period;
            due.push(timer.handler.clone());
        }
        // SAFETY: the same.
        due.iter().for_each(|handler| unsafe { handler.onTimer() });
    }

    pub(super) fn is_empty(&self) -> bool {
        self.descriptors.lock().unwrap().is_empty() && self.timers.lock().unwrap().is_empty()
    }
}

#[cfg(unix)]
fn is_readable(fd: FileDescriptor) -> bool {
    let mut asked = libc::pollfd { fd, events: libc::POLLIN, revents: 0 };
    // SAFETY: the list is one entry long.
    unsafe { libc::poll(&mut asked, 1, 0) > 0 }
}

#[cfg(not(unix))]
fn is_readable(_: FileDescriptor) -> bool {
    unreachable!("only a Linux plugin registers a descriptor")
}

impl Class for RunLoop {
    type Interfaces = (IPlugFrame, IRunLoop);
}

impl IPlugFrameTrait for RunLoop {
    unsafe fn resizeView(&self, view: *mut IPlugView, size: *mut ViewRect) -> tresult {
        self.faults.require_ui_thread("resizeView");
        // SAFETY: the plugin passes itself and a rectangle. VST3 has the host answer from inside.
        unsafe {
            let ViewRect { left, top, right, bottom } = *size;
            *self.size.lock().unwrap() = Some((right - left, bottom - top));
            ComRef::from_raw(view).unwrap().onSize(size)
        }
    }
}

impl IRunLoopTrait for RunLoop {
    unsafe fn registerEventHandler(
        &self,
        handler: *mut IEventHandler,
        descriptor: FileDescriptor,
    ) -> tresult {
        self.faults.require_ui_thread("registerEventHandler");
        // SAFETY: the plugin passes a live handler.
        let handler = unsafe { ComRef::from_raw(handler) }.unwrap().to_com_ptr();
        self.descriptors.lock().unwrap().push((handler, descriptor));
        kResultOk
    }

    unsafe fn unregisterEventHandler(&self, handler: *mut IEventHandler) -> tresult {
        self.faults.require_ui_thread("unregisterEventHandler");
        self.descriptors.lock().unwrap().retain(|(known, _)| known.as_ptr() != handler);
        kResultOk
    }

    unsafe fn registerTimer(&self, handler: *mut ITimerHandler, ms: TimerInterval) -> tresult {
        self.faults.require_ui_thread("registerTimer");
        // SAFETY: the plugin passes a live handler.
        let handler = unsafe { ComRef::from_raw(handler) }.unwrap().to_com_ptr();
        let period = Duration::from_millis(ms);
        self.timers.lock().unwrap().push(Timer { handler, period, due: Instant::now() + period });
        kResultOk
    }

    unsafe fn unregisterTimer(&self, handler: *mut ITimerHandler) -> tresult {
        self.faults.require_ui_thread("unregisterTimer");
        self.timers.lock().unwrap().retain(|timer| timer.handler.as_ptr() != handler);
        kResultOk
    }
}
