//! A clip is dragged out of the editor into a window that takes files by OLE, as a DAW's does.
//!
//! Every `unsafe` here is a plain call of Win32 or COM, with pointers that outlive it.

use std::ffi::c_void;
use std::sync::Mutex;
use std::time::Duration;
use std::{fs, ptr, thread};

use fermata_tests::clap::{Instance, Layout};
use windows_sys::Win32::Foundation::{E_NOINTERFACE, POINTL};
use windows_sys::Win32::System::Com::{DVASPECT_CONTENT, FORMATETC, TYMED_HGLOBAL};
use windows_sys::Win32::System::Ole::{CF_HDROP, DROPEFFECT_COPY, OleInitialize, RegisterDragDrop};
use windows_sys::Win32::UI::Input::KeyboardAndMouse::*;
use windows_sys::Win32::UI::Shell::DragQueryFileW;
use windows_sys::Win32::UI::WindowsAndMessaging::SetCursorPos;
use windows_sys::core::GUID;

use crate::support::desktop::{click, on_a_display};
use crate::support::editor::*;
use crate::support::patch;

/// A place in the host's window, outside the editor.
const OUTSIDE: (i16, i16) = (1200, 300);

static DROPPED: Mutex<Option<String>> = Mutex::new(None);

type This = *mut c_void;

/// The methods of `IDropTarget`, in their order.
#[repr(C)]
struct DropTarget {
    query_interface: extern "system" fn(This, &GUID, &mut This) -> i32,
    add_ref: extern "system" fn(This) -> u32,
    release: extern "system" fn(This) -> u32,
    drag_enter: extern "system" fn(This, This, u32, POINTL, &mut u32) -> i32,
    drag_over: extern "system" fn(This, u32, POINTL, &mut u32) -> i32,
    drag_leave: extern "system" fn(This) -> u32,
    drop: extern "system" fn(This, This, u32, POINTL, &mut u32) -> i32,
}

/// The start of the methods of `IDataObject`. The last argument is a `STGMEDIUM`.
#[repr(C)]
struct DataObject {
    of_unknown: [usize; 3],
    get_data: extern "system" fn(This, &FORMATETC, &mut [usize; 3]) -> i32,
}

static TARGET: &DropTarget = &DropTarget {
    query_interface,
    add_ref: nothing,
    release: nothing,
    drag_enter,
    drag_over,
    drag_leave: nothing,
    drop: take_file,
};

extern "system" fn query_interface(this: This, wanted: &GUID, found: &mut This) -> i32 {
    // These are the first parts of the IDs of `IUnknown` and `IDropTarget`.
    let is_known = [0, 0x122].contains(&wanted.data1);
    *found = if is_known { this } else { ptr::null_mut() };
    if is_known { 0 } else { E_NOINTERFACE }
}

extern "system" fn nothing(_: This) -> u32 {
    1
}

extern "system" fn drag_enter(this: This, _: This, keys: u32, at: POINTL, effect: &mut u32) -> i32 {
    drag_over(this, keys, at, effect)
}

extern "system" fn drag_over(_: This, _: u32, _: POINTL, effect: &mut u32) -> i32 {
    *effect = DROPEFFECT_COPY;
    0
}

extern "system" fn take_file(_: This, data: This, _: u32, _: POINTL, _: &mut u32) -> i32 {
    let (dw_aspect, tymed) = (DVASPECT_CONTENT, TYMED_HGLOBAL as u32);
    let files = FORMATETC {
        cfFormat: CF_HDROP,
        ptd: ptr::null_mut(),
        dwAspect: dw_aspect,
        lindex: -1,
        tymed,
    };
    let (mut medium, mut name) = ([0; 3], [0; 1024]);
    // SAFETY: as above.
    let length = unsafe {
        assert_eq!(((*data.cast::<&DataObject>()).get_data)(data, &files, &mut medium), 0);
        DragQueryFileW(medium[1] as _, 0, name.as_mut_ptr(), name.len() as u32)
    };
    *DROPPED.lock().unwrap() = Some(String::from_utf16_lossy(&name[..length as usize]));
    0
}

/// Drags from the handle to the host's window. The drag keeps the window's thread busy, so this must
/// run on another.
fn drag_out() {
    let below = (DRAG_MIDI.0, DRAG_MIDI.1 + 12);
    let approach = (0..8).map(|step| ((OUTSIDE.0 + step, OUTSIDE.1), 0));
    let start = [(DRAG_MIDI, 0), (DRAG_MIDI, MOUSEEVENTF_LEFTDOWN), (below, 0)];
    for ((x, y), button) in start.into_iter().chain(approach).chain([(OUTSIDE, MOUSEEVENTF_LEFTUP)])
    {
        // SAFETY: as above.
        unsafe {
            SetCursorPos(x.into(), y.into());
            mouse_event(MOUSEEVENTF_MOVE | button, 0, 0, 0, 0);
        }
        thread::sleep(Duration::from_millis(500));
    }
}

#[test]
fn a_melody_is_dragged_into_the_hosts_window_and_the_editor_goes_on_working() {
    on_a_display(|desktop| {
        let mut plugin = Instance::new(Layout::Stereo);
        plugin.apply(&patch("lane1.midi.send=note"));
        let mut hosted = Hosted::of(desktop, plugin);
        // SAFETY: as above.
        unsafe {
            OleInitialize(ptr::null());
            assert_eq!(RegisterDragDrop(hosted.parent(), (&raw const TARGET).cast_mut().cast()), 0);
        }
        hosted.open();
        click(BAR_2);
        hosted.until("the selection", |_| desktop.colour((BAR_2.0 - 80, BAR_2.1))[0] > 160);
        let hand = thread::spawn(drag_out);
        hosted.until("the drop", |_| hand.is_finished() && DROPPED.lock().unwrap().is_some());

        let file = DROPPED.lock().unwrap().take().unwrap();
        assert!(
            file.contains("lane 1 bar 2") && fs::read(&file).unwrap().starts_with(b"MThd"),
            "{file}"
        );
        fs::remove_file(file).unwrap();
        click(BYPASS);
        hosted.until("bypass to go on", |hosted| hosted.plugin.shown("bypass") == "on");
        hosted.close();
    });
}
