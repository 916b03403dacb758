//! The `IPlugFrame`, through which a plugin's view asks to resize the window around it.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};

use vst3::Steinberg::*;
use vst3::{Class, ComRef, ComWrapper};

use super::pointers::lock;
use super::run_loop::{RunLoop, offer_run_loop};
use crate::backend::Size;

/// The largest width or height of a window, chosen to be one that every system allows.
const MAX_SIDE: i64 = 16_384;

pub struct Frame {
    run_loop: Arc<RunLoop>,
    /// The size that the view has asked for, or that it changed to when it was attached. The size
    /// waits here until the window is resized.
    pub request: Mutex<Option<Size>>,
    is_resizing: AtomicBool,
}

impl Frame {
    pub fn new(run_loop: Arc<RunLoop>) -> ComWrapper<Self> {
        ComWrapper::new(Self { run_loop, request: Mutex::default(), is_resizing: false.into() })
    }
}

/// A rectangle's size, if a window can have it.
pub fn size_of(rectangle: &ViewRect) -> Option<Size> {
    let side = |from: i32, to: i32| {
        let length = i64::from(to) - i64::from(from);
        (1..=MAX_SIDE).contains(&length).then_some(length as u32)
    };
    side(rectangle.left, rectangle.right).zip(side(rectangle.top, rectangle.bottom))
}

pub fn rectangle((width, height): Size) -> ViewRect {
    let side = |length: u32| i64::from(length).clamp(1, MAX_SIDE) as i32;
    ViewRect { left: 0, top: 0, right: side(width), bottom: side(height) }
}

impl Class for Frame {
    #[cfg(target_os = "linux")]
    type Interfaces = (IPlugFrame, Linux::IRunLoop);
    #[cfg(not(target_os = "linux"))]
    type Interfaces = (IPlugFrame,);
}

offer_run_loop!(Frame);

impl IPlugFrameTrait for Frame {
    unsafe fn resizeView(&self, view: *mut IPlugView, wanted: *mut ViewRect) -> tresult {
        // SAFETY: the guest passes its view and a rectangle, or else null.
        let (view, size) = unsafe { (ComRef::from_raw(view), wanted.as_ref().and_then(size_of)) };
        let (Some(view), Some(size)) = (view, size) else { return kInvalidArgument };
        *lock(&self.request) = Some(size);
        // VST3 requires the host to confirm the size by calling `onSize` from inside this call.
        // Some views ask for a resize again from `onSize`, so the flag prevents endless recursion.
        if !self.is_resizing.swap(true, Relaxed) {
            // SAFETY: the view is alive during its own call.
            unsafe { view.onSize(&mut rectangle(size)) };
            self.is_resizing.store(false, Relaxed);
        }
        kResultOk
    }
}
