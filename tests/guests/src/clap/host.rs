//! The calls that a guest makes to its CLAP host.

use std::ffi::CStr;

use clap_sys::ext::latency::{CLAP_EXT_LATENCY, clap_host_latency};
use clap_sys::ext::params::{CLAP_EXT_PARAMS, CLAP_PARAM_CLEAR_ALL, clap_host_params};
use clap_sys::ext::state::{CLAP_EXT_STATE, clap_host_state};
use clap_sys::ext::thread_check::{CLAP_EXT_THREAD_CHECK, clap_host_thread_check};
use clap_sys::ext::timer_support::{CLAP_EXT_TIMER_SUPPORT, clap_host_timer_support};
use clap_sys::host::clap_host;

/// A host, with those of its extensions that the guests use.
pub struct Host {
    raw: *const clap_host,
    core: Option<clap_host>,
    latency: Option<clap_host_latency>,
    parameters: Option<clap_host_params>,
    state: Option<clap_host_state>,
    threads: Option<clap_host_thread_check>,
    timers: Option<clap_host_timer_support>,
}

/// Calls one of the host's functions, if it has it.
macro_rules! call {
    ($host:ident.$table:ident.$function:ident($($argument:expr),*)) => {
        $host.$table.and_then(|table| table.$function).map(|function| {
            // SAFETY: The function is the host's own, and the host outlives its plugin.
            unsafe { function($host.raw, $($argument),*) }
        })
    };
}

impl Host {
    /// # Safety
    /// `raw` is a host that outlives the result.
    pub unsafe fn new(raw: *const clap_host) -> Self {
        unsafe fn extension<T: Copy>(raw: *const clap_host, id: &CStr) -> Option<T> {
            // SAFETY: The host is valid, and `T` is the type that goes with the ID.
            unsafe { (*raw).get_extension?(raw, id.as_ptr()).cast::<T>().as_ref().copied() }
        }
        // SAFETY: The caller vouches for the host, and each ID is that of its field's type.
        unsafe {
            Self {
                raw,
                core: Some(*raw),
                latency: extension(raw, CLAP_EXT_LATENCY),
                parameters: extension(raw, CLAP_EXT_PARAMS),
                state: extension(raw, CLAP_EXT_STATE),
                threads: extension(raw, CLAP_EXT_THREAD_CHECK),
                timers: extension(raw, CLAP_EXT_TIMER_SUPPORT),
            }
        }
    }

    pub fn request_restart(&self) {
        call!(self.core.request_restart());
    }

    pub fn request_callback(&self) {
        call!(self.core.request_callback());
    }

    pub fn latency_changed(&self) {
        call!(self.latency.changed());
    }

    pub fn rescan(&self, flags: u32) {
        call!(self.parameters.rescan(flags));
    }

    pub fn clear(&self, id: u32) {
        call!(self.parameters.clear(id, CLAP_PARAM_CLEAR_ALL));
    }

    pub fn request_flush(&self) {
        call!(self.parameters.request_flush());
    }

    pub fn mark_dirty(&self) {
        call!(self.state.mark_dirty());
    }

    pub fn is_main_thread(&self) -> Option<bool> {
        call!(self.threads.is_main_thread())
    }

    pub fn is_audio_thread(&self) -> Option<bool> {
        call!(self.threads.is_audio_thread())
    }

    /// Returns the timer's ID, if the host has started one.
    pub fn start_timer(&self, period_ms: u32) -> Option<u32> {
        let mut id = 0;
        let place = &raw mut id;
        call!(self.timers.register_timer(period_ms, place))?.then_some(id)
    }

    pub fn stop_timer(&self, id: u32) {
        call!(self.timers.unregister_timer(id));
    }
}
