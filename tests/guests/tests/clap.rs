//! The guests under the least of CLAP hosts, which can also break the rules as ours never should.

use std::ffi::{CStr, c_char, c_void};
use std::process::Command;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::SeqCst;
use std::{env, mem, ptr, thread};

use clap_sys::audio_buffer::clap_audio_buffer;
use clap_sys::entry::clap_plugin_entry;
use clap_sys::events::*;
use clap_sys::factory::plugin_factory::{CLAP_PLUGIN_FACTORY_ID, clap_plugin_factory};
use clap_sys::host::clap_host;
use clap_sys::plugin::clap_plugin;
use clap_sys::process::clap_process;
use clap_sys::version::CLAP_VERSION;
use fermata_test_guests as _;

unsafe extern "C" {
    safe static clap_entry: clap_plugin_entry;
}

const MOST_FRAMES: u32 = 512;

/// How often any guest has asked for a restart.
static RESTARTS: AtomicU32 = AtomicU32::new(0);

static HOST: clap_host = clap_host {
    clap_version: CLAP_VERSION,
    host_data: ptr::null_mut(),
    name: c"Test".as_ptr(),
    vendor: c"".as_ptr(),
    url: c"".as_ptr(),
    version: c"1".as_ptr(),
    get_extension: Some(no_extension),
    request_restart: Some(request_restart),
    request_process: None,
    request_callback: None,
};

extern "C" fn no_extension(_: *const clap_host, _: *const c_char) -> *const c_void {
    ptr::null()
}

extern "C" fn request_restart(_: *const clap_host) {
    RESTARTS.fetch_add(1, SeqCst);
}

type Values = Vec<clap_event_param_value>;

unsafe extern "C" fn size(list: *const clap_input_events) -> u32 {
    // SAFETY: `play` gives the list its values.
    unsafe { &*(*list).ctx.cast::<Values>() }.len() as u32
}

unsafe extern "C" fn get(list: *const clap_input_events, index: u32) -> *const clap_event_header {
    // SAFETY: `play` gives the list its values.
    let values = unsafe { &*(*list).ctx.cast::<Values>() };
    ptr::from_ref(&values[index as usize]).cast()
}

extern "C" fn discard(_: *const clap_output_events, _: *const clap_event_header) -> bool {
    true
}

macro_rules! call {
    ($object:ident.$function:ident($($argument:expr),*)) => {
        // SAFETY: The object is the library's, and the arguments outlive the call.
        unsafe { $object.$function.unwrap()($object, $($argument),*) }
    };
}

fn start(id: &CStr) -> &'static clap_plugin {
    // SAFETY: The library is linked in, so its factory and plugins stay valid.
    let plugin = unsafe {
        assert!(clap_entry.init.unwrap()(c"".as_ptr()));
        let factory = clap_entry.get_factory.unwrap()(CLAP_PLUGIN_FACTORY_ID.as_ptr());
        let factory = &*factory.cast::<clap_plugin_factory>();
        factory.create_plugin.unwrap()(factory, &HOST, id.as_ptr()).as_ref().unwrap()
    };
    assert!(call!(plugin.init()));
    activate(plugin);
    plugin
}

fn activate(plugin: &clap_plugin) {
    assert!(call!(plugin.activate(48000.0, 1, MOST_FRAMES)));
    assert!(call!(plugin.start_processing()));
}

/// Plays ones in place, with values given as time, ID and value, and returns the left channel.
fn play(plugin: &clap_plugin, inputs: u32, frames: u32, values: &[(u32, u32, f64)]) -> Vec<f32> {
    let mut samples = [(); 2].map(|()| vec![1.0; frames as usize]);
    let mut channels = samples.each_mut().map(|channel| channel.as_mut_ptr());
    // SAFETY: These are C's structures, in which zero means nothing.
    let (mut buffer, mut event, mut block): (
        clap_audio_buffer,
        clap_event_param_value,
        clap_process,
    ) = unsafe { mem::zeroed() };
    (buffer.data32, buffer.channel_count) = (channels.as_mut_ptr(), 2);
    (event.header.size, event.header.type_) = (size_of_val(&event) as u32, CLAP_EVENT_PARAM_VALUE);
    let mut values = Values::from_iter(values.iter().map(|&value| {
        (event.header.time, event.param_id, event.value) = value;
        event
    }));
    let input =
        clap_input_events { ctx: (&raw mut values).cast(), size: Some(size), get: Some(get) };
    let output = clap_output_events { ctx: ptr::null_mut(), try_push: Some(discard) };
    let buffers = [buffer; 2];
    (block.frames_count, block.steady_time) = (frames, -1);
    (block.audio_inputs, block.audio_inputs_count) = (buffers.as_ptr(), inputs);
    (block.audio_outputs, block.audio_outputs_count) = (&raw mut buffer, 1);
    (block.in_events, block.out_events) = (&raw const input, &raw const output);
    call!(plugin.process(&block));
    mem::take(&mut samples[0])
}

#[test]
fn the_probe_takes_a_value_at_its_sample_but_the_gain_at_the_start() {
    assert_eq!(play(start(c"test.probe"), 1, 4, &[(2, 110, 0.5)]), [0.0, 0.0, 0.5, 0.5]);
    assert_eq!(play(start(c"test.gain"), 2, 4, &[(2, 100, 0.5)]), [0.5; 4]);
}

#[test]
fn the_delay_keeps_its_latency_until_the_restart_that_it_asks_for() {
    let plugin = start(c"test.delay");
    let latency = |values| play(plugin, 1, 512, values).iter().position(|&sample| sample == 1.0);
    assert_eq!(latency(&[(0, 130, 1.0)]), Some(480));
    assert_eq!(RESTARTS.load(SeqCst), 1);
    call!(plugin.stop_processing());
    call!(plugin.deactivate());
    activate(plugin);
    assert_eq!(latency(&[]), Some(64));
}

/// What a guest must say, and how to make it.
type Offence = (&'static str, fn(&clap_plugin));

const OFFENCES: [Offence; 10] = [
    ("but at most 512", |plugin| _ = play(plugin, 1, MOST_FRAMES + 1, &[])),
    ("but at least 1", |plugin| _ = play(plugin, 1, 0, &[])),
    ("0 input buffers", |plugin| _ = play(plugin, 0, 4, &[])),
    ("outside a block", |plugin| _ = play(plugin, 1, 4, &[(4, 110, 0.0)])),
    ("came after one", |plugin| _ = play(plugin, 1, 4, &[(2, 110, 0.0), (1, 110, 0.0)])),
    ("\"Left\" was set to 2", |plugin| _ = play(plugin, 1, 4, &[(0, 110, 2.0)])),
    ("\"Right\" was set to 0.5", |plugin| _ = play(plugin, 1, 4, &[(0, 111, 0.5)])),
    ("deactivate was called while", |plugin| call!(plugin.deactivate())),
    ("destroy was called while", |plugin| call!(plugin.destroy())),
    ("on another thread", |plugin| {
        thread::scope(|scope| _ = scope.spawn(|| call!(plugin.on_main_thread())));
    }),
];

/// Runs itself again for each offence, since the guest ends the process.
#[test]
fn a_broken_rule_ends_the_process_and_is_named() {
    const VARIABLE: &str = "FERMATA_TEST_OFFENCE";
    if let Ok(index) = env::var(VARIABLE) {
        return OFFENCES[index.parse::<usize>().unwrap()].1(start(c"test.probe"));
    }
    for (index, (words, _)) in OFFENCES.iter().enumerate() {
        let mut child = Command::new(env::current_exe().unwrap());
        let child = child.arg("a_broken_rule").env(VARIABLE, index.to_string()).output().unwrap();
        let said = String::from_utf8_lossy(&child.stderr);
        assert!(!child.status.success() && said.contains(words), "{words}: {said}");
    }
}
