//! The parameters extension. nice-plug describes the parameters to the host, but Fermata keeps
//! their values itself.

use std::ffi::{CStr, c_char};

use clap_sys::events::{clap_input_events, clap_output_events};
use clap_sys::ext::params::*;
use clap_sys::plugin::clap_plugin;

use crate::automation::Change;
use crate::clap::events::{self, Incoming};
use crate::clap::guard::Guard;
use crate::panics::{contain, on_audio_thread, provoke};
use crate::parameters::{Listing, Parameter};
use crate::sync::try_lock;

/// Builds the parameters extension's table of functions: a copy of nice-plug's table (`inner`), in
/// which every function but `count` is replaced by Fermata's.
pub fn table(inner: clap_plugin_params) -> clap_plugin_params {
    clap_plugin_params {
        get_info: Some(parameter_info),
        get_value: Some(parameter_value),
        value_to_text: Some(value_to_text),
        text_to_value: Some(text_to_value),
        flush: Some(flush),
        ..inner
    }
}

/// Advances the count of blocks, and tells the host of the parameter changes that were made in the
/// editor. Call this at the start of each block and of each [`flush`].
///
/// # Safety
///
/// `out` is null, or an output list that the host passed to the current call.
pub unsafe fn report_edits(guard: &Guard, out: *const clap_output_events) {
    let values = &guard.parameters.values;
    values.begin_block();
    // SAFETY: the caller promises that the list is valid.
    values.report(|parameter, report| unsafe { events::write(out, parameter, report) });
}

unsafe extern "C" fn parameter_info(
    plugin: *const clap_plugin,
    place: u32,
    info: *mut clap_param_info,
) -> bool {
    // SAFETY: the host passes back our plugin pointer, which points to a live guard.
    let listed = unsafe { listing(plugin) }.parameters();
    // The index is checked here, because nice-plug aborts if it is asked for the parameter after
    // the last.
    let Some(parameter) = listed.get(place as usize) else { return false };
    // SAFETY: nice-plug's `get_info` gets the host's arguments unchanged. `info` is written here
    // only if that call succeeded, and so has filled it in.
    unsafe {
        let get = Guard::of(plugin).inner_params.get_info;
        let is_described = get.is_some_and(|get| get(plugin, place, info));
        if is_described {
            (*info).default_value = value_of(parameter, listing(plugin).default_of(parameter));
        }
        is_described
    }
}

unsafe extern "C" fn parameter_value(plugin: *const clap_plugin, id: u32, out: *mut f64) -> bool {
    // SAFETY: the host passes back our plugin pointer, and an `out` that is null or writable.
    let (guard, out) = unsafe { (Guard::of(plugin), out.as_mut()) };
    let (Some(parameter), Some(out)) = (guard.parameters.values.listing.by_id(id), out) else {
        return false;
    };
    *out = value_of(parameter, guard.parameters.values.get(parameter));
    true
}

unsafe extern "C" fn value_to_text(
    plugin: *const clap_plugin,
    id: u32,
    value: f64,
    out: *mut c_char,
    capacity: u32,
) -> bool {
    let format =
        |one: &Parameter| one.format(one.denormalize(value as f32 / events::span(one) as f32));
    // SAFETY: the host passes back our plugin pointer, which points to a live guard.
    let parameter = unsafe { listing(plugin) }.by_id(id);
    let Ok(Some(text)) = contain(|| parameter.map(format)) else { return false };
    let Some(room) = (capacity as usize).checked_sub(1).filter(|_| !out.is_null()) else {
        return false;
    };
    let length = text.floor_char_boundary(room);
    // SAFETY: the host's buffer holds `capacity` bytes, which is room for the text and a zero.
    unsafe {
        out.copy_from(text.as_ptr().cast(), length);
        out.add(length).write(0);
    }
    true
}

unsafe extern "C" fn text_to_value(
    plugin: *const clap_plugin,
    id: u32,
    text: *const c_char,
    out: *mut f64,
) -> bool {
    // SAFETY: the host passes a `text` that is null or a C string, and an `out` that is null or
    // writable.
    let (text, out) = unsafe { ((!text.is_null()).then(|| CStr::from_ptr(text)), out.as_mut()) };
    let parse = || {
        // SAFETY: the host passes back our plugin pointer, which points to a live guard.
        let parameter = unsafe { listing(plugin) }.by_id(id)?;
        *out? = value_of(parameter, parameter.parse(text?.to_str().ok()?)?);
        Some(())
    };
    contain(parse) == Ok(Some(()))
}

/// Which parameters the plugin lists.
///
/// # Safety
///
/// `plugin` is the pointer that the host was given, and has not been destroyed.
unsafe fn listing(plugin: *const clap_plugin) -> Listing {
    // SAFETY: the caller promises that the pointer is to a live guard.
    unsafe { Guard::of(plugin) }.parameters.values.listing
}

/// Converts the number that a song stores (`plain`) to the value that a CLAP host is given.
fn value_of(parameter: &Parameter, plain: f32) -> f64 {
    events::to_clap(parameter, parameter.normalize(plain).into())
}

/// Sends the editor's parameter changes to the host, and applies the host's, without processing any
/// audio. CLAP calls this exchange a flush.
pub unsafe extern "C" fn flush(
    plugin: *const clap_plugin,
    incoming: *const clap_input_events,
    out: *const clap_output_events,
) {
    // SAFETY: the host passes back our plugin pointer, which points to a live guard.
    let mut guard = unsafe { Guard::of(plugin) };
    // SAFETY: the host's two event lists are null or valid during this call.
    let exchange = |guard: &mut &Guard| unsafe {
        report_edits(guard, out);
        let values = &guard.parameters.values;
        for (_, event) in events::read(incoming, 0, values.listing) {
            match event {
                Incoming::Parameter(one, Change::Modulate(offset)) => values.modulate(one, offset),
                Incoming::Parameter(one, Change::Set(normalized)) => {
                    values.automate(one, one.denormalize(normalized));
                    values.play(one);
                }
                Incoming::Transport(_) | Incoming::Note(_) => {}
            }
        }
        provoke("flush", || guard.parameters.seed());
    };
    on_audio_thread(&mut guard, exchange, |guard, cause| {
        if let Some(mut audio) = try_lock(&guard.audio) {
            audio.player.fail(cause);
        }
    });
}
