//! Drags a file out of the window on Windows.
//!
//! Windows runs a message loop of its own until the file is dropped. That loop draws the editor's
//! frames, so it must not begin while a frame is being drawn. A timer therefore begins the drag from
//! the host's message loop.
//!
//! The `drag` crate, which does this job on macOS, needs a part of the Windows shell that Wine
//! lacks, so this file calls Windows itself.

use std::cell::Cell;
use std::ffi::c_void;
use std::os::windows::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::ptr;

use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use windows_sys::Win32::Foundation::{
    DRAGDROP_S_CANCEL, DRAGDROP_S_DROP, DRAGDROP_S_USEDEFAULTCURSORS, E_NOINTERFACE, HWND, S_OK,
};
use windows_sys::Win32::System::Ole::{
    DROPEFFECT_COPY, DoDragDrop, OleInitialize, OleUninitialize,
};
use windows_sys::Win32::UI::Shell::{BHID_DataObject, SHCreateItemFromParsingName};
use windows_sys::Win32::UI::WindowsAndMessaging::{
    KillTimer, PostMessageW, SetTimer, WM_LBUTTONUP,
};
use windows_sys::core::{BOOL, GUID, HRESULT};

/// The timer's ID, which must differ from those of baseview's timers on the same window.
const TIMER: usize = 0xFE_4A7A;
/// The bit of a key state that is set while the left mouse button is down.
const LEFT_BUTTON: u32 = 1;

// The IDs of the COM interfaces that are used.
const I_UNKNOWN: GUID = GUID::from_u128(0x00000000_0000_0000_c000_000000000046);
const I_DATA_OBJECT: GUID = GUID::from_u128(0x0000010e_0000_0000_c000_000000000046);
const I_DROP_SOURCE: GUID = GUID::from_u128(0x00000121_0000_0000_c000_000000000046);
const I_SHELL_ITEM: GUID = GUID::from_u128(0x43826d1e_e718_42ee_bc55_a1e261c37bfe);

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
        // The shell takes only backslashes, which `absolute` puts in.
        WAITING.set(Some(std::path::absolute(file).ok()?));
        // SAFETY: the window belongs to this thread, and `begin` has the signature of a timer's
        // callback.
        let timer = unsafe { SetTimer(handle.hwnd.get() as HWND, TIMER, 0, Some(begin)) };
        (timer != 0).then_some(Self)
    }
}

unsafe extern "system" fn begin(window: HWND, _: u32, _: usize, _: u32) {
    // SAFETY: Windows passes the window that owns the timer. If that window is closed during the
    // drag, posting to it merely fails.
    unsafe {
        KillTimer(window, TIMER);
        if let Some(file) = WAITING.take()
            && OleInitialize(ptr::null()) >= S_OK
        {
            drag(&file);
            OleUninitialize();
        }
        // The drag has used up the release of the button, which the editor must see too.
        PostMessageW(window, WM_LBUTTONUP, 0, 0);
    }
}

/// Drags a file as Explorer would, and returns when the drag has ended.
fn drag(file: &Path) {
    let name = Vec::from_iter(file.as_os_str().encode_wide().chain([0]));
    let (mut item, mut data, mut effect) = (ptr::null_mut(), ptr::null_mut(), 0);
    let source = (&raw const DROP_SOURCE).cast_mut().cast();
    // SAFETY: a COM object begins with a pointer to its methods. Each object is used only if the call
    // that makes it has succeeded, and is released once.
    unsafe {
        if SHCreateItemFromParsingName(name.as_ptr(), ptr::null_mut(), &I_SHELL_ITEM, &mut item)
            < S_OK
        {
            return;
        }
        let methods = *item.cast::<&ShellItem>();
        if (methods.bind_to_handler)(
            item,
            ptr::null_mut(),
            &BHID_DataObject,
            &I_DATA_OBJECT,
            &mut data,
        ) >= S_OK
        {
            DoDragDrop(data, source, DROPEFFECT_COPY, &mut effect);
            ((*data.cast::<&Unknown>()).release)(data);
        }
        (methods.unknown.release)(item);
    }
}

/// A pointer to a COM object.
type Object = *mut c_void;

/// The methods that every COM object begins with.
#[repr(C)]
struct Unknown {
    query_interface: extern "system" fn(Object, &GUID, &mut Object) -> HRESULT,
    add_ref: extern "system" fn(Object) -> u32,
    release: extern "system" fn(Object) -> u32,
}

/// The first methods of `IShellItem`.
#[repr(C)]
struct ShellItem {
    unknown: Unknown,
    bind_to_handler: extern "system" fn(Object, Object, &GUID, &GUID, &mut Object) -> HRESULT,
}

/// The methods of `IDropSource`, by which Windows asks whether a drag goes on.
#[repr(C)]
struct DropSource {
    unknown: Unknown,
    query_continue_drag: extern "system" fn(Object, BOOL, u32) -> HRESULT,
    give_feedback: extern "system" fn(Object, u32) -> HRESULT,
}

/// It has no state and is never freed, so it need not count its references.
static DROP_SOURCE: &DropSource = &DropSource {
    unknown: Unknown { query_interface, add_ref: one_reference, release: one_reference },
    query_continue_drag,
    give_feedback,
};

extern "system" fn query_interface(this: Object, wanted: &GUID, found: &mut Object) -> HRESULT {
    let parts = |id: &GUID| (id.data1, id.data2, id.data3, id.data4);
    let is_known = [I_UNKNOWN, I_DROP_SOURCE].iter().any(|id| parts(id) == parts(wanted));
    *found = if is_known { this } else { ptr::null_mut() };
    if is_known { S_OK } else { E_NOINTERFACE }
}

extern "system" fn one_reference(_: Object) -> u32 {
    1
}

extern "system" fn query_continue_drag(_: Object, escape: BOOL, keys: u32) -> HRESULT {
    match (escape != 0, keys & LEFT_BUTTON != 0) {
        (true, _) => DRAGDROP_S_CANCEL,
        (false, false) => DRAGDROP_S_DROP,
        (false, true) => S_OK,
    }
}

extern "system" fn give_feedback(_: Object, _: u32) -> HRESULT {
    DRAGDROP_S_USEDEFAULTCURSORS
}
