//! The functions of a `clap_plugin`, from its creation to its destruction.

use std::ptr;
use std::sync::atomic::Ordering::SeqCst;

use clap_sys::audio_buffer::clap_audio_buffer;
use clap_sys::host::clap_host;
use clap_sys::plugin::{clap_plugin, clap_plugin_descriptor};
use clap_sys::process::{CLAP_PROCESS_CONTINUE, clap_process};

use super::plugin::Plugin;
use super::{events, extensions};
use crate::block::{Block, Port};
use crate::catalogue::{Guest, port_name};
use crate::rules::Stage;

/// # Safety
/// The host outlives the plugin.
pub unsafe fn create(
    guest: &'static Guest,
    desc: &'static clap_plugin_descriptor,
    host: *const clap_host,
) -> *const clap_plugin {
    let raw = clap_plugin {
        desc,
        plugin_data: ptr::null_mut(),
        init: Some(init),
        destroy: Some(destroy),
        activate: Some(activate),
        deactivate: Some(deactivate),
        start_processing: Some(start_processing),
        stop_processing: Some(stop_processing),
        reset: Some(reset),
        process: Some(process),
        get_extension: Some(extensions::get),
        on_main_thread: Some(on_main_thread),
    };
    // SAFETY: The caller vouches for the host.
    let plugin = Box::into_raw(Box::new(unsafe { Plugin::new(raw, host, guest) }));
    let raw = plugin.cast::<clap_plugin>();
    // SAFETY: The plugin has just been made. Some hosts take a null here for a destroyed plugin.
    unsafe { (*raw).plugin_data = plugin.cast() };
    raw
}

unsafe extern "C" fn init(raw: *const clap_plugin) -> bool {
    // SAFETY: The host passes its plugin.
    let plugin = unsafe { Plugin::of(raw) };
    plugin.rules().on_main_thread("init");
    plugin.rules().during("init", &[Stage::Uninitialised]);
    plugin.initialise();
    let is_main = plugin.host().is_main_thread() != Some(false);
    plugin.rules().require(is_main, "is_main_thread() was false during init");
    true
}

unsafe extern "C" fn destroy(raw: *const clap_plugin) {
    // SAFETY: The host passes its plugin.
    let plugin = unsafe { Plugin::of(raw) };
    plugin.rules().on_main_thread("destroy");
    plugin.rules().during("destroy", &[Stage::Uninitialised, Stage::Inactive]);
    if let Some(&id) = plugin.timer.get() {
        plugin.host().stop_timer(id);
    }
    // SAFETY: `create` boxed the plugin, and the host does not use it again.
    drop(unsafe { Box::from_raw(raw.cast::<Plugin>().cast_mut()) });
}

unsafe extern "C" fn activate(raw: *const clap_plugin, rate: f64, fewest: u32, most: u32) -> bool {
    // SAFETY: The host passes its plugin.
    let plugin = unsafe { Plugin::on_main(raw, "activate") };
    plugin.rules().during("activate", &[Stage::Inactive]);
    plugin.rules().require(
        (1..=most).contains(&fewest),
        format_args!("it was activated for blocks of {fewest} to {most} frames"),
    );
    plugin.fewest_frames.store(fewest, SeqCst);
    plugin.steady_time.store(0, SeqCst);
    let latency = plugin.instance.latency();
    let is_active = plugin.instance.activate(rate, most);
    if plugin.instance.latency() != latency {
        plugin.host().latency_changed();
    }
    is_active
}

unsafe extern "C" fn deactivate(raw: *const clap_plugin) {
    // SAFETY: The host passes its plugin.
    let plugin = unsafe { Plugin::on_main(raw, "deactivate") };
    plugin.rules().during("deactivate", &[Stage::Active]);
    plugin.instance.deactivate();
    plugin.react();
}

unsafe extern "C" fn start_processing(raw: *const clap_plugin) -> bool {
    // SAFETY: The host passes its plugin.
    let plugin = unsafe { Plugin::on_audio(raw, "start_processing", &[Stage::Active]) };
    plugin.rules().enter(Stage::Processing);
    true
}

unsafe extern "C" fn stop_processing(raw: *const clap_plugin) {
    // SAFETY: The host passes its plugin.
    let plugin = unsafe { Plugin::on_audio(raw, "stop_processing", &[Stage::Processing]) };
    plugin.rules().enter(Stage::Active);
}

unsafe extern "C" fn reset(raw: *const clap_plugin) {
    // SAFETY: The host passes its plugin.
    let plugin = unsafe { Plugin::on_audio(raw, "reset", &[Stage::Active, Stage::Processing]) };
    plugin.steady_time.store(0, SeqCst);
    plugin.instance.reset();
}

unsafe extern "C" fn process(raw: *const clap_plugin, data: *const clap_process) -> i32 {
    // SAFETY: The host passes its plugin and a block.
    let (plugin, data) =
        unsafe { (Plugin::on_audio(raw, "process", &[Stage::Processing]), &*data) };
    let (rules, frames, time) = (plugin.rules(), data.frames_count, data.steady_time);
    let fewest = plugin.fewest_frames.load(SeqCst);
    rules.require(
        frames >= fewest,
        format_args!("a block has {frames} frames, but at least {fewest} were declared"),
    );
    if time != -1 {
        let least = plugin.steady_time.swap(time.saturating_add(frames.into()), SeqCst);
        rules.require(time >= least, format_args!("steady_time went from {least} back to {time}"));
    }
    // SAFETY: All that the block points to lives until this call returns.
    unsafe {
        let block = Block {
            frames,
            inputs: ports(plugin, true, data.audio_inputs, data.audio_inputs_count, frames),
            outputs: ports(plugin, false, data.audio_outputs, data.audio_outputs_count, frames),
            transport: data.transport.as_ref().map(events::transport).unwrap_or_default(),
            is_offline: plugin.is_offline.load(SeqCst),
        };
        events::exchange(plugin, &block, data.in_events, data.out_events);
    }
    CLAP_PROCESS_CONTINUE
}

/// # Safety
/// `buffers` is null or points to `count` buffers of `frames` frames, which outlive the result.
unsafe fn ports<'a>(
    plugin: &Plugin,
    is_input: bool,
    buffers: *const clap_audio_buffer,
    count: u32,
    frames: u32,
) -> [Port<'a>; 2] {
    let (rules, declared) = (plugin.rules(), plugin.instance.guest.audio_ports(is_input));
    let side = if is_input { "input" } else { "output" };
    rules.require(
        count as usize == declared.len() && (count == 0 || !buffers.is_null()),
        format_args!("a block has {count} {side} buffers for {} ports", declared.len()),
    );
    let mut ports = [Port::default(); 2];
    for (index, &channels) in declared.iter().enumerate() {
        let name = port_name(is_input, index);
        // SAFETY: There is a buffer for each port.
        let clap_audio_buffer { data32, channel_count, .. } = unsafe { *buffers.add(index) };
        rules.require(
            channel_count == channels,
            format_args!("{name} was given {channel_count} channels, but has {channels}"),
        );
        // SAFETY: The caller vouches for the buffer.
        let port = unsafe { Port::new(data32, channels, frames) };
        ports[index] = port.unwrap_or_else(|| rules.broken(format_args!("{name} has no buffer")));
    }
    ports
}

unsafe extern "C" fn on_main_thread(raw: *const clap_plugin) {
    // SAFETY: The host passes its plugin.
    let plugin = unsafe { Plugin::on_main(raw, "on_main_thread") };
    // A host that has accepted the timer must be seen to run it.
    if plugin.timer.get().is_none() {
        plugin.act();
    }
}
