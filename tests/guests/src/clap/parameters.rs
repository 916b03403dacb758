//! The `params` extension.

use std::ffi::{CStr, c_char};
use std::slice;

use clap_sys::events::{clap_input_events, clap_output_events};
use clap_sys::ext::params::*;
use clap_sys::plugin::clap_plugin;

use super::events;
use super::plugin::Plugin;
use crate::block::Block;
use crate::rules::Stage;
use crate::text;

pub static PARAMETERS: clap_plugin_params = clap_plugin_params {
    count: Some(count),
    get_info: Some(get_info),
    get_value: Some(get_value),
    value_to_text: Some(value_to_text),
    text_to_value: Some(text_to_value),
    flush: Some(flush),
};

unsafe extern "C" fn count(raw: *const clap_plugin) -> u32 {
    // SAFETY: The host passes its plugin.
    unsafe { Plugin::on_main(raw, "params.count") }.parameters().count() as u32
}

unsafe extern "C" fn get_info(
    raw: *const clap_plugin,
    index: u32,
    out: *mut clap_param_info,
) -> bool {
    // SAFETY: The host passes its plugin.
    let plugin = unsafe { Plugin::on_main(raw, "params.get_info") };
    let Some(parameter) = plugin.parameters().nth(index as usize) else { return false };
    let access =
        if parameter.is_read_only() { CLAP_PARAM_IS_READONLY } else { CLAP_PARAM_IS_AUTOMATABLE };
    let steps = if parameter.is_stepped() { CLAP_PARAM_IS_STEPPED | CLAP_PARAM_IS_ENUM } else { 0 };
    let mut info = clap_param_info {
        id: parameter.id,
        flags: access | steps,
        cookie: events::cookie(parameter.id),
        name: [0; _],
        module: [0; _],
        min_value: parameter.min,
        max_value: parameter.max,
        default_value: parameter.default,
    };
    text::write_utf8(plugin.instance.values.name_of(parameter), &mut info.name);
    // SAFETY: The host passes room for the answer.
    unsafe { out.write(info) };
    true
}

unsafe extern "C" fn get_value(raw: *const clap_plugin, id: u32, out: *mut f64) -> bool {
    // SAFETY: The host passes its plugin, and room for the answer.
    unsafe {
        let plugin = Plugin::on_main(raw, "params.get_value");
        plugin.parameter(id).map(|one| out.write(plugin.instance.values.get(one))).is_some()
    }
}

unsafe extern "C" fn value_to_text(
    raw: *const clap_plugin,
    id: u32,
    value: f64,
    out: *mut c_char,
    capacity: u32,
) -> bool {
    // SAFETY: The host passes its plugin.
    let plugin = unsafe { Plugin::on_main(raw, "params.value_to_text") };
    let Some(parameter) = plugin.parameter(id) else { return false };
    let words = format!("{} {}", parameter.text(value), parameter.unit);
    // SAFETY: The host passes a buffer of that capacity.
    text::write_utf8(words.trim_end(), unsafe {
        slice::from_raw_parts_mut(out, capacity as usize)
    });
    true
}

unsafe extern "C" fn text_to_value(
    raw: *const clap_plugin,
    id: u32,
    words: *const c_char,
    out: *mut f64,
) -> bool {
    // SAFETY: The host passes its plugin, a terminated string, and room for the answer.
    unsafe {
        let plugin = Plugin::on_main(raw, "params.text_to_value");
        let words = CStr::from_ptr(words).to_string_lossy();
        plugin
            .parameter(id)
            .and_then(|one| one.parse(&words))
            .map(|value| out.write(value))
            .is_some()
    }
}

unsafe extern "C" fn flush(
    raw: *const clap_plugin,
    input: *const clap_input_events,
    output: *const clap_output_events,
) {
    // SAFETY: The host passes its plugin and its lists.
    unsafe {
        let plugin = if Plugin::of(raw).rules().is_active() {
            Plugin::on_audio(raw, "params.flush", &[Stage::Active, Stage::Processing])
        } else {
            Plugin::on_main(raw, "params.flush")
        };
        events::exchange(plugin, &Block::default(), input, output);
    }
}
