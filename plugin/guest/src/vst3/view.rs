//! Opens, resizes and closes a plugin's view, which is its editor.

use std::ffi::c_void;

use vst3::Steinberg::Vst::{IEditControllerTrait, ViewType};
use vst3::Steinberg::*;
use vst3::{ComPtr, ComWrapper};

use super::host::{Frame, lock, pointer, rectangle, size_of};
use super::instance::Instance;
use crate::backend::{Size, View};
use crate::error::Error;

const PLATFORM: FIDString = if cfg!(windows) {
    kPlatformTypeHWND
} else if cfg!(target_os = "macos") {
    kPlatformTypeNSView
} else {
    kPlatformTypeX11EmbedWindowID
};

/// The size to start with, for a view that does not report its size until it is attached.
const FIRST_SIZE: Size = (640, 480);

/// An open view, which is closed when this is dropped. `frame` is dropped after `view`, because a
/// view may call its frame until the view is released.
pub struct PlugView {
    view: ComPtr<IPlugView>,
    frame: ComWrapper<Frame>,
    /// The size that the window was last told to have.
    size: Size,
    is_attached: bool,
}

impl PlugView {
    pub fn new(instance: &Instance, scale: f64) -> Result<(Self, View), Error> {
        let controller = instance.controller.as_ref();
        // SAFETY: the controller gives the caller a reference to a new view, or else null.
        let view = controller
            .and_then(|controller| unsafe {
                ComPtr::from_raw(controller.createView(ViewType::kEditor))
            })
            .ok_or_else(|| instance.failure("has no window"))?;
        // SAFETY: the view is alive, and `PLATFORM` is a constant string.
        if unsafe { view.isPlatformTypeSupported(PLATFORM) } != kResultTrue {
            return Err(instance.failure("has no window for this system"));
        }
        let frame = Frame::new(instance.context.run_loop.clone());
        // SAFETY: the view is alive, and the frame outlives it.
        let is_resizable = unsafe {
            view.setFrame(pointer(&frame));
            // Tell the view the screen's scale, except on macOS. There, sizes are in points and the
            // system does the scaling.
            if !cfg!(target_os = "macos")
                && let Some(support) = view.cast::<IPlugViewContentScaleSupport>()
            {
                support.setContentScaleFactor(scale as f32);
            }
            view.canResize() == kResultTrue
        };
        let mut this = Self { view, frame, size: FIRST_SIZE, is_attached: false };
        this.size = this.take_request().or_else(|| this.own_size()).unwrap_or(FIRST_SIZE);
        let size = this.size;
        Ok((this, View { size, is_resizable }))
    }

    fn own_size(&self) -> Option<Size> {
        let mut own = rectangle(self.size);
        // SAFETY: the rectangle outlives the call.
        (unsafe { self.view.getSize(&mut own) } == kResultOk).then(|| size_of(&own))?
    }

    pub fn attach(&mut self, instance: &Instance, parent: *mut c_void) -> Result<(), Error> {
        // SAFETY: the caller keeps the parent alive until this view has been dropped.
        if unsafe { self.view.attached(parent, PLATFORM) } != kResultOk {
            return Err(instance.failure("could not open its window"));
        }
        self.is_attached = true;
        if let Some(size) = self.own_size().filter(|size| *size != self.size) {
            lock(&self.frame.request).get_or_insert(size);
        }
        Ok(())
    }

    pub fn resize(&mut self, size: Size) -> Size {
        // SAFETY: the view is alive, and each rectangle outlives its call.
        unsafe {
            if size == self.size || self.view.canResize() != kResultTrue {
                return self.size;
            }
            let mut wanted = rectangle(size);
            self.view.checkSizeConstraint(&mut wanted);
            if let Some(allowed) = size_of(&wanted).filter(|allowed| *allowed != self.size) {
                let has_agreed = self.view.onSize(&mut rectangle(allowed)) == kResultOk;
                self.size = if has_agreed { allowed } else { self.own_size().unwrap_or(self.size) };
            }
        }
        self.size
    }

    pub fn take_request(&mut self) -> Option<Size> {
        self.size = lock(&self.frame.request).take()?;
        Some(self.size)
    }
}

impl Drop for PlugView {
    fn drop(&mut self) {
        // SAFETY: each call undoes an earlier one, in the opposite order.
        unsafe {
            if self.is_attached {
                self.view.removed();
            }
            self.view.setFrame(std::ptr::null_mut());
        }
    }
}
