//! Keeps this library's code in memory after the host has unloaded it.
//!
//! Talking to the desktop over D-Bus, for a screen reader or a file manager, starts a thread that never
//! ends. If the library were unloaded, that thread would crash the host the next time that it woke.

use std::ffi::c_void;
use std::mem::MaybeUninit;
use std::sync::LazyLock;

/// Returns whether this code will now stay loaded for as long as the process runs.
pub fn keep_loaded() -> bool {
    static IS_KEPT: LazyLock<bool> = LazyLock::new(|| {
        let Some(own) = file_at(keep_loaded as *const c_void) else { return false };
        // SAFETY: `getauxval` has no preconditions.
        let program = file_at(unsafe { libc::getauxval(libc::AT_PHDR) } as *const c_void);
        // In the standalone this code is part of the program, which is never unloaded.
        if program.is_some_and(|program| program.dli_fbase == own.dli_fbase) {
            return true;
        }
        let flags = libc::RTLD_LAZY | libc::RTLD_NOLOAD | libc::RTLD_NODELETE;
        // SAFETY: the name is the loader's own, and with `RTLD_NOLOAD` no new code is loaded.
        !unsafe { libc::dlopen(own.dli_fname, flags) }.is_null()
    });
    *IS_KEPT
}

/// The loaded program or library that contains `address`.
fn file_at(address: *const c_void) -> Option<libc::Dl_info> {
    let mut file = MaybeUninit::uninit();
    // SAFETY: `dladdr` does not read from the address, and fills in `file` unless it returns 0.
    unsafe { (libc::dladdr(address, file.as_mut_ptr()) != 0).then(|| file.assume_init()) }
}
