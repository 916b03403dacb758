//! The plugin functions that Fermata puts in place of nice-plug's: creating and destroying an
//! instance, and playing a block.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, OnceLock};

use clap_sys::ext::params::{CLAP_EXT_PARAMS, clap_plugin_params};
use clap_sys::plugin::clap_plugin;
use clap_sys::process::*;
use nice_plug::wrapper::clap::Wrapper;

use super::described::{Described, PREPARED};
use super::extensions::{self, params};
use super::guard::Guard;
use super::host::Host;
use super::stand_in_host;
use crate::audio::Audio;
use crate::editor::Route;
use crate::panics::contain;
use crate::plugins::VARIANTS;
use crate::rack::{TICK_MS, Thread};
use crate::sync::try_lock;

/// Creates the plugin whose index in [`VARIANTS`] is `PLACE`, and returns the host's pointer to it.
///
/// # Safety
///
/// Call this only from the factory, on the thread that the host creates plugins on.
pub unsafe fn create<const PLACE: usize>(host: Host) -> *const clap_plugin {
    let audio = Audio::new(&VARIANTS[PLACE]);
    let processor = &audio.player.processor;
    let (parameters, rack) = (processor.parameters.clone(), processor.rack.clone());
    let audio = Arc::new(Mutex::new(audio));
    PREPARED.set(Some((audio.clone(), Route::Direct(Box::new(move || host.wake())))));
    let stand_in_host = Box::into_raw(stand_in_host::for_host(host));
    // SAFETY: `destroy` releases nice-plug's wrapper before it frees `stand_in_host`, so that
    // pointer outlives the wrapper. The wrapper always has the parameters extension, so `params` is
    // not null.
    let (inner, inner_params) = unsafe {
        let wrapper = &*Arc::into_raw(Wrapper::<Described<PLACE>>::new(stand_in_host));
        let inner: clap_plugin = *wrapper.clap_plugin.borrow();
        let params = inner.get_extension.map(|get| get(&inner, CLAP_EXT_PARAMS.as_ptr()));
        (inner, *params.expect("the wrapper has extensions").cast::<clap_plugin_params>())
    };
    let guard = Guard {
        outer: clap_plugin {
            init: Some(init),
            destroy: Some(destroy),
            activate: Some(activate),
            deactivate: Some(deactivate),
            start_processing: Some(start_processing),
            reset: Some(reset),
            process: Some(process),
            get_extension: Some(extensions::find),
            on_main_thread: Some(on_main_thread),
            ..inner
        },
        inner,
        outer_params: params::table(inner_params),
        inner_params,
        host,
        stand_in_host,
        audio,
        parameters,
        rack,
        timer: OnceLock::new(),
        is_active: AtomicBool::new(false),
        is_offline: AtomicBool::new(false),
        takes_only_midi: AtomicBool::new(false),
    };
    Box::into_raw(Box::new(guard)).cast()
}

/// Initialises the plugin. For a Rack, this also chooses the thread for the guest's main-thread
/// calls. That is the host's main thread if the host or the system offers a timer there.
unsafe extern "C" fn init(plugin: *const clap_plugin) -> bool {
    // SAFETY: the host passes back our plugin pointer, which points to a live guard.
    let Guard { inner, host, rack, timer, .. } = unsafe { Guard::of(plugin) };
    // SAFETY: nice-plug's function gets the host's argument unchanged.
    let is_ready = inner.init.is_some_and(|init| unsafe { init(plugin) });
    let Some(rack) = rack.as_ref().filter(|_| is_ready) else { return is_ready };
    let has_timer = host.start_timer(TICK_MS).is_some_and(|id| timer.set(id).is_ok());
    let (thread, host) = (if has_timer { Thread::Ticked } else { Thread::WithEventLoop }, *host);
    contain(|| rack.start(thread, move || host.wake())).is_ok()
}

unsafe extern "C" fn destroy(plugin: *const clap_plugin) {
    // SAFETY: `create` made both `plugin` and `stand_in_host` with `Box::into_raw`, and the host
    // does not use the plugin after this call.
    unsafe {
        let guard = Box::from_raw(plugin.cast::<Guard>().cast_mut());
        guard.timer.get().inspect(|id| guard.host.stop_timer(**id));
        guard.rack.as_ref().inspect(|rack| rack.stop());
        guard.inner.destroy.inspect(|destroy| destroy(&guard.inner));
        drop(Box::from_raw(guard.stand_in_host));
    }
}

unsafe extern "C" fn activate(
    plugin: *const clap_plugin,
    sample_rate: f64,
    min_frames: u32,
    max_frames: u32,
) -> bool {
    // SAFETY: the host passes back our plugin pointer, and nice-plug gets the arguments unchanged.
    unsafe {
        let guard = Guard::of(plugin);
        guard.takes_only_midi.store(guard.host.takes_only_midi(), Ordering::Relaxed);
        let latency = || guard.rack.as_ref().map(|rack| rack.latency());
        let (activate, old_latency) = (guard.inner.activate, latency());
        let is_active =
            activate.is_some_and(|activate| activate(plugin, sample_rate, min_frames, max_frames));
        // CLAP allows the latency to change only here, during activation.
        if latency() != old_latency {
            guard.host.report_latency();
        }
        guard.is_active.store(is_active, Ordering::Relaxed);
        is_active
    }
}

unsafe extern "C" fn deactivate(plugin: *const clap_plugin) {
    // SAFETY: the host passes back our plugin pointer, and nice-plug gets it unchanged.
    unsafe {
        let guard = Guard::of(plugin);
        guard.is_active.store(false, Ordering::Relaxed);
        guard.rack.as_ref().inspect(|rack| rack.deactivate());
        guard.inner.deactivate.inspect(|deactivate| deactivate(plugin));
    }
}

unsafe extern "C" fn start_processing(plugin: *const clap_plugin) -> bool {
    // SAFETY: the host passes back our plugin pointer, which points to a live guard.
    unsafe {
        reset(plugin);
        Guard::of(plugin).inner.start_processing.is_some_and(|start| start(plugin))
    }
}

unsafe extern "C" fn reset(plugin: *const clap_plugin) {
    // SAFETY: the host passes back our plugin pointer, which points to a live guard.
    if let Some(mut audio) = try_lock(&unsafe { Guard::of(plugin) }.audio) {
        audio.reset();
    }
}

unsafe extern "C" fn process(
    plugin: *const clap_plugin,
    block: *const clap_process,
) -> clap_process_status {
    // SAFETY: the host passes back our plugin pointer. The block, and all that it points to, is
    // null or valid during this call.
    unsafe {
        let (guard, Some(block)) = (Guard::of(plugin), block.as_ref()) else {
            return CLAP_PROCESS_ERROR;
        };
        if block.frames_count == 0 {
            params::flush(plugin, block.in_events, block.out_events);
            return CLAP_PROCESS_CONTINUE;
        }
        let Some(mut audio) = try_lock(&guard.audio) else { return CLAP_PROCESS_ERROR };
        super::process::play(guard, &mut audio, block);
        // MIDI and CV continue while the audio is silent, so the host must not put the plugin to
        // sleep.
        CLAP_PROCESS_CONTINUE
    }
}

unsafe extern "C" fn on_main_thread(plugin: *const clap_plugin) {
    // SAFETY: the host passes back our plugin pointer, and calls this on the main thread, as
    // `mark_dirty` requires.
    unsafe {
        let Guard { inner, host, parameters, rack, is_active, .. } = Guard::of(plugin);
        if parameters.is_dirty.swap(false, Ordering::Acquire) {
            host.mark_dirty();
        }
        let has_new_latency = rack.as_ref().is_some_and(|rack| rack.take_latency_change());
        if has_new_latency && is_active.load(Ordering::Relaxed) {
            host.request_restart();
        }
        inner.on_main_thread.inspect(|run| run(plugin));
    }
}
