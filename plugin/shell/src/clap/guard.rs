//! The CLAP's entry, and the guard between a host and nice-plug's plugin.
//!
//! The host gets a copy of that plugin's table of functions, with a few replaced. The framework's
//! own find their instance by `plugin_data`, which the copy keeps, so they need no forwarding.
//!
//! Every `unsafe` here rests on CLAP's rules: a host passes back the plugin pointer that it was
//! given, its own pointers are valid for the call, and it outlives the plugin.

use std::ffi::{CStr, c_char, c_void};
use std::io::{self, Read, Write};
use std::ptr;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock, Mutex};

use clap_sys::entry::clap_plugin_entry;
use clap_sys::events::{clap_input_events, clap_output_events};
use clap_sys::ext::gui::{CLAP_EXT_GUI, clap_host_gui};
use clap_sys::ext::params::*;
use clap_sys::ext::render::*;
use clap_sys::ext::state::*;
use clap_sys::ext::tail::{CLAP_EXT_TAIL, clap_plugin_tail};
use clap_sys::factory::plugin_factory::{CLAP_PLUGIN_FACTORY_ID, clap_plugin_factory};
use clap_sys::host::clap_host;
use clap_sys::plugin::{clap_plugin, clap_plugin_descriptor};
use clap_sys::process::*;
use clap_sys::stream::{clap_istream, clap_ostream};
use clap_sys::version::CLAP_VERSION;
use nice_assert_no_alloc::assert_no_alloc;
use nice_plug::wrapper::clap::{PluginDescriptor, Wrapper};

use super::events::{self, Incoming};
use super::process::Audio;
use super::{PREPARED, SharedAudio, Shell};
use crate::automation::Change;
use crate::editor::Route;
use crate::panics::contain;
use crate::parameters::{Parameter, Parameters};
use crate::plugins::VARIANTS;
use crate::state;
use crate::sync::try_lock;

/// What a CLAP host looks for in the library.
#[unsafe(no_mangle)]
pub static clap_entry: clap_plugin_entry = clap_plugin_entry {
    clap_version: CLAP_VERSION,
    init: Some(enter),
    deinit: Some(leave),
    get_factory: Some(factory),
};

extern "C" fn enter(_: *const c_char) -> bool {
    true
}

extern "C" fn leave() {}

unsafe extern "C" fn factory(id: *const c_char) -> *const c_void {
    static FACTORY: clap_plugin_factory = clap_plugin_factory {
        get_plugin_count: Some(count),
        get_plugin_descriptor: Some(describe),
        create_plugin: Some(create),
    };
    // SAFETY: an ID is a C string.
    let is_ours = !id.is_null() && unsafe { CStr::from_ptr(id) } == CLAP_PLUGIN_FACTORY_ID;
    if is_ours { ptr::from_ref(&FACTORY).cast() } else { ptr::null() }
}

static DESCRIPTORS: LazyLock<[PluginDescriptor; VARIANTS.len()]> = LazyLock::new(|| {
    [PluginDescriptor::for_plugin::<Shell<0>>(), PluginDescriptor::for_plugin::<Shell<1>>()]
});

extern "C" fn count(_: *const clap_plugin_factory) -> u32 {
    VARIANTS.len() as u32
}

extern "C" fn describe(_: *const clap_plugin_factory, place: u32) -> *const clap_plugin_descriptor {
    DESCRIPTORS.get(place as usize).map_or(ptr::null(), |one| one.clap_plugin_descriptor())
}

unsafe extern "C" fn create(
    _: *const clap_plugin_factory,
    host: *const clap_host,
    id: *const c_char,
) -> *const clap_plugin {
    if host.is_null() || id.is_null() {
        return ptr::null();
    }
    // SAFETY: an ID is a C string, and the host is valid.
    let made = contain(|| unsafe {
        match DESCRIPTORS.iter().position(|one| one.clap_id() == CStr::from_ptr(id)) {
            Some(0) => Guard::create::<0>(Host(&*host)),
            Some(1) => Guard::create::<1>(Host(&*host)),
            _ => ptr::null(),
        }
    });
    made.unwrap_or(ptr::null())
}

/// What may be asked of the host. It is `'static` as far as the plugin can tell.
#[derive(Clone, Copy)]
struct Host(&'static clap_host);

impl Host {
    /// `T` must be the type that goes with `id`.
    unsafe fn extension<T>(self, id: &CStr) -> Option<&'static T> {
        // SAFETY: any thread may ask.
        unsafe { self.0.get_extension?(self.0, id.as_ptr()).cast::<T>().as_ref() }
    }

    /// Asks for a block or a flush to report edits in, and for a turn on the main thread.
    fn wake(self) {
        // SAFETY: any thread but the audio thread may call both.
        unsafe {
            let params = self.extension::<clap_host_params>(CLAP_EXT_PARAMS);
            params.and_then(|params| params.request_flush).inspect(|request| request(self.0));
            self.0.request_callback.inspect(|request| request(self.0));
        }
    }
}

#[repr(C)]
struct Guard {
    /// First, so that the host's pointer to it is one to the guard.
    outer: clap_plugin,
    inner: clap_plugin,
    inner_params: clap_plugin_params,
    outer_params: clap_plugin_params,
    host: Host,
    audio: SharedAudio,
    parameters: Arc<Parameters>,
    is_offline: AtomicBool,
}

impl Guard {
    unsafe fn create<const PLACE: usize>(host: Host) -> *const clap_plugin {
        let audio = Audio::new(&VARIANTS[PLACE].layouts[0]);
        let parameters = audio.player.processor.parameters.clone();
        let audio = Arc::new(Mutex::new(audio));
        PREPARED.set(Some((audio.clone(), Route::Direct(Box::new(move || host.wake())))));
        // SAFETY: the wrapper takes its reference back in `destroy`, and always has parameters.
        let (inner, inner_params) = unsafe {
            let wrapper = &*Arc::into_raw(Wrapper::<Shell<PLACE>>::new(host.0));
            let inner: clap_plugin = *wrapper.clap_plugin.borrow();
            let params = inner.get_extension.map(|get| get(&inner, CLAP_EXT_PARAMS.as_ptr()));
            (inner, *params.expect("the wrapper has extensions").cast::<clap_plugin_params>())
        };
        let outer = clap_plugin {
            destroy: Some(destroy),
            process: Some(process),
            get_extension: Some(extension),
            on_main_thread: Some(on_main_thread),
            ..inner
        };
        let outer_params = clap_plugin_params {
            get_info: Some(parameter_info),
            get_value: Some(parameter_value),
            flush: Some(flush),
            ..inner_params
        };
        let is_offline = AtomicBool::new(false);
        let guard =
            Self { outer, inner, inner_params, outer_params, host, audio, parameters, is_offline };
        Box::into_raw(Box::new(guard)).cast()
    }

    unsafe fn of<'a>(plugin: *const clap_plugin) -> &'a Self {
        // SAFETY: it is the pointer that `create` returned.
        unsafe { &*plugin.cast() }
    }

    /// Begins a block or a flush, by telling the host of the editor's changes.
    unsafe fn report(&self, out: *const clap_output_events) {
        let values = &self.parameters.values;
        values.begin_block();
        // SAFETY: the list is the host's.
        values.report(|parameter, report| unsafe { events::write(out, parameter, report) });
    }
}

unsafe extern "C" fn destroy(plugin: *const clap_plugin) {
    // SAFETY: the host uses the plugin no more.
    unsafe {
        let guard = Box::from_raw(plugin.cast::<Guard>().cast_mut());
        guard.inner.destroy.inspect(|destroy| destroy(&guard.inner));
    }
}

unsafe extern "C" fn process(
    plugin: *const clap_plugin,
    block: *const clap_process,
) -> clap_process_status {
    // SAFETY: both are the host's, as is all that the block points to.
    unsafe {
        let (guard, Some(block)) = (Guard::of(plugin), block.as_ref()) else {
            return CLAP_PROCESS_ERROR;
        };
        if block.frames_count == 0 {
            flush(plugin, block.in_events, block.out_events);
            return CLAP_PROCESS_CONTINUE;
        }
        let Some(mut audio) = try_lock(&guard.audio) else { return CLAP_PROCESS_ERROR };
        assert_no_alloc(|| {
            guard.report(block.out_events);
            audio.player.is_offline = guard.is_offline.load(Ordering::Relaxed);
            audio.process(block);
        });
        // MIDI and CV go on through silence, in which a host would otherwise put us to sleep.
        CLAP_PROCESS_CONTINUE
    }
}

unsafe extern "C" fn on_main_thread(plugin: *const clap_plugin) {
    // SAFETY: this is the main thread, where a song is marked as changed.
    unsafe {
        let Guard { inner, host, parameters, .. } = Guard::of(plugin);
        if parameters.is_dirty.swap(false, Ordering::Acquire) {
            let state = host.extension::<clap_host_state>(CLAP_EXT_STATE);
            state.and_then(|state| state.mark_dirty).inspect(|mark| mark(host.0));
        }
        inner.on_main_thread.inspect(|run| run(plugin));
    }
}

unsafe extern "C" fn extension(plugin: *const clap_plugin, id: *const c_char) -> *const c_void {
    static STATE: clap_plugin_state = clap_plugin_state { save: Some(save), load: Some(load) };
    static RENDER: clap_plugin_render =
        clap_plugin_render { has_hard_realtime_requirement: Some(never), set: Some(set_mode) };
    static TAIL: clap_plugin_tail = clap_plugin_tail { get: Some(endless) };
    // SAFETY: an ID is a C string.
    unsafe {
        let guard = Guard::of(plugin);
        match (!id.is_null()).then(|| CStr::from_ptr(id)) {
            Some(id) if id == CLAP_EXT_PARAMS => ptr::from_ref(&guard.outer_params).cast(),
            Some(id) if id == CLAP_EXT_STATE => ptr::from_ref(&STATE).cast(),
            Some(id) if id == CLAP_EXT_RENDER => ptr::from_ref(&RENDER).cast(),
            Some(id) if id == CLAP_EXT_TAIL => ptr::from_ref(&TAIL).cast(),
            // The framework aborts on opening a window in a host without this.
            Some(id)
                if id == CLAP_EXT_GUI && guard.host.extension::<clap_host_gui>(id).is_none() =>
            {
                ptr::null()
            }
            _ => guard.inner.get_extension.map_or(ptr::null(), |get| get(plugin, id)),
        }
    }
}

extern "C" fn endless(_: *const clap_plugin) -> u32 {
    u32::MAX
}

extern "C" fn never(_: *const clap_plugin) -> bool {
    false
}

unsafe extern "C" fn set_mode(plugin: *const clap_plugin, mode: clap_plugin_render_mode) -> bool {
    // SAFETY: it is our plugin.
    unsafe { Guard::of(plugin) }.is_offline.store(mode == CLAP_RENDER_OFFLINE, Ordering::Relaxed);
    true
}

unsafe extern "C" fn parameter_info(
    plugin: *const clap_plugin,
    place: u32,
    info: *mut clap_param_info,
) -> bool {
    // The framework aborts when asked for the one after the last.
    (place as usize) < Parameter::all().len()
        // SAFETY: the host's arguments are passed on as they came.
        && unsafe { Guard::of(plugin).inner_params.get_info.is_some_and(|get| get(plugin, place, info)) }
}

unsafe extern "C" fn parameter_value(plugin: *const clap_plugin, id: u32, out: *mut f64) -> bool {
    // SAFETY: it is our plugin, and the host's variable.
    let (guard, out) = unsafe { (Guard::of(plugin), out.as_mut()) };
    let (Some(parameter), Some(out)) = (Parameter::by_id(id), out) else { return false };
    let normalized = parameter.normalize(guard.parameters.values.get(parameter));
    *out = f64::from(normalized) * events::span(parameter);
    true
}

unsafe extern "C" fn flush(
    plugin: *const clap_plugin,
    incoming: *const clap_input_events,
    out: *const clap_output_events,
) {
    // SAFETY: it is our plugin, and the host's lists.
    assert_no_alloc(|| unsafe {
        let guard = Guard::of(plugin);
        guard.report(out);
        let values = &guard.parameters.values;
        for (_, event) in events::read(incoming, 0) {
            match event {
                Incoming::Parameter(one, Change::Modulate(offset)) => values.modulate(one, offset),
                Incoming::Parameter(one, Change::Set(normalized)) => {
                    values.automate(one, one.denormalize(normalized));
                    values.play(one);
                }
                Incoming::Transport(_) | Incoming::Note(_) => {}
            }
        }
    });
}

/// A state is its length in eight bytes, and then its text.
unsafe extern "C" fn save(plugin: *const clap_plugin, stream: *const clap_ostream) -> bool {
    // SAFETY: it is our plugin, and the host's stream.
    let (guard, Some(stream)) = (unsafe { (Guard::of(plugin), stream.as_ref()) }) else {
        return false;
    };
    contain(|| state::save(&guard.parameters)).is_ok_and(|text| {
        Stream(stream).write_all(&[&(text.len() as u64).to_le_bytes(), &text[..]].concat()).is_ok()
    })
}

unsafe extern "C" fn load(plugin: *const clap_plugin, stream: *const clap_istream) -> bool {
    // SAFETY: it is our plugin, and the host's stream.
    let (guard, Some(stream)) = (unsafe { (Guard::of(plugin), stream.as_ref()) }) else {
        return false;
    };
    let (mut stream, mut length, mut text) = (Stream(stream), [0; 8], Vec::new());
    let is_loaded = stream.read_exact(&mut length).is_ok()
        && u64::from_le_bytes(length) <= state::MAX_BYTES
        && stream.take(u64::from_le_bytes(length)).read_to_end(&mut text).is_ok()
        && contain(|| state::load(&guard.parameters, &text)) == Ok(true);
    if is_loaded {
        // SAFETY: a state is loaded on the main thread, where values are rescanned.
        unsafe {
            let params = guard.host.extension::<clap_host_params>(CLAP_EXT_PARAMS);
            let rescan = params.and_then(|params| params.rescan);
            rescan.inspect(|rescan| rescan(guard.host.0, CLAP_PARAM_RESCAN_VALUES));
        }
    }
    is_loaded
}

/// A host's stream, which may take or give only part of what is asked.
struct Stream<'a, S>(&'a S);

impl Read for Stream<'_, clap_istream> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        let (start, length) = (bytes.as_mut_ptr().cast(), bytes.len() as u64);
        // SAFETY: the host writes at most that many bytes.
        let count = self.0.read.map_or(-1, |read| unsafe { read(self.0, start, length) });
        usize::try_from(count).map(|count| count.min(bytes.len())).map_err(io::Error::other)
    }
}

impl Write for Stream<'_, clap_ostream> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let (start, length) = (bytes.as_ptr().cast(), bytes.len() as u64);
        // SAFETY: the host reads at most that many bytes.
        let count = self.0.write.map_or(-1, |write| unsafe { write(self.0, start, length) });
        usize::try_from(count).map(|count| count.min(bytes.len())).map_err(io::Error::other)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
