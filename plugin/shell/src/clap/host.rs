//! The calls that the plugin makes to its host.

use std::ffi::CStr;

use clap_sys::ext::latency::{CLAP_EXT_LATENCY, clap_host_latency};
use clap_sys::ext::note_ports::*;
use clap_sys::ext::params::{CLAP_EXT_PARAMS, CLAP_PARAM_RESCAN_VALUES, clap_host_params};
use clap_sys::ext::state::{CLAP_EXT_STATE, clap_host_state};
use clap_sys::ext::timer_support::{CLAP_EXT_TIMER_SUPPORT, clap_host_timer_support};
use clap_sys::host::clap_host;
use clap_sys::id::{CLAP_INVALID_ID, clap_id};

/// The host. The reference is `'static` because a host outlives its plugins.
#[derive(Clone, Copy)]
pub struct Host(pub &'static clap_host);

impl Host {
    /// The host's table of functions for the extension `id`, or `None` if the host lacks that
    /// extension.
    ///
    /// # Safety
    ///
    /// `T` must be the type that goes with `id`.
    pub unsafe fn extension<T>(self, id: &CStr) -> Option<&'static T> {
        // SAFETY: CLAP lets any thread call `get_extension`, and the caller promises that `T` is
        // the extension's type.
        unsafe { self.0.get_extension?(self.0, id.as_ptr()).cast::<T>().as_ref() }
    }

    /// Asks the host for two calls: one to `process` or `flush`, in which the plugin reports the
    /// editor's parameter changes, and one on the main thread, in which it reports any other
    /// unsaved changes. Do not call this on the audio thread.
    pub fn wake(self) {
        // SAFETY: `clap_host_params` is the type that CLAP defines for this extension, and CLAP
        // allows both requests on any thread but the audio thread.
        unsafe {
            let params = self.extension::<clap_host_params>(CLAP_EXT_PARAMS);
            params.and_then(|params| params.request_flush).inspect(|request| request(self.0));
            self.0.request_callback.inspect(|request| request(self.0));
        }
    }

    /// Whether the host takes notes as MIDI, but not as CLAP's own events. A host that does not say
    /// is assumed to take CLAP's own. For the main thread only.
    pub fn takes_only_midi(self) -> bool {
        // SAFETY: `clap_host_note_ports` is the type that CLAP defines for this extension, and the
        // host's function is called with the host's own pointer.
        let dialects = unsafe {
            let ports = self.extension::<clap_host_note_ports>(CLAP_EXT_NOTE_PORTS);
            ports.and_then(|ports| ports.supported_dialects).map_or(0, |ask| ask(self.0))
        };
        let midi = CLAP_NOTE_DIALECT_MIDI | CLAP_NOTE_DIALECT_MIDI_MPE;
        dialects & CLAP_NOTE_DIALECT_CLAP == 0 && dialects & midi != 0
    }

    /// Tells the host that the song has unsaved changes. For the main thread only.
    pub fn mark_dirty(self) {
        // SAFETY: `clap_host_state` is the type that CLAP defines for this extension, and the
        // host's function is called with the host's own pointer.
        unsafe {
            let state = self.extension::<clap_host_state>(CLAP_EXT_STATE);
            state.and_then(|state| state.mark_dirty).inspect(|mark| mark(self.0));
        }
    }

    /// Asks the host to deactivate the plugin and activate it again.
    pub fn request_restart(self) {
        // SAFETY: the host's function is called with the host's own pointer.
        self.0.request_restart.inspect(|request| unsafe { request(self.0) });
    }

    /// Tells the host that the latency has changed. Call this only during activation.
    pub fn report_latency(self) {
        // SAFETY: `clap_host_latency` is the type that CLAP defines for this extension, and the
        // host's function is called with the host's own pointer.
        unsafe {
            let latency = self.extension::<clap_host_latency>(CLAP_EXT_LATENCY);
            latency.and_then(|latency| latency.changed).inspect(|changed| changed(self.0));
        }
    }

    /// Starts a repeating timer, and returns its ID if the host has timers. For the main thread
    /// only.
    pub fn start_timer(self, period_ms: u32) -> Option<clap_id> {
        let mut id = CLAP_INVALID_ID;
        // SAFETY: the host's function is called with the host's own pointer, and `id` is writable.
        unsafe { self.timers()?.register_timer?(self.0, period_ms, &mut id) }.then_some(id)
    }

    /// Stops a timer. For the main thread only.
    pub fn stop_timer(self, id: clap_id) {
        let stop = self.timers().and_then(|timers| timers.unregister_timer);
        // SAFETY: the host's function is called with the host's own pointer.
        stop.map(|stop| unsafe { stop(self.0, id) });
    }

    fn timers(self) -> Option<&'static clap_host_timer_support> {
        // SAFETY: `clap_host_timer_support` is the type that CLAP defines for this extension.
        unsafe { self.extension(CLAP_EXT_TIMER_SUPPORT) }
    }

    /// Tells the host to read every parameter's value again. For the main thread only.
    pub fn rescan_values(self) {
        // SAFETY: `clap_host_params` is the type that CLAP defines for this extension, and the
        // host's function is called with the host's own pointer.
        unsafe {
            let params = self.extension::<clap_host_params>(CLAP_EXT_PARAMS);
            let rescan = params.and_then(|params| params.rescan);
            rescan.inspect(|rescan| rescan(self.0, CLAP_PARAM_RESCAN_VALUES));
        }
    }
}
