//! The editor in a host's window.
//!
//! All of this runs on the UI thread. The host may call back into the view during any call that the
//! view makes to it, so no `RefCell` stays borrowed across such a call.

use std::cell::{Cell, RefCell};
use std::error::Error;
use std::ffi::{CStr, c_void};
use std::ptr::{self, NonNull};
use std::rc::{Rc, Weak};
use std::sync::Arc;

use nice_plug::context::gui::{GuiContext, GuiContextInner};
use nice_plug::editor::dpi::{NativeSize, Size};
use nice_plug::editor::{
    Editor, EditorHandle, HostCallbacks, HostMainThreadCaller, HostMethods, ParentWindowHandle,
    SpawnedEditor,
};
use nice_plug::prelude::{ParamPtr, PluginApi, PluginState};
use vst3::Steinberg::Linux::{IRunLoop, IRunLoopTrait, ITimerHandler, ITimerHandlerTrait};
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComRef, ComWrapper};

use super::handler::Handler;
use super::results::{answer, verdict};
use crate::editor::{Contained, ContainedHandle};

/// On Linux, how often the host's UI thread collects parameter changes and other requests from the
/// window's thread. This is about once for each frame that the screen draws.
const TIMER_MS: u64 = 15;

const PLATFORM: FIDString = if cfg!(windows) {
    kPlatformTypeHWND
} else if cfg!(target_os = "macos") {
    kPlatformTypeNSView
} else {
    kPlatformTypeX11EmbedWindowID
};

pub struct View(Rc<State>);

struct State {
    editor: Contained,
    handler: Arc<Handler>,
    /// The host's pointer to this view. It is not reference-counted, and is null once the view is
    /// dropped.
    this: Cell<*mut IPlugView>,
    frame: RefCell<Option<ComPtr<IPlugFrame>>>,
    scale: Cell<Option<f64>>,
    window: RefCell<Option<Rc<SpawnedEditor<ContainedHandle>>>>,
    timer: Cell<Option<(ComPtr<IRunLoop>, ComPtr<ITimerHandler>)>>,
}

impl View {
    pub fn create(editor: Contained, handler: Arc<Handler>) -> Option<ComPtr<IPlugView>> {
        let (this, (frame, scale, window, timer)) = (ptr::null_mut(), Default::default());
        let state = State { editor, handler, this: Cell::new(this), frame, scale, window, timer };
        let view = ComWrapper::new(Self(Rc::new(state)));
        view.to_com_ptr().inspect(|this| view.0.this.set(this.as_ptr()))
    }

    fn open(&self, parent: NonNull<c_void>) -> Result<(), Box<dyn Error>> {
        let parent = if cfg!(windows) {
            ParentWindowHandle::Win32Hwnd(parent.addr().cast_signed())
        } else if cfg!(target_os = "macos") {
            ParentWindowHandle::AppKitNsView(parent)
        } else {
            ParentWindowHandle::XlibWindow(parent.addr().get() as _)
        };
        let host = HostMethods {
            callbacks: Box::new(Callbacks(Rc::downgrade(&self.0))),
            main_thread_caller: Box::new(Polled),
        };
        let (state, context) = (&self.0, GuiContext::new(Arc::new(Polled)));
        let expected = state.editor.size();
        let open =
            state.editor.spawn(Some(parent), false, state.scale.get(), context, Some(host))?;
        open.handle.show(&open.window)?;
        state.window.replace(Some(Rc::new(open)));
        self.renew_timer();
        // Opening the window reveals the screen's real scale, which overrides the scale that the
        // host gave. If that changed the editor's size, ask the host to resize.
        if state.editor.size() != expected {
            state.ask_for(state.editor.size());
        }
        Ok(())
    }

    /// Closes the window, and returns whether one was open.
    fn close(&self) -> bool {
        let had_window = self.0.window.take().is_some();
        self.renew_timer();
        if had_window {
            // Closing the window ended any gesture in progress, such as the drag of a knob, and the
            // host must be told.
            self.0.handler.report();
            self.0.handler.close_unheard_window();
        }
        had_window
    }

    /// Removes any earlier timer. Then, on Linux, registers a new timer in the host's run loop,
    /// provided that the window is open and the host has supplied its `IPlugFrame`.
    fn renew_timer(&self) {
        let state = &self.0;
        if let Some((run_loop, timer)) = state.timer.take() {
            // SAFETY: this timer was registered with this run loop, and we hold a reference to
            // both.
            unsafe { run_loop.unregisterTimer(timer.as_ptr()) };
        }
        let is_wanted = !cfg!(any(windows, target_os = "macos")) && state.window().is_some();
        let run_loop =
            state.frame().filter(|_| is_wanted).and_then(|frame| frame.cast::<IRunLoop>());
        let timer = ComWrapper::new(Callbacks(Rc::downgrade(state))).to_com_ptr();
        state.timer.set(run_loop.zip(timer).filter(|(run_loop, timer)| {
            // SAFETY: we keep the timer alive until it is unregistered.
            unsafe { run_loop.registerTimer(timer.as_ptr(), TIMER_MS) == kResultOk }
        }));
    }
}

/// Closes the window, because a host may release a view without calling `removed`.
impl Drop for View {
    fn drop(&mut self) {
        self.0.this.set(ptr::null_mut());
        self.close();
    }
}

impl State {
    fn window(&self) -> Option<Rc<SpawnedEditor<ContainedHandle>>> {
        self.window.borrow().clone()
    }

    fn frame(&self) -> Option<ComPtr<IPlugFrame>> {
        self.frame.borrow().clone()
    }

    /// Asks the host to resize the window, and returns whether the host agreed.
    fn ask_for(&self, size: NativeSize<u32>) -> bool {
        let frame = self.frame().filter(|_| !self.this.get().is_null());
        // SAFETY: the view is alive, since its pointer is not null.
        frame.is_some_and(|frame| unsafe {
            frame.resizeView(self.this.get(), &mut rect(size)) == kResultOk
        })
    }
}

fn rect(size: NativeSize<u32>) -> ViewRect {
    ViewRect { left: 0, top: 0, right: size.width as i32, bottom: size.height as i32 }
}

fn size_of(rect: &ViewRect) -> NativeSize<u32> {
    let length = |from: i32, to: i32| to.saturating_sub(from).clamp(1, i16::MAX.into()) as u32;
    NativeSize::new(length(rect.left, rect.right), length(rect.top, rect.bottom))
}

impl Class for View {
    type Interfaces = (IPlugView, IPlugViewContentScaleSupport);
}

impl IPlugViewTrait for View {
    unsafe fn isPlatformTypeSupported(&self, platform: FIDString) -> tresult {
        // SAFETY: `PLATFORM` is a C string, and so is the host's `platform` if it is not null.
        verdict(
            !platform.is_null() && unsafe { CStr::from_ptr(platform) == CStr::from_ptr(PLATFORM) },
        )
    }

    unsafe fn attached(&self, parent: *mut c_void, platform: FIDString) -> tresult {
        // SAFETY: the host passes a `platform` that is null or a C string.
        let is_supported = unsafe { self.isPlatformTypeSupported(platform) } == kResultOk;
        // Refuse to open a second window. The host may make several views of one instance, but they
        // all share one editor.
        let is_free = self.0.window().is_none() && !self.0.editor.is_open();
        let parent = NonNull::new(parent).filter(|_| is_supported && is_free);
        verdict(parent.is_some_and(|parent| self.open(parent).is_ok()))
    }

    unsafe fn removed(&self) -> tresult {
        verdict(self.close())
    }

    // The window gets wheel, key and focus events directly from the system, so these are declined.
    unsafe fn onWheel(&self, _: f32) -> tresult {
        kResultFalse
    }

    unsafe fn onKeyDown(&self, _: char16, _: i16, _: i16) -> tresult {
        kResultFalse
    }

    unsafe fn onKeyUp(&self, _: char16, _: i16, _: i16) -> tresult {
        kResultFalse
    }

    unsafe fn onFocus(&self, _: TBool) -> tresult {
        kResultFalse
    }

    unsafe fn getSize(&self, out: *mut ViewRect) -> tresult {
        // SAFETY: the host passes an `out` that is null or valid for writing.
        unsafe { answer(out, Some(rect(self.0.editor.size()))) }
    }

    unsafe fn onSize(&self, wanted: *mut ViewRect) -> tresult {
        // SAFETY: the host passes a `wanted` that is null or valid during this call.
        let Some(size) = unsafe { wanted.as_ref() }.map(size_of) else { return kInvalidArgument };
        match self.0.window() {
            Some(open) => verdict(open.handle.set_size(size, &open.window).is_ok()),
            // No window is open yet. Until the host has asked for the editor's size, the size that
            // it passes here may be arbitrary, so a size outside the editor's limits is refused.
            None if self.0.editor.nearest_size(size) != size => kResultFalse,
            None => {
                self.0.editor.set_size(size);
                kResultOk
            }
        }
    }

    unsafe fn setFrame(&self, frame: *mut IPlugFrame) -> tresult {
        // SAFETY: `frame` is null or a live object, and `to_com_ptr` takes a reference to keep it
        // alive.
        self.0.frame.replace(unsafe { ComRef::from_raw(frame) }.map(|frame| frame.to_com_ptr()));
        self.renew_timer();
        kResultOk
    }

    unsafe fn canResize(&self) -> tresult {
        kResultTrue
    }

    unsafe fn checkSizeConstraint(&self, wanted: *mut ViewRect) -> tresult {
        // SAFETY: the host passes a `wanted` that is null or valid during this call.
        let Some(wanted) = (unsafe { wanted.as_mut() }) else { return kInvalidArgument };
        let size = rect(self.0.editor.nearest_size(size_of(wanted)));
        wanted.right = wanted.left.saturating_add(size.right);
        wanted.bottom = wanted.top.saturating_add(size.bottom);
        kResultOk
    }
}

impl IPlugViewContentScaleSupportTrait for View {
    unsafe fn setContentScaleFactor(&self, scale: f32) -> tresult {
        // Refuse an implausible scale, and any scale on macOS, where hosts count in points and the
        // system does the scaling.
        if cfg!(target_os = "macos") || !(0.25..=8.0).contains(&scale) {
            return kResultFalse;
        }
        let (state, before) = (&self.0, self.0.editor.size());
        state.scale.set(Some(scale.into()));
        let Some(open) = state.window() else {
            state.editor.expect_scale(scale.into());
            return kResultOk;
        };
        let is_taken = open.handle.set_fallback_scale_factor(scale.into(), &open.window).is_ok();
        if state.editor.size() != before {
            state.ask_for(state.editor.size());
        }
        verdict(is_taken)
    }
}

/// Receives the window's requests to resize, and the ticks of the run loop's timer.
struct Callbacks(Weak<State>);

impl HostCallbacks for Callbacks {
    fn request_resize(&mut self, size: Size, scale: f64) -> Result<(), Box<dyn Error>> {
        let size = NativeSize::from_size(size, scale);
        let has_agreed = self.0.upgrade().is_some_and(|state| state.ask_for(size));
        if has_agreed { Ok(()) } else { Err("the host keeps its window's size".into()) }
    }

    // VST3 has no way to tell the host that the window was destroyed.
    fn destroyed(&mut self) {}
}

impl Class for Callbacks {
    type Interfaces = (ITimerHandler,);
}

impl ITimerHandlerTrait for Callbacks {
    unsafe fn onTimer(&self) {
        let Some(state) = self.0.upgrade() else { return };
        state.handler.report();
        if let Some(open) = state.window() {
            open.handle.host_main_thread_callback(&open.window);
        }
    }
}

/// Empty implementations of two traits that nice-plug-egui requires. The VST3 needs neither: its
/// timer polls the window without being asked, and its editor writes to the parameters directly.
struct Polled;

impl HostMainThreadCaller for Polled {
    fn call_main_thread(&mut self) {}
}

impl GuiContextInner for Polled {
    fn plugin_api(&self) -> PluginApi {
        PluginApi::Vst3
    }

    unsafe fn raw_begin_set_parameter(&self, _: ParamPtr) {}

    unsafe fn raw_set_parameter_normalized(&self, _: ParamPtr, _: f32) {}

    unsafe fn raw_end_set_parameter(&self, _: ParamPtr) {}

    fn get_state(&self) -> PluginState {
        unreachable!("the editor reads the parameters itself")
    }

    fn set_state(&self, _: PluginState) {}

    fn request_restart(&self) {}
}
