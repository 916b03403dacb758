//! Makes up for a fault in Debian's Wine 8.0, where OpenGL in a child window never shows.
//!
//! That Wine draws a child's OpenGL off the screen and then copies it to the X window named in the
//! child's device context, but it names none. So the tests' host names its own.

use std::ffi::{CStr, c_char};
use std::{mem, ptr};

use windows_sys::Win32::Foundation::{HWND, RECT};
use windows_sys::Win32::Graphics::Gdi::GetDC;
use windows_sys::Win32::Graphics::OpenGL::SwapBuffers;
use windows_sys::Win32::Storage::Xps::ExtEscape;
use windows_sys::Win32::System::LibraryLoader::{GetModuleHandleW, GetProcAddress};
use windows_sys::Win32::UI::WindowsAndMessaging::*;
use windows_sys::core::{s, w};

/// The number by which a device context reaches Wine's X11 driver.
const X11_DRIVER: i32 = 6789;

/// That driver's request 0.
#[repr(C)]
struct SetDrawable {
    request: i32,
    x_window: u64,
    includes_children: i32,
    rect: RECT,
}

/// Shows the latest frame of the plugin's window in `host`. Elsewhere it does nothing.
pub fn show_opengl_in(host: HWND) {
    // SAFETY: plain calls of Win32 and of a function of Wine's that returns a constant string.
    unsafe {
        let version = GetProcAddress(GetModuleHandleW(w!("ntdll")), s!("wine_get_version"));
        let version: Option<extern "C" fn() -> *const c_char> = mem::transmute(version);
        let child = GetWindow(host, GW_CHILD);
        if version.is_none_or(|get| CStr::from_ptr(get()) != c"8.0") || IsWindowVisible(child) == 0
        {
            return;
        }
        let x_window = GetPropW(host, w!("__wine_x11_whole_window")) as u64;
        let mut set =
            SetDrawable { request: 0, x_window, includes_children: 1, rect: mem::zeroed() };
        GetClientRect(child, &mut set.rect);
        // The plugin's window has a context of its own, which need not be released.
        let (context, size) = (GetDC(child), size_of::<SetDrawable>() as i32);
        ExtEscape(context, X11_DRIVER, size, ptr::from_ref(&set).cast(), 0, ptr::null_mut());
        SwapBuffers(context);
    }
}
