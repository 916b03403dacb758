//! The data of one CLAP instance. Each call from the host finds it through the plugin pointer.

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, OnceLock};

use clap_sys::ext::params::clap_plugin_params;
use clap_sys::host::clap_host;
use clap_sys::id::clap_id;
use clap_sys::plugin::clap_plugin;

use super::described::SharedAudio;
use super::host::Host;
use crate::parameters::Parameters;
use crate::rack::Rack;

/// One instance of the CLAP plugin. It wraps nice-plug's plugin, so that Fermata can handle some of
/// the host's calls itself.
///
/// The host is given `outer`: a copy of nice-plug's table of functions, with a few replaced by
/// ours. nice-plug's functions find their instance through the table's `plugin_data` field. The
/// copy keeps that field, so the functions that are not replaced need no forwarding.
#[repr(C)]
pub struct Guard {
    /// The table of functions that the host is given. It must be the first field, so that the
    /// host's pointer to it is also a pointer to the whole `Guard`.
    pub outer: clap_plugin,
    /// nice-plug's original table of the plugin's functions.
    pub inner: clap_plugin,
    /// The functions of the parameters extension: the table that the host is given, and nice-plug's
    /// original.
    pub outer_params: clap_plugin_params,
    pub inner_params: clap_plugin_params,
    pub host: Host,
    /// The substitute host that nice-plug is given in place of the real one. This struct owns it.
    pub stand_in_host: *mut clap_host,
    pub audio: SharedAudio,
    pub parameters: Arc<Parameters>,
    pub rack: Option<Arc<Rack>>,
    /// The ID of the host's timer that calls `Rack::tick`. It is unset if the host has no timers.
    pub timer: OnceLock<clap_id>,
    pub is_active: AtomicBool,
    /// Whether the host has said that it is bouncing.
    pub is_offline: AtomicBool,
    /// Whether the host accepts notes only as raw MIDI, and not as CLAP's own note events. The host
    /// is asked at each activation.
    pub takes_only_midi: AtomicBool,
}

impl Guard {
    /// Returns the guard that the host's `plugin` pointer points to.
    ///
    /// # Safety
    ///
    /// `plugin` is the pointer that the host was given, and has not been destroyed.
    pub unsafe fn of<'a>(plugin: *const clap_plugin) -> &'a Self {
        // SAFETY: the pointer is to the guard's first field.
        unsafe { &*plugin.cast() }
    }
}
