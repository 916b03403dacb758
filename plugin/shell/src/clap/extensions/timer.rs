//! The timer extension, which only a Rack has. A Rack registers one timer, which runs the guest's
//! regular work on the host's main thread.

use clap_sys::ext::timer_support::clap_plugin_timer_support;
use clap_sys::id::clap_id;
use clap_sys::plugin::clap_plugin;

use crate::clap::guard::Guard;

pub static TABLE: clap_plugin_timer_support = clap_plugin_timer_support { on_timer: Some(tick) };

unsafe extern "C" fn tick(plugin: *const clap_plugin, _: clap_id) {
    // SAFETY: the host passes back our plugin pointer, which points to a live guard.
    let rack = unsafe { Guard::of(plugin) }.rack.clone();
    rack.inspect(|rack| rack.tick());
}
