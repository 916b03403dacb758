//! The CLAP extensions that Fermata implements itself, one to a file. nice-plug implements the
//! others.

mod latency;
pub mod params;
mod render;
mod state;
mod tail;
mod timer;

use std::ffi::{CStr, c_char, c_void};
use std::ptr;

use clap_sys::ext::latency::CLAP_EXT_LATENCY;
use clap_sys::ext::params::CLAP_EXT_PARAMS;
use clap_sys::ext::render::CLAP_EXT_RENDER;
use clap_sys::ext::state::CLAP_EXT_STATE;
use clap_sys::ext::tail::CLAP_EXT_TAIL;
use clap_sys::ext::timer_support::CLAP_EXT_TIMER_SUPPORT;
use clap_sys::plugin::clap_plugin;

use super::guard::Guard;

/// Answers the host's `get_extension` call. Returns Fermata's own table of functions for an
/// extension in this folder, and asks nice-plug for any other.
pub unsafe extern "C" fn find(plugin: *const clap_plugin, id: *const c_char) -> *const c_void {
    // SAFETY: the host passes back our plugin pointer, and an `id` that is null or a C string.
    unsafe {
        let guard = Guard::of(plugin);
        let is_rack = guard.rack.is_some();
        match (!id.is_null()).then(|| CStr::from_ptr(id)) {
            Some(id) if id == CLAP_EXT_PARAMS => ptr::from_ref(&guard.outer_params).cast(),
            Some(id) if id == CLAP_EXT_STATE => ptr::from_ref(&state::TABLE).cast(),
            Some(id) if id == CLAP_EXT_RENDER => ptr::from_ref(&render::TABLE).cast(),
            Some(id) if id == CLAP_EXT_TAIL => ptr::from_ref(&tail::TABLE).cast(),
            Some(id) if id == CLAP_EXT_LATENCY && is_rack => ptr::from_ref(&latency::TABLE).cast(),
            Some(id) if id == CLAP_EXT_TIMER_SUPPORT && is_rack => {
                ptr::from_ref(&timer::TABLE).cast()
            }
            _ => guard.inner.get_extension.map_or(ptr::null(), |get| get(plugin, id)),
        }
    }
}
