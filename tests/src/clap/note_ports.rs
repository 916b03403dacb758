//! The host's side of the note ports extension.
//!
//! clack-extensions 0.2.0 has one, but it hands the plugin a pointer to a pointer to its table of
//! functions, so the plugin's first call crashes.

use std::ffi::CStr;

use clack_extensions::note_ports::NoteDialects;
use clack_host::extensions::prelude::*;
use clap_sys::ext::note_ports::{CLAP_EXT_NOTE_PORTS, clap_host_note_ports};

/// What the host's main thread implements.
pub trait TakesDialects {
    fn dialects(&self) -> NoteDialects;
}

#[derive(Clone, Copy)]
pub struct NotePorts;

// SAFETY: the table below is the one that goes with this ID.
unsafe impl Extension for NotePorts {
    const IDENTIFIERS: &[&CStr] = &[CLAP_EXT_NOTE_PORTS];
    type ExtensionSide = HostExtensionSide;

    unsafe fn from_raw(_: RawExtension<HostExtensionSide>) -> Self {
        Self
    }
}

// SAFETY: the same.
unsafe impl<H: for<'a> HostHandlers<MainThread<'a>: TakesDialects>> ExtensionImplementation<H>
    for NotePorts
{
    const IMPLEMENTATION: RawExtensionImplementation =
        RawExtensionImplementation::new(&clap_host_note_ports {
            supported_dialects: Some(dialects::<H>),
            rescan: None,
        });
}

unsafe extern "C" fn dialects<H: for<'a> HostHandlers<MainThread<'a>: TakesDialects>>(
    host: *const clap_host,
) -> u32 {
    // SAFETY: the plugin passes back the host that it was given, on the main thread.
    let dialects =
        unsafe { HostWrapper::<H>::handle_main_thread(host, |main| Ok(main.dialects())) };
    dialects.map_or(0, |dialects| dialects.bits())
}
