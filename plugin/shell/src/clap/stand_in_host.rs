//! The host that nice-plug is given in place of the real one.
//!
//! CLAP lets a host show a plugin's window without having a `clap.gui` extension of its own, and a
//! host's scanner may have no extensions at all. nice-plug aborts if it opens a window in such a
//! host. This stand-in always has that extension, and passes each call on if the real host can take
//! it.

use std::ffi::{CStr, c_char, c_void};
use std::ptr;

use clap_sys::ext::gui::{CLAP_EXT_GUI, clap_host_gui};
use clap_sys::ext::thread_check::{CLAP_EXT_THREAD_CHECK, clap_host_thread_check};
use clap_sys::host::clap_host;

use super::host::Host;

/// Creates the substitute host that nice-plug is given, which forwards calls to the `real` host. It
/// is boxed because nice-plug keeps a pointer to it.
pub fn for_host(real: Host) -> Box<clap_host> {
    Box::new(clap_host {
        host_data: ptr::from_ref(real.0).cast_mut().cast(),
        get_extension: Some(extension),
        request_restart: Some(request_restart),
        request_process: Some(request_process),
        request_callback: Some(request_callback),
        ..*real.0
    })
}

/// Returns the real host to which the substitute host `stand_in` forwards its calls.
///
/// # Safety
///
/// `stand_in` was made by [`for_host`].
unsafe fn real(stand_in: *const clap_host) -> Host {
    // SAFETY: `for_host` stored a pointer to the real host in `host_data`.
    Host(unsafe { &*(*stand_in).host_data.cast() })
}

/// Answers nice-plug's requests for the host's extensions. Only the two that nice-plug needs are
/// offered: the GUI extension always, and the thread check if the real host has it. Fermata's own
/// code gets the others from the real host.
unsafe extern "C" fn extension(stand_in: *const clap_host, id: *const c_char) -> *const c_void {
    static GUI: clap_host_gui = clap_host_gui {
        resize_hints_changed: Some(resize_hints_changed),
        request_resize: Some(request_resize),
        request_show: Some(request_show),
        request_hide: Some(request_hide),
        closed: Some(closed),
    };
    static THREAD_CHECK: clap_host_thread_check = clap_host_thread_check {
        is_main_thread: Some(is_main_thread),
        is_audio_thread: Some(is_audio_thread),
    };
    // SAFETY: nice-plug passes back the pointer that `for_host` made, and `id` is a C string.
    let (real, id) = unsafe { (real(stand_in), CStr::from_ptr(id)) };
    if id == CLAP_EXT_GUI {
        ptr::from_ref(&GUI).cast()
    } else if id == CLAP_EXT_THREAD_CHECK && thread_check(real).is_some() {
        ptr::from_ref(&THREAD_CHECK).cast()
    } else {
        ptr::null()
    }
}

fn core(real: Host) -> Option<&'static clap_host> {
    Some(real.0)
}

fn gui(real: Host) -> Option<&'static clap_host_gui> {
    // SAFETY: `clap_host_gui` is the type that CLAP defines for this ID.
    unsafe { real.extension(CLAP_EXT_GUI) }
}

fn thread_check(real: Host) -> Option<&'static clap_host_thread_check> {
    // SAFETY: `clap_host_thread_check` is the type that CLAP defines for this ID.
    unsafe { real.extension(CLAP_EXT_THREAD_CHECK) }
}

/// Defines functions that each call the function of the same name in one of the real host's tables.
/// If the real host lacks that function, they do nothing, and return `false` if a result is needed.
macro_rules! pass_on {
    ($($table:ident.$name:ident($($argument:ident: $type:ty),*) $(-> $result:ty)?;)*) => {$(
        unsafe extern "C" fn $name(stand_in: *const clap_host, $($argument: $type),*) $(-> $result)? {
            // SAFETY: nice-plug passes back the pointer that `for_host` made, and the real host's
            // function is called with the real host's pointer.
            unsafe {
                let real = real(stand_in);
                let function = $table(real).and_then(|table| table.$name);
                function.map(|function| function(real.0, $($argument),*)).unwrap_or_default()
            }
        }
    )*};
}

pass_on! {
    core.request_restart();
    core.request_process();
    core.request_callback();
    gui.resize_hints_changed();
    gui.request_resize(width: u32, height: u32) -> bool;
    gui.request_show() -> bool;
    gui.request_hide() -> bool;
    gui.closed(was_destroyed: bool);
    thread_check.is_main_thread() -> bool;
    thread_check.is_audio_thread() -> bool;
}
