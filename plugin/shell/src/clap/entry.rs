//! The library's entry point, and the factory that lists and creates its plugins.

use std::ffi::{CStr, c_char, c_void};
use std::ptr;
use std::sync::LazyLock;

use clap_sys::entry::clap_plugin_entry;
use clap_sys::factory::plugin_factory::{CLAP_PLUGIN_FACTORY_ID, clap_plugin_factory};
use clap_sys::host::clap_host;
use clap_sys::plugin::{clap_plugin, clap_plugin_descriptor};
use clap_sys::version::CLAP_VERSION;
use nice_plug::wrapper::clap::PluginDescriptor;

use super::described::Described;
use super::host::Host;
use super::plugin;
use crate::panics::contain;
use crate::plugins::VARIANTS;

/// The symbol that a CLAP host looks for in the library.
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
    // SAFETY: `id` is not null, and CLAP's IDs are C strings.
    let is_ours = !id.is_null() && unsafe { CStr::from_ptr(id) } == CLAP_PLUGIN_FACTORY_ID;
    if is_ours { ptr::from_ref(&FACTORY).cast() } else { ptr::null() }
}

static DESCRIPTORS: LazyLock<[PluginDescriptor; VARIANTS.len()]> = LazyLock::new(|| {
    [
        PluginDescriptor::for_plugin::<Described<0>>(),
        PluginDescriptor::for_plugin::<Described<1>>(),
        PluginDescriptor::for_plugin::<Described<2>>(),
        PluginDescriptor::for_plugin::<Described<3>>(),
    ]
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
    // SAFETY: neither pointer is null, `id` is a C string, and the host outlives the plugin.
    let made = contain(|| unsafe {
        match DESCRIPTORS.iter().position(|one| one.clap_id() == CStr::from_ptr(id)) {
            Some(0) => plugin::create::<0>(Host(&*host)),
            Some(1) => plugin::create::<1>(Host(&*host)),
            Some(2) => plugin::create::<2>(Host(&*host)),
            Some(3) => plugin::create::<3>(Host(&*host)),
            _ => ptr::null(),
        }
    });
    made.unwrap_or(ptr::null())
}
