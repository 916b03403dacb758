//! The plugin functions that Fermata puts in place of nice-plug's: creating and destroying an
//! instance, and playing a block.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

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
use crate::plugins::VARIANTS;
use crate::sync::try_lock;

/// Creates the plugin whose index in [`VARIANTS`] is `PLACE`, and returns the host's pointer to it.
///
/// # Safety
///
/// Call this only from the factory, on the thread that the host creates plugins on.
pub unsafe fn create<const PLACE: usize>(host: Host) -> *const clap_plugin {
    let audio = Audio::new(&VARIANTS[PLACE].layouts[0]);
    let parameters = audio.player.processor.parameters.clone();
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
            destroy: Some(destroy),
            activate: Some(activate),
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
        is_offline: AtomicBool::new(false),
        takes_only_midi: AtomicBool::new(false),
    };
    Box::into_raw(Box::new(guard)).cast()
}

unsafe extern "C" fn destroy(plugin: *const clap_plugin) {
    // SAFETY: `create` made both `plugin` and `stand_in_host` with `Box::into_raw`, and the host
    // does not use the plugin after this call.
    unsafe {
        let guard = Box::from_raw(plugin.cast::<Guard>().cast_mut());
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
        let activate = guard.inner.activate;
        activate.is_some_and(|activate| activate(plugin, sample_rate, min_frames, max_frames))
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
        let Guard { inner, host, parameters, .. } = Guard::of(plugin);
        if parameters.is_dirty.swap(false, Ordering::Acquire) {
            host.mark_dirty();
        }
        inner.on_main_thread.inspect(|run| run(plugin));
    }
}
