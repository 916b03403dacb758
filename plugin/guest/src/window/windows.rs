//! A top-level window on Windows. Its messages come through the loop of the thread that opened it.

use std::ffi::c_void;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::{io, ptr};

use windows_sys::Win32::Foundation::{HINSTANCE, HWND, LPARAM, LRESULT, RECT, WPARAM};
use windows_sys::Win32::Graphics::Gdi::{BLACK_BRUSH, GetStockObject};
use windows_sys::Win32::System::LibraryLoader::{
    GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS, GET_MODULE_HANDLE_EX_FLAG_UNCHANGED_REFCOUNT,
    GetModuleHandleExW,
};
use windows_sys::Win32::UI::HiDpi::{AdjustWindowRectExForDpi, GetDpiForWindow};
use windows_sys::Win32::UI::WindowsAndMessaging::*;

use crate::backend::Size;

const STYLE: WINDOW_STYLE = WS_CAPTION | WS_SYSMENU | WS_MINIMIZEBOX | WS_CLIPCHILDREN;
/// Keeps the window above the DAW. Making the DAW's window its owner would do that too, but Windows
/// destroys a window along with its owner, and the guest's view must be destroyed first.
const EXTENDED_STYLE: WINDOW_EX_STYLE = WS_EX_TOPMOST;
/// What a window's user data is set to when its close button is pressed.
const CLOSED: i32 = 1;
/// The most messages that one call of `pump_messages` delivers. Without a limit, a view that keeps
/// asking to be repainted would never let the call return.
const MAX_MESSAGES: usize = 256;

/// How many window classes have been registered. The count gives each class a unique name.
static CLASSES: AtomicUsize = AtomicUsize::new(0);

pub(super) fn pump_messages() {
    let mut message = MSG::default();
    for _ in 0..MAX_MESSAGES {
        // SAFETY: the message is filled in by the first call, and only read by the other two.
        unsafe {
            if PeekMessageW(&mut message, ptr::null_mut(), 0, 0, PM_REMOVE) == 0 {
                return;
            }
            TranslateMessage(&message);
            DispatchMessageW(&message);
        }
    }
}

fn wide(text: &str) -> Vec<u16> {
    text.encode_utf16().chain([0]).collect()
}

unsafe extern "system" fn receive(window: HWND, message: u32, w: WPARAM, l: LPARAM) -> LRESULT {
    // SAFETY: Windows calls this with a live window, and that message's own arguments.
    unsafe {
        if message == WM_CLOSE {
            // Only record the request. The default handler would destroy the window at once, with
            // the guest's view still in it.
            SetWindowLongW(window, GWL_USERDATA, CLOSED);
            return 0;
        }
        DefWindowProcW(window, message, w, l)
    }
}

/// A window class that is registered for one window, and unregistered when that window is
/// destroyed. Otherwise Windows would keep the class after this DLL is unloaded, with dangling
/// pointers into the DLL's code.
struct Class {
    name: Vec<u16>,
    module: HINSTANCE,
}

impl Class {
    fn register() -> io::Result<Self> {
        let flags =
            GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_UNCHANGED_REFCOUNT;
        let mut module = ptr::null_mut();
        // SAFETY: with these flags the pointer is not read as a name. It only identifies the module
        // that contains that address, which is this DLL or program.
        if unsafe { GetModuleHandleExW(flags, (&raw const CLASSES).cast(), &mut module) } == 0 {
            return Err(io::Error::last_os_error());
        }
        let name = wide(&format!("FermataGuest{}", CLASSES.fetch_add(1, Ordering::Relaxed)));
        // SAFETY: the name ends in a NUL, and the cursor and the brush are the system's own.
        let atom = unsafe {
            RegisterClassW(&WNDCLASSW {
                lpfnWndProc: Some(receive),
                hInstance: module,
                hCursor: LoadCursorW(ptr::null_mut(), IDC_ARROW),
                hbrBackground: GetStockObject(BLACK_BRUSH),
                lpszClassName: name.as_ptr(),
                ..WNDCLASSW::default()
            })
        };
        if atom == 0 { Err(io::Error::last_os_error()) } else { Ok(Self { name, module }) }
    }
}

impl Drop for Class {
    fn drop(&mut self) {
        // SAFETY: the name ends in a NUL.
        unsafe { UnregisterClassW(self.name.as_ptr(), self.module) };
    }
}

pub(super) struct Frame {
    window: HWND,
    /// The size of the client area. It keeps its last value while the window is minimised.
    size: Size,
    _class: Class,
}

impl Frame {
    /// Creates a window that is not shown yet.
    pub fn new(title: &str) -> Result<Self, String> {
        let refusal = |error: io::Error| format!("Windows refused ({error})");
        let (class, title) = (Class::register().map_err(refusal)?, wide(title));
        // SAFETY: both strings end in a NUL, and outlive the call.
        let window = unsafe {
            CreateWindowExW(
                EXTENDED_STYLE,
                class.name.as_ptr(),
                title.as_ptr(),
                STYLE,
                CW_USEDEFAULT,
                CW_USEDEFAULT,
                CW_USEDEFAULT,
                CW_USEDEFAULT,
                ptr::null_mut(),
                ptr::null_mut(),
                class.module,
                ptr::null(),
            )
        };
        if window.is_null() {
            return Err(refusal(io::Error::last_os_error()));
        }
        Ok(Self { window, size: (1, 1), _class: class })
    }

    /// The screen's scale factor, in pixels per point.
    pub fn scale(&self) -> f64 {
        f64::from(self.dpi()) / f64::from(USER_DEFAULT_SCREEN_DPI)
    }

    fn dpi(&self) -> u32 {
        // SAFETY: Windows checks the handle, and returns 0 for one that is no longer a window.
        unsafe { GetDpiForWindow(self.window) }.max(USER_DEFAULT_SCREEN_DPI)
    }

    pub fn handle(&self) -> *mut c_void {
        self.window
    }

    /// Sets the size of the window's client area, and whether the user may change that size.
    pub fn resize(&mut self, (width, height): Size, is_resizable: bool) {
        let border = if is_resizable { WS_THICKFRAME } else { 0 };
        let mut area = RECT { left: 0, top: 0, right: width as i32, bottom: height as i32 };
        let flags = SWP_NOMOVE | SWP_NOZORDER | SWP_NOACTIVATE | SWP_FRAMECHANGED;
        // SAFETY: the window is this thread's own, and the only pointer is to a local.
        unsafe {
            let style = GetWindowLongW(self.window, GWL_STYLE) as u32 & !WS_THICKFRAME | border;
            SetWindowLongW(self.window, GWL_STYLE, style as i32);
            AdjustWindowRectExForDpi(&mut area, STYLE | border, 0, EXTENDED_STYLE, self.dpi());
            let (width, height) = (area.right - area.left, area.bottom - area.top);
            SetWindowPos(self.window, ptr::null_mut(), 0, 0, width, height, flags);
        }
    }

    /// Shows the window in front of the others.
    pub fn show(&mut self) {
        // SAFETY: the window is this thread's own.
        unsafe {
            ShowWindow(self.window, SW_SHOWNORMAL);
            SetForegroundWindow(self.window);
        }
    }

    /// The size of the window's client area, or `None` if the user has closed the window.
    pub fn poll(&mut self) -> Option<Size> {
        let mut inside = RECT::default();
        // SAFETY: Windows checks the handle, and the only pointer is to a local.
        let (is_open, is_minimised) = unsafe {
            let exists = GetClientRect(self.window, &mut inside) != 0;
            let is_closed = GetWindowLongW(self.window, GWL_USERDATA) == CLOSED;
            (exists && !is_closed, IsIconic(self.window) != 0)
        };
        if !is_minimised {
            self.size = (inside.right.max(1) as u32, inside.bottom.max(1) as u32);
        }
        is_open.then_some(self.size)
    }
}

impl Drop for Frame {
    fn drop(&mut self) {
        // SAFETY: the window is this thread's own, since a `Frame` is not `Send`.
        unsafe { DestroyWindow(self.window) };
    }
}
