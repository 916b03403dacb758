//! A plugin's editor, as the host holds it.

use std::ffi::c_void;

use vst3::Steinberg::Vst::{IEditControllerTrait, ViewType};
use vst3::Steinberg::*;
use vst3::{ComPtr, ComWrapper};

use super::handler::Handler;
use super::{Instance, RunLoop};

const PLATFORM: FIDString =
    if cfg!(windows) { kPlatformTypeHWND } else { kPlatformTypeX11EmbedWindowID };

/// An editor. Dropping it closes it, and fails if it leaves anything behind in the host.
pub struct View {
    view: Option<ComPtr<IPlugView>>,
    frame: ComWrapper<RunLoop>,
    handler: ComWrapper<Handler>,
    is_attached: bool,
}

// Each call below is one of VST3's, made when VST3 allows it, with pointers that outlive it.
impl View {
    /// Creates a plugin's editor and gives it a frame, but no window yet.
    pub fn new(plugin: &Instance) -> Self {
        let frame = ComWrapper::new(RunLoop::new(plugin.handler.faults.clone()));
        // SAFETY: as above.
        let view = unsafe {
            let view = ComPtr::from_raw(plugin.controller.createView(ViewType::kEditor)).unwrap();
            assert_eq!(view.isPlatformTypeSupported(PLATFORM), kResultOk);
            assert_eq!(view.setFrame(frame.as_com_ref().unwrap().as_ptr()), kResultOk);
            view
        };
        Self { view: Some(view), frame, handler: plugin.handler.clone(), is_attached: false }
    }

    /// Its run loop, which the UI thread must turn.
    pub fn run_loop(&self) -> &RunLoop {
        &self.frame
    }

    /// Puts it in a window of the host's, and says whether it agreed.
    #[must_use]
    pub fn attach(&mut self, parent: usize) -> bool {
        // SAFETY: as above.
        self.is_attached =
            unsafe { self.view().attached(parent as *mut c_void, PLATFORM) } == kResultOk;
        self.is_attached
    }

    /// Takes it out of its window.
    pub fn remove(&mut self) {
        if std::mem::take(&mut self.is_attached) {
            // SAFETY: as above.
            let removed = unsafe { self.view().removed() };
            self.handler.faults.require(removed == kResultOk, "the view would not be removed");
        }
    }

    /// Tells it the screen's scale, and says whether it agreed.
    #[must_use]
    pub fn set_scale(&self, scale: f32) -> bool {
        let support: ComPtr<IPlugViewContentScaleSupport> = self.view().cast().unwrap();
        // SAFETY: as above.
        unsafe { support.setContentScaleFactor(scale) == kResultOk }
    }

    /// The room that it wants, in pixels.
    pub fn size(&self) -> (i32, i32) {
        let mut rect = rect((0, 0));
        // SAFETY: as above.
        assert_eq!(unsafe { self.view().getSize(&mut rect) }, kResultOk);
        (rect.right - rect.left, rect.bottom - rect.top)
    }

    /// The size that it last asked its frame for.
    pub fn requested_size(&self) -> Option<(i32, i32)> {
        *self.frame.size.lock().unwrap()
    }

    /// Drags the border of its window, and returns the size that it allowed.
    pub fn resize(&self, size: (i32, i32)) -> (i32, i32) {
        let mut rect = rect(size);
        // SAFETY: as above.
        unsafe {
            assert_eq!(self.view().checkSizeConstraint(&mut rect), kResultOk);
            assert_eq!(self.view().onSize(&mut rect), kResultOk);
        }
        (rect.right, rect.bottom)
    }

    fn view(&self) -> &ComPtr<IPlugView> {
        self.view.as_ref().expect("it is there until the drop")
    }
}

impl Drop for View {
    fn drop(&mut self) {
        self.remove();
        self.view = None;
        let (faults, gestures) = (&self.handler.faults, self.handler.account().gestures.len());
        faults.require(self.frame.is_empty(), "a handler was left in the run loop");
        faults.require(gestures == 0, "a gesture was left open");
        faults.raise();
    }
}

fn rect((right, bottom): (i32, i32)) -> ViewRect {
    ViewRect { left: 0, top: 0, right, bottom }
}
