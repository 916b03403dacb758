//! The lookup of extensions, and all of them but `params`.

use std::ffi::{CStr, c_char, c_void};
use std::ptr;
use std::sync::atomic::Ordering::SeqCst;

use clap_sys::ext::audio_ports::*;
use clap_sys::ext::latency::{CLAP_EXT_LATENCY, clap_plugin_latency};
use clap_sys::ext::note_ports::*;
use clap_sys::ext::params::{CLAP_EXT_PARAMS, CLAP_PARAM_RESCAN_VALUES};
use clap_sys::ext::render::{CLAP_EXT_RENDER, CLAP_RENDER_OFFLINE, clap_plugin_render};
use clap_sys::ext::state::{CLAP_EXT_STATE, clap_plugin_state};
use clap_sys::ext::timer_support::{CLAP_EXT_TIMER_SUPPORT, clap_plugin_timer_support};
use clap_sys::id::CLAP_INVALID_ID;
use clap_sys::plugin::clap_plugin;
use clap_sys::stream::{clap_istream, clap_ostream};

use super::parameters::PARAMETERS;
use super::plugin::Plugin;
use crate::catalogue::{Notes, port_name};
use crate::rules::Stage;
use crate::text;

static AUDIO_PORTS: clap_plugin_audio_ports =
    clap_plugin_audio_ports { count: Some(count_audio_ports), get: Some(audio_port) };
static NOTE_PORTS: clap_plugin_note_ports =
    clap_plugin_note_ports { count: Some(count_note_ports), get: Some(note_port) };
static LATENCY: clap_plugin_latency = clap_plugin_latency { get: Some(latency) };
static RENDER: clap_plugin_render = clap_plugin_render {
    has_hard_realtime_requirement: Some(needs_real_time),
    set: Some(set_render_mode),
};
static STATE: clap_plugin_state = clap_plugin_state { save: Some(save), load: Some(load) };
static TIMERS: clap_plugin_timer_support = clap_plugin_timer_support { on_timer: Some(on_timer) };

pub unsafe extern "C" fn get(raw: *const clap_plugin, id: *const c_char) -> *const c_void {
    // SAFETY: The host passes its plugin and a terminated string.
    let (plugin, id) = unsafe { (Plugin::of(raw), CStr::from_ptr(id)) };
    plugin.rules().during("get_extension", &[Stage::Inactive, Stage::Active, Stage::Processing]);
    let extensions: [(_, *const c_void); _] = [
        (CLAP_EXT_AUDIO_PORTS, (&raw const AUDIO_PORTS).cast()),
        (CLAP_EXT_NOTE_PORTS, (&raw const NOTE_PORTS).cast()),
        (CLAP_EXT_LATENCY, (&raw const LATENCY).cast()),
        (CLAP_EXT_PARAMS, (&raw const PARAMETERS).cast()),
        (CLAP_EXT_RENDER, (&raw const RENDER).cast()),
        (CLAP_EXT_STATE, (&raw const STATE).cast()),
        (CLAP_EXT_TIMER_SUPPORT, (&raw const TIMERS).cast()),
    ];
    extensions.into_iter().find(|&(known, _)| known == id).map_or(ptr::null(), |(_, table)| table)
}

unsafe extern "C" fn count_audio_ports(raw: *const clap_plugin, is_input: bool) -> u32 {
    // SAFETY: The host passes its plugin.
    let plugin = unsafe { Plugin::on_main(raw, "audio_ports.count") };
    plugin.instance.guest.audio_ports(is_input).len() as u32
}

unsafe extern "C" fn audio_port(
    raw: *const clap_plugin,
    index: u32,
    is_input: bool,
    out: *mut clap_audio_port_info,
) -> bool {
    // SAFETY: The host passes its plugin.
    let guest = unsafe { Plugin::on_main(raw, "audio_ports.get") }.instance.guest;
    let Some(&channel_count) = guest.audio_ports(is_input).get(index as usize) else {
        return false;
    };
    let mut info = clap_audio_port_info {
        id: index,
        name: [0; _],
        flags: if index == 0 { CLAP_AUDIO_PORT_IS_MAIN } else { 0 },
        channel_count,
        port_type: match channel_count {
            1 => CLAP_PORT_MONO.as_ptr(),
            2 => CLAP_PORT_STEREO.as_ptr(),
            _ => ptr::null(),
        },
        in_place_pair: if index == 0 && !guest.inputs.is_empty() { 0 } else { CLAP_INVALID_ID },
    };
    text::write_utf8(port_name(is_input, index as usize), &mut info.name);
    // SAFETY: The host passes room for the answer.
    unsafe { out.write(info) };
    true
}

unsafe extern "C" fn count_note_ports(raw: *const clap_plugin, is_input: bool) -> u32 {
    // SAFETY: The host passes its plugin.
    unsafe { Plugin::on_main(raw, "note_ports.count") }
        .instance
        .guest
        .has_note_port(is_input)
        .into()
}

unsafe extern "C" fn note_port(
    raw: *const clap_plugin,
    index: u32,
    is_input: bool,
    out: *mut clap_note_port_info,
) -> bool {
    // SAFETY: The host passes its plugin.
    let guest = unsafe { Plugin::on_main(raw, "note_ports.get") }.instance.guest;
    if index > 0 || !guest.has_note_port(is_input) {
        return false;
    }
    let preferred_dialect =
        if guest.notes == Notes::Midi { CLAP_NOTE_DIALECT_MIDI } else { CLAP_NOTE_DIALECT_CLAP };
    let supported_dialects = preferred_dialect | CLAP_NOTE_DIALECT_MIDI;
    let mut info =
        clap_note_port_info { id: 0, supported_dialects, preferred_dialect, name: [0; _] };
    text::write_utf8("Notes", &mut info.name);
    // SAFETY: The host passes room for the answer.
    unsafe { out.write(info) };
    true
}

unsafe extern "C" fn latency(raw: *const clap_plugin) -> u32 {
    // SAFETY: The host passes its plugin.
    let plugin = unsafe { Plugin::on_main(raw, "latency.get") };
    plugin.rules().during("latency.get", &[Stage::Active, Stage::Processing]);
    plugin.instance.latency()
}

unsafe extern "C" fn needs_real_time(raw: *const clap_plugin) -> bool {
    // SAFETY: The host passes its plugin.
    unsafe { Plugin::on_main(raw, "render.has_hard_realtime_requirement") };
    false
}

unsafe extern "C" fn set_render_mode(raw: *const clap_plugin, mode: i32) -> bool {
    // SAFETY: The host passes its plugin.
    let plugin = unsafe { Plugin::on_main(raw, "render.set") };
    plugin.is_offline.store(mode == CLAP_RENDER_OFFLINE, SeqCst);
    true
}

unsafe extern "C" fn save(raw: *const clap_plugin, stream: *const clap_ostream) -> bool {
    // SAFETY: The host passes its plugin and a stream.
    let (plugin, write) = unsafe { (Plugin::on_main(raw, "state.save"), (*stream).write) };
    let write = write.unwrap_or_else(|| plugin.rules().broken("a stream cannot be written"));
    let state = plugin.instance.values.save();
    let mut rest = &state[..];
    while !rest.is_empty() {
        // SAFETY: The buffer has that length.
        match unsafe { write(stream, rest.as_ptr().cast(), rest.len() as u64) } {
            count @ 1.. => rest = &rest[count as usize..],
            _ => return false,
        }
    }
    true
}

unsafe extern "C" fn load(raw: *const clap_plugin, stream: *const clap_istream) -> bool {
    // SAFETY: The host passes its plugin and a stream.
    let (plugin, read) = unsafe { (Plugin::on_main(raw, "state.load"), (*stream).read) };
    let read = read.unwrap_or_else(|| plugin.rules().broken("a stream cannot be read"));
    let (mut state, mut buffer) = (Vec::new(), [0_u8; 64]);
    loop {
        // SAFETY: The buffer has that length.
        match unsafe { read(stream, buffer.as_mut_ptr().cast(), buffer.len() as u64) } {
            0 => break,
            count @ 1.. => state.extend(&buffer[..count as usize]),
            _ => return false,
        }
    }
    let is_loaded = plugin.instance.load(&state);
    if is_loaded {
        plugin.react();
        plugin.host().rescan(CLAP_PARAM_RESCAN_VALUES);
    }
    is_loaded
}

unsafe extern "C" fn on_timer(raw: *const clap_plugin, id: u32) {
    // SAFETY: The host passes its plugin.
    let plugin = unsafe { Plugin::on_main(raw, "on_timer") };
    plugin.rules().require(plugin.timer.get() == Some(&id), "an unknown timer fired");
    plugin.act();
}
