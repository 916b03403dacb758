//! Passes the keys that the editor does not want on to the host, on Windows.
//!
//! The window takes the focus at the first click. baseview then hooks the thread's message queue
//! and blanks every key that is meant for the window, whether or not the editor used it, so the
//! space bar would stop working in the host. This adds a second hook, which Windows calls first
//! because it is newer. It posts a copy of each unwanted key to the host's window.
//!
//! Every `unsafe` here calls Win32, or reads a message from it, on the window's own thread.

use std::cell::{Cell, RefCell};
use std::ptr;
use std::time::{Duration, Instant};

use fermata_editor::KeysWanted;
use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use windows_sys::Win32::Foundation::{HWND, LPARAM, LRESULT, WPARAM};
use windows_sys::Win32::System::Threading::GetCurrentThreadId;
use windows_sys::Win32::UI::Input::KeyboardAndMouse::*;
use windows_sys::Win32::UI::WindowsAndMessaging::*;

/// The keys that the editor keeps from the host while a control has the focus or a dialog is open
/// ([`KeysWanted::Navigation`]).
const NAVIGATION: [VIRTUAL_KEY; 7] =
    [VK_TAB, VK_RETURN, VK_ESCAPE, VK_UP, VK_DOWN, VK_LEFT, VK_RIGHT];
/// If the same key message arrives twice within this time, the second is assumed to be the host
/// sending the forwarded key back. A key that is held down repeats more slowly than this.
const ECHO: Duration = Duration::from_millis(10);

/// A key message's number and its two parameters.
type KeyMessage = (u32, WPARAM, LPARAM);

thread_local! {
    /// This thread's editor windows, each with the keys that it wants.
    static WINDOWS: RefCell<Vec<(HWND, KeysWanted)>> = const { RefCell::new(Vec::new()) };
    /// The message hook that forwards keys to the host, or null if none is installed. One hook
    /// serves all of this thread's editor windows.
    static HOOK: Cell<HHOOK> = const { Cell::new(ptr::null_mut()) };
    /// The last key message that was due to be forwarded to the host, and when it arrived.
    static LAST_PASSED: Cell<Option<(KeyMessage, Instant)>> = const { Cell::new(None) };
}

/// While this value exists, the keys that one editor window does not want are forwarded to the
/// host.
pub struct Keyboard {
    /// The window's handle as a number, because a raw pointer is not `Send` and the editor must be.
    window: usize,
}

impl Keyboard {
    /// Starts forwarding the window's unwanted keys to the host. Call this on the window's thread,
    /// after baseview has made the window and installed its own message hook.
    pub fn new(window: &impl HasWindowHandle) -> Option<Self> {
        let RawWindowHandle::Win32(handle) = window.window_handle().ok()?.as_raw() else {
            return None;
        };
        if HOOK.get().is_null() {
            // SAFETY: `hook` has the signature that Windows expects, and is installed for this
            // thread only. Dropping the last `Keyboard` removes it.
            HOOK.set(unsafe {
                SetWindowsHookExW(WH_GETMESSAGE, Some(hook), ptr::null_mut(), GetCurrentThreadId())
            });
        }
        let window = handle.hwnd.get().cast_unsigned();
        WINDOWS.with_borrow_mut(|windows| windows.push((window as HWND, KeysWanted::None)));
        Some(Self { window })
    }

    pub fn set_wanted(&self, wanted: KeysWanted) {
        WINDOWS.with_borrow_mut(|windows| {
            let own = windows.iter_mut().filter(|(window, _)| window.addr() == self.window);
            own.for_each(|(_, keys)| *keys = wanted);
        });
    }
}

impl Drop for Keyboard {
    fn drop(&mut self) {
        let was_the_last = WINDOWS.with_borrow_mut(|windows| {
            windows.retain(|(window, _)| window.addr() != self.window);
            windows.is_empty()
        });
        if was_the_last {
            // SAFETY: the handle is the one that `SetWindowsHookExW` returned on this thread. The
            // hook must be removed before the host can unload this library.
            unsafe { UnhookWindowsHookEx(HOOK.replace(ptr::null_mut())) };
        }
    }
}

unsafe extern "system" fn hook(code: i32, removal: WPARAM, message: LPARAM) -> LRESULT {
    // SAFETY: when `code` is `HC_ACTION`, Windows passes a valid pointer to a `MSG` in `message`.
    // The Win32 calls get only values that Windows supplied.
    unsafe {
        if code == HC_ACTION as i32 && removal == PM_REMOVE as WPARAM {
            let message = *(message as *const MSG);
            if is_for_the_host(&message) && !is_an_echo(&message) {
                PostMessageW(
                    GetParent(message.hwnd),
                    message.message,
                    message.wParam,
                    message.lParam,
                );
            }
        }
        CallNextHookEx(ptr::null_mut(), code, removal, message)
    }
}

/// Whether this is a key for one of the editor's windows, and the editor does not want it.
fn is_for_the_host(message: &MSG) -> bool {
    let is_key = matches!(message.message, WM_KEYDOWN | WM_KEYUP | WM_SYSKEYDOWN | WM_SYSKEYUP);
    let is_unwanted = |&(window, wanted): &(HWND, KeysWanted)| {
        window == message.hwnd
            && match wanted {
                KeysWanted::None => true,
                KeysWanted::Navigation => !NAVIGATION.contains(&(message.wParam as VIRTUAL_KEY)),
                KeysWanted::All => false,
            }
    };
    is_key && WINDOWS.with_borrow(|windows| windows.iter().any(is_unwanted))
}

/// Records this key message, and returns whether the same one was forwarded a moment ago, which
/// means that the host has sent it back. Without this check, a host that forwards its keys to the
/// plugin would bounce a key back and forth with it for ever.
fn is_an_echo(message: &MSG) -> bool {
    let key = (message.message, message.wParam, message.lParam);
    let last = LAST_PASSED.replace(Some((key, Instant::now())));
    last.is_some_and(|(last_key, time)| last_key == key && time.elapsed() < ECHO)
}
