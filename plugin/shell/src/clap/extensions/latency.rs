//! The latency extension, which only a Rack has. A Rack's latency is that of its guest.

use clap_sys::ext::latency::clap_plugin_latency;
use clap_sys::plugin::clap_plugin;

use crate::clap::guard::Guard;

pub static TABLE: clap_plugin_latency = clap_plugin_latency { get: Some(latency) };

unsafe extern "C" fn latency(plugin: *const clap_plugin) -> u32 {
    // SAFETY: the host passes back our plugin pointer, which points to a live guard.
    unsafe { Guard::of(plugin) }.rack.as_ref().map_or(0, |rack| rack.latency() as u32)
}
