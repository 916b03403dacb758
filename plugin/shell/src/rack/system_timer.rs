//! A repeating timer in the event loop of the calling thread, on Windows and on macOS.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use crate::sync::lock;
#[cfg(target_os = "macos")]
use macos as system;
#[cfg(windows)]
use win32 as system;

type Tick = Arc<dyn Fn() + Send + Sync>;

/// The callback of each running timer, by the system's ID for that timer. The system is given no
/// pointer to the callback, so a tick that arrives after its timer was dropped finds no entry and
/// does nothing.
static TICKS: Mutex<BTreeMap<usize, Tick>> = Mutex::new(BTreeMap::new());

/// A running timer. Dropping it stops it.
pub struct SystemTimer(usize);

impl SystemTimer {
    /// Calls `tick` on this thread every `period_ms`. Returns `None` if the system has no timer.
    pub fn start(period_ms: u32, tick: Tick) -> Option<Self> {
        let timer = system::start(period_ms)?;
        lock(&TICKS).insert(timer, tick);
        Some(Self(timer))
    }
}

impl Drop for SystemTimer {
    fn drop(&mut self) {
        let _tick = lock(&TICKS).remove(&self.0);
        system::stop(self.0);
    }
}

fn fire(timer: usize) {
    let tick = lock(&TICKS).get(&timer).cloned();
    tick.inspect(|tick| tick());
}

#[cfg(windows)]
mod win32 {
    use std::ptr;

    use windows_sys::Win32::Foundation::HWND;
    use windows_sys::Win32::UI::WindowsAndMessaging::{KillTimer, SetTimer};

    extern "system" fn on_timer(_: HWND, _: u32, timer: usize, _: u32) {
        super::fire(timer);
    }

    pub fn start(period_ms: u32) -> Option<usize> {
        // SAFETY: a timer needs no window, and `stop` ends it before the library is unloaded.
        Some(unsafe { SetTimer(ptr::null_mut(), 0, period_ms, Some(on_timer)) })
            .filter(|timer| *timer != 0)
    }

    pub fn stop(timer: usize) {
        // SAFETY: the call takes no pointer. Hosts destroy a plugin on the thread that made it,
        // which is the only thread that can end its timer.
        unsafe { KillTimer(ptr::null_mut(), timer) };
    }
}

#[cfg(target_os = "macos")]
mod macos {
    use std::ffi::c_void;
    use std::ptr;

    use core_foundation_sys::base::CFRelease;
    use core_foundation_sys::date::CFAbsoluteTimeGetCurrent;
    use core_foundation_sys::runloop::*;

    extern "C" fn on_timer(timer: CFRunLoopTimerRef, _: *mut c_void) {
        super::fire(timer.expose_provenance());
    }

    pub fn start(period_ms: u32) -> Option<usize> {
        let period = f64::from(period_ms) / 1000.0;
        // SAFETY: a null allocator is the default one, and a timer needs no context. The common
        // modes keep it running while a menu is open or a window is dragged.
        unsafe {
            let first = CFAbsoluteTimeGetCurrent() + period;
            let timer =
                CFRunLoopTimerCreate(ptr::null(), first, period, 0, 0, on_timer, ptr::null_mut());
            (!timer.is_null()).then(|| {
                CFRunLoopAddTimer(CFRunLoopGetCurrent(), timer, kCFRunLoopCommonModes);
                timer.expose_provenance()
            })
        }
    }

    pub fn stop(timer: usize) {
        let timer: CFRunLoopTimerRef = ptr::with_exposed_provenance_mut(timer);
        // SAFETY: `start` created the timer, and this gives up the one reference that it got.
        unsafe {
            CFRunLoopTimerInvalidate(timer);
            CFRelease(timer.cast());
        }
    }
}
