//! The library's CLAP entry point and its factory.

use std::ffi::{CStr, CString, c_char, c_void};
use std::ptr;
use std::sync::LazyLock;

use clap_sys::entry::clap_plugin_entry;
use clap_sys::factory::plugin_factory::{CLAP_PLUGIN_FACTORY_ID, clap_plugin_factory};
use clap_sys::host::clap_host;
use clap_sys::plugin::{clap_plugin, clap_plugin_descriptor};
use clap_sys::version::CLAP_VERSION;

use super::life;
use super::plugin::LIBRARY;
use crate::catalogue::{GUESTS, Guest, Kind, VERSION};
use crate::{mark, text};

#[unsafe(export_name = "clap_entry")]
static ENTRY: clap_plugin_entry = clap_plugin_entry {
    clap_version: CLAP_VERSION,
    init: Some(init),
    deinit: Some(deinit),
    get_factory: Some(get_factory),
};

static FACTORY: clap_plugin_factory = clap_plugin_factory {
    get_plugin_count: Some(count),
    get_plugin_descriptor: Some(descriptor),
    create_plugin: Some(create),
};

static DESCRIPTORS: LazyLock<Vec<clap_plugin_descriptor>> =
    LazyLock::new(|| GUESTS.iter().map(describe).collect());

/// What the descriptor points to is never freed, since a host may keep it as long as the library.
fn describe(guest: &Guest) -> clap_plugin_descriptor {
    let string = |words| CString::new(text::utf8(words)).expect("no text has a zero").into_raw();
    let feature = if guest.kind == Kind::Synth { c"instrument" } else { c"audio-effect" };
    clap_plugin_descriptor {
        clap_version: CLAP_VERSION,
        id: string(guest.id),
        name: string(guest.name),
        vendor: string(guest.vendor),
        url: c"".as_ptr(),
        manual_url: c"".as_ptr(),
        support_url: c"".as_ptr(),
        version: string(VERSION),
        description: c"".as_ptr(),
        features: Box::leak(Box::new([feature.as_ptr(), ptr::null()])).as_ptr(),
    }
}

extern "C" fn init(_path: *const c_char) -> bool {
    mark::leave("clap_entry.init");
    LIBRARY.enter();
    true
}

extern "C" fn deinit() {
    LIBRARY.exit("clap_entry.deinit");
}

unsafe extern "C" fn get_factory(id: *const c_char) -> *const c_void {
    mark::leave("clap_entry.get_factory");
    LIBRARY.require_entered("clap_entry.get_factory");
    // SAFETY: The host passes a terminated string.
    let is_known = unsafe { CStr::from_ptr(id) } == CLAP_PLUGIN_FACTORY_ID;
    if is_known { (&raw const FACTORY).cast() } else { ptr::null() }
}

extern "C" fn count(_: *const clap_plugin_factory) -> u32 {
    GUESTS.len() as u32
}

extern "C" fn descriptor(
    _: *const clap_plugin_factory,
    index: u32,
) -> *const clap_plugin_descriptor {
    DESCRIPTORS.get(index as usize).map_or(ptr::null(), ptr::from_ref)
}

unsafe extern "C" fn create(
    _: *const clap_plugin_factory,
    host: *const clap_host,
    id: *const c_char,
) -> *const clap_plugin {
    LIBRARY.require_entered("create_plugin");
    // SAFETY: The host passes a terminated string, and outlives its plugin.
    unsafe {
        let id = CStr::from_ptr(id).to_bytes();
        let index = GUESTS.iter().position(|guest| guest.id.as_bytes() == id);
        index.map_or(ptr::null(), |index| life::create(&GUESTS[index], &DESCRIPTORS[index], host))
    }
}
