//! The render extension, by which a host says whether it is bouncing or playing live.

use std::sync::atomic::Ordering;

use clap_sys::ext::render::*;
use clap_sys::plugin::clap_plugin;

use crate::clap::guard::Guard;

pub static TABLE: clap_plugin_render =
    clap_plugin_render { has_hard_realtime_requirement: Some(never), set: Some(set_mode) };

extern "C" fn never(_: *const clap_plugin) -> bool {
    false
}

unsafe extern "C" fn set_mode(plugin: *const clap_plugin, mode: clap_plugin_render_mode) -> bool {
    // SAFETY: the host passes back our plugin pointer, which points to a live guard.
    let (guard, is_offline) = (unsafe { Guard::of(plugin) }, mode == CLAP_RENDER_OFFLINE);
    guard.is_offline.store(is_offline, Ordering::Relaxed);
    guard.rack.as_ref().inspect(|rack| rack.set_offline(is_offline));
    true
}
