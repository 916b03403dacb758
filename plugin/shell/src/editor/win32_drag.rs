//! Drags a file out of the window on Windows.
//!
//! Windows runs a message loop of its own until the file is dropped. That loop draws the editor's
//! frames, so it must not begin while a frame is being drawn. A timer therefore begins the drag from
//! the host's message loop.

use std::cell::Cell;
use std::num::NonZeroIsize;
use std::path::{Path, PathBuf};

use drag::{DragItem, Image, Options};
use raw_window_handle::{HasWindowHandle, RawWindowHandle, Win32WindowHandle, WindowHandle};
use windows_sys::Win32::Foundation::HWND;
use windows_sys::Win32::UI::WindowsAndMessaging::{
    KillTimer, PostMessageW, SetTimer, WM_LBUTTONUP,
};

use crate::panics;

/// The timer's ID, which must differ from those of baseview's timers on the same window.
const TIMER: usize = 0xFE_4A7A;

thread_local! {
    /// The file that the timer will drag.
    static WAITING: Cell<Option<PathBuf>> = const { Cell::new(None) };
}

/// A drag that is about to begin, or has begun. The timer belongs to the window, and ends with it.
pub struct Drag;

impl Drag {
    pub fn start(window: &impl HasWindowHandle, file: &Path) -> Option<Self> {
        let RawWindowHandle::Win32(handle) = window.window_handle().ok()?.as_raw() else {
            return None;
        };
        WAITING.set(Some(file.to_owned()));
        // SAFETY: the window belongs to this thread, and `begin` has the signature of a timer's
        // callback.
        let timer = unsafe { SetTimer(handle.hwnd.get() as HWND, TIMER, 0, Some(begin)) };
        (timer != 0).then_some(Self)
    }
}

unsafe extern "system" fn begin(window: HWND, _: u32, _: usize, _: u32) {
    // SAFETY: Windows passes the window that owns the timer.
    unsafe { KillTimer(window, TIMER) };
    let (Some(file), Some(number)) = (WAITING.take(), NonZeroIsize::new(window as isize)) else {
        return;
    };
    // SAFETY: the window exists now, and `start_drag` only looks at what kind of handle this is.
    let handle = unsafe { WindowHandle::borrow_raw(Win32WindowHandle::new(number).into()) };
    let (item, no_image) = (DragItem::Files(vec![file]), Image::Raw(Vec::new()));
    _ = panics::contain(|| {
        drag::start_drag(&handle, item, no_image, |_, _| {}, Options::default())
    });
    // The drag has used up the release of the button, which the editor must see too.
    // SAFETY: posting to a window that has since been closed merely fails.
    unsafe { PostMessageW(window, WM_LBUTTONUP, 0, 0) };
}
