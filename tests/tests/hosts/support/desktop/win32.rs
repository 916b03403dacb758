//! The Windows desktop, with a host's windows at its top left.
//!
//! Every `unsafe` here is a plain call of Win32, with pointers that outlive it.

use std::cell::RefCell;
use std::path::Path;
use std::process::Command;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::{fs, iter, mem, ptr};

use clack_extensions::gui::{self, GuiApiType};
use windows_sys::Win32::Foundation::{HWND, RECT};
use windows_sys::Win32::Graphics::Gdi::*;
use windows_sys::Win32::System::LibraryLoader::{GetModuleHandleW, GetProcAddress};
use windows_sys::Win32::UI::HiDpi::*;
use windows_sys::Win32::UI::Input::KeyboardAndMouse::*;
use windows_sys::Win32::UI::WindowsAndMessaging::*;
use windows_sys::core::{s, w};

use super::{SCREEN, wine};

pub type Window = HWND;

pub const CLAP_API: GuiApiType = GuiApiType::WIN32;

/// There is one desktop, so the tests take turns.
pub(super) fn provide(_: &mut Command) -> MutexGuard<'static, ()> {
    static TURN: Mutex<()> = Mutex::new(());
    TURN.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn for_clap(window: Window) -> gui::Window<'static, 'static> {
    // SAFETY: the window outlasts the plugin's use of it.
    unsafe { gui::Window::from_win32_hwnd(window) }
}

thread_local! {
    /// The key messages that the host's loop has seen, which is where a DAW looks for its shortcuts.
    static KEYS: RefCell<Vec<(u32, VIRTUAL_KEY)>> = const { RefCell::new(Vec::new()) };
}

/// Each key message that has reached the host since the last call, with its key.
pub fn keys_seen_by_the_host() -> Vec<(u32, VIRTUAL_KEY)> {
    pump();
    KEYS.take()
}

/// Hands the waiting messages to this thread's windows, a plugin's among them.
pub fn pump() {
    // SAFETY: as above.
    unsafe {
        let mut message = mem::zeroed();
        // Not until there are none, since an editor that scrolls always has another.
        for _ in 0..50 {
            if PeekMessageW(&mut message, ptr::null_mut(), 0, 0, PM_REMOVE) == 0 {
                break;
            }
            if matches!(message.message, WM_KEYDOWN | WM_KEYUP) {
                KEYS.with_borrow_mut(|keys| keys.push((message.message, message.wParam as u16)));
            }
            TranslateMessage(&message);
            DispatchMessageW(&message);
        }
    }
}

pub fn click((x, y): (i16, i16)) {
    // SAFETY: as above.
    unsafe {
        SetCursorPos(x.into(), y.into());
        for action in [MOUSEEVENTF_MOVE, MOUSEEVENTF_LEFTDOWN, MOUSEEVENTF_LEFTUP] {
            mouse_event(action, 0, 0, 0, 0);
            pump();
        }
    }
}

/// Types a small letter, and then Enter.
pub fn enter(letter: char) {
    press(letter.to_ascii_uppercase() as VIRTUAL_KEY);
    press(VK_RETURN);
}

/// Types small letters and spaces.
pub fn type_words(words: &str) {
    words.chars().for_each(|letter| press(letter.to_ascii_uppercase() as VIRTUAL_KEY));
}

pub fn press_enter() {
    press(VK_RETURN);
}

/// Presses a key and lets it go.
pub fn press(key: VIRTUAL_KEY) {
    for action in [0, KEYEVENTF_KEYUP] {
        // SAFETY: as above.
        unsafe { keybd_event(key as u8, MapVirtualKeyW(key.into(), 0) as u8, action, 0) };
        pump();
    }
}

pub struct Desktop(());

impl Desktop {
    pub(super) fn new() -> Self {
        // SAFETY: as above.
        unsafe {
            // As a DAW does, so that its plugins are told the truth about the screen.
            // Without this function baseview misreads per-monitor awareness: see docs/hosts.md.
            let name = s!("GetDpiAwarenessContextForProcess");
            SetProcessDpiAwarenessContext(
                match GetProcAddress(GetModuleHandleW(w!("user32")), name) {
                    Some(_) => DPI_AWARENESS_CONTEXT_PER_MONITOR_AWARE,
                    None => DPI_AWARENESS_CONTEXT_SYSTEM_AWARE,
                },
            );
            RegisterClassW(&WNDCLASSW {
                lpfnWndProc: Some(DefWindowProcW),
                hbrBackground: GetStockObject(BLACK_BRUSH),
                lpszClassName: w!("Host"),
                ..mem::zeroed()
            });
        }
        Self(())
    }

    /// The system's pixels for each point.
    pub fn scale(&self) -> f32 {
        // SAFETY: as above.
        unsafe { GetDpiForSystem() as f32 / 96.0 }
    }

    /// A black window with no border, for a plugin to live in.
    pub fn host_window(&self) -> Window {
        let (style, none) = (WS_POPUP | WS_VISIBLE | WS_CLIPCHILDREN, ptr::null_mut());
        let (name, width, height) = (w!("Host"), SCREEN.0.into(), SCREEN.1.into());
        // SAFETY: as above.
        let window = unsafe {
            CreateWindowExW(0, name, name, style, 0, 0, width, height, none, none, none, none)
        };
        assert!(!window.is_null());
        self.raise(window);
        window
    }

    /// Brings a window to the front, and has it drawn.
    pub fn raise(&self, window: Window) {
        // SAFETY: as above.
        unsafe {
            SetForegroundWindow(window);
            SetWindowPos(window, HWND_TOP, 0, 0, 0, 0, SWP_NOMOVE | SWP_NOSIZE);
            let now = RDW_INVALIDATE | RDW_ERASE | RDW_ALLCHILDREN | RDW_UPDATENOW;
            RedrawWindow(window, ptr::null(), ptr::null_mut(), now);
        }
        pump();
    }

    pub fn destroy(&self, window: Window) {
        // SAFETY: as above.
        assert_ne!(unsafe { DestroyWindow(window) }, 0);
    }

    pub fn children(&self, window: Window) -> Vec<Window> {
        // SAFETY: as above.
        let related =
            |window, how| Some(unsafe { GetWindow(window, how) }).filter(|w| !w.is_null());
        iter::successors(related(window, GW_CHILD), |last| related(*last, GW_HWNDNEXT)).collect()
    }

    /// The top-level window that has exactly this title, whether it is showing or not.
    pub fn window_titled(&self, title: &str) -> Option<Window> {
        let title = Vec::from_iter(title.encode_utf16().chain([0]));
        // SAFETY: as above.
        Some(unsafe { FindWindowW(ptr::null(), title.as_ptr()) }).filter(|one| !one.is_null())
    }

    pub fn move_to(&self, window: Window, (x, y): (i16, i16)) {
        let flags = SWP_NOSIZE | SWP_NOZORDER | SWP_NOACTIVATE;
        // SAFETY: as above.
        unsafe { SetWindowPos(window, ptr::null_mut(), x.into(), y.into(), 0, 0, flags) };
    }

    /// Does what Windows does when the user presses a window's close button.
    pub fn press_close(&self, window: Window) {
        // SAFETY: as above.
        assert_ne!(unsafe { PostMessageW(window, WM_CLOSE, 0, 0) }, 0);
    }

    pub fn size(&self, window: Window) -> (u16, u16) {
        let mut rect = RECT::default();
        // SAFETY: as above.
        assert_ne!(unsafe { GetClientRect(window, &mut rect) }, 0);
        (rect.right as u16, rect.bottom as u16)
    }

    /// Red, green and blue at a point of the screen.
    pub fn colour(&self, (x, y): (i16, i16)) -> [u8; 3] {
        let [blue, green, red, _] = self.pixels(x.into(), y.into(), 1, 1)[0];
        [red, green, blue]
    }

    pub(super) fn save_picture(&self, path: &Path) {
        let (width, height) = (i32::from(SCREEN.0), i32::from(SCREEN.1));
        let pixels = self.pixels(0, 0, width, height).concat();
        // The file's size, where its pixels start, and then a header for 32 bits in one plane.
        let header = [54 + pixels.len() as i32, 0, 54, 40, width, height, 32 << 16 | 1];
        let header = header.map(i32::to_le_bytes).concat();
        fs::write(path, [b"BM", &header[..], &[0; 24], &pixels].concat()).unwrap();
    }

    /// Part of the screen, from its bottom row up.
    fn pixels(&self, x: i32, y: i32, width: i32, height: i32) -> Vec<[u8; 4]> {
        let mut pixels = vec![[0; 4]; (width * height) as usize];
        let mut format = BITMAPINFO::default();
        format.bmiHeader = BITMAPINFOHEADER {
            biSize: size_of::<BITMAPINFOHEADER>() as u32,
            biWidth: width,
            biHeight: height,
            biPlanes: 1,
            biBitCount: 32,
            ..format.bmiHeader
        };
        // SAFETY: as above, and there is room for the bitmap's pixels.
        unsafe {
            wine::show_opengl_in(FindWindowW(w!("Host"), ptr::null()));
            let screen = GetDC(ptr::null_mut());
            let (copy, bitmap) =
                (CreateCompatibleDC(screen), CreateCompatibleBitmap(screen, width, height));
            SelectObject(copy, bitmap);
            BitBlt(copy, 0, 0, width, height, screen, x, y, SRCCOPY);
            DeleteDC(copy);
            let into = pixels.as_mut_ptr().cast();
            GetDIBits(screen, bitmap, 0, height as u32, into, &mut format, DIB_RGB_COLORS);
            DeleteObject(bitmap);
            ReleaseDC(ptr::null_mut(), screen);
        }
        pixels
    }
}
