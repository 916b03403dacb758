//! Wraps the editor for a host, so that a failure of its window cannot crash the host.
//!
//! On X11 the window has its own thread. If that thread panics outside our code, in the graphics
//! driver's bindings for instance, closing the window raises the panic again on the host's thread.

use std::error::Error;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use egui::{Vec2, vec2};
use fermata_editor::MIN_SIZE;
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{NativeSize, Size};
use nice_plug::editor::{
    self, EditorHandle, HostCallbacks, HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor,
};
use nice_plug_egui::{EguiEditorHandle, baseview};

use super::Editor;
use super::geometry::{Geometry, MAX_SIZE};
use crate::panics;

pub struct Contained {
    pub editor: Editor,
}

impl Clone for Contained {
    fn clone(&self) -> Self {
        Self { editor: Editor { shared: Arc::clone(&self.editor.shared) } }
    }
}

impl Contained {
    pub fn is_open(&self) -> bool {
        self.editor.shared.feed.is_open.load(Ordering::Relaxed)
    }

    /// Records the display's scale factor as the host reports it, for working out the editor's size
    /// before a window exists. An open window replaces it with the scale factor that it finds.
    pub fn expect_scale(&self, scale: f64) {
        self.editor.shared.system_scale.store(scale, Ordering::Relaxed);
    }

    /// The allowed window size that is nearest to `size`.
    pub fn nearest_size(&self, size: NativeSize<u32>) -> NativeSize<u32> {
        let fitted = (self.points(size).clamp(MIN_SIZE, MAX_SIZE) * self.units_a_point()).round();
        NativeSize::new(fitted.x as u32, fitted.y as u32)
    }

    /// Saves `size` as the size that the window will have when it next opens.
    pub fn set_size(&self, size: NativeSize<u32>) {
        let parameters = &self.editor.shared.parameters;
        Geometry { size: self.points(size), ..Geometry::load(parameters) }.save(parameters);
    }

    fn points(&self, size: NativeSize<u32>) -> Vec2 {
        vec2(size.width as f32, size.height as f32) / self.units_a_point()
    }

    /// The factor that converts a length in the editor's layout (in egui's points) into the host's
    /// units, including the zoom. Hosts count in pixels, except on macOS, where they count in the
    /// system's points.
    fn units_a_point(&self) -> f32 {
        let scale = self.editor.shared.system_scale.load(Ordering::Relaxed) as f32;
        Geometry::load(&self.editor.shared.parameters).zoom
            * if cfg!(target_os = "macos") { 1.0 } else { scale }
    }
}

impl editor::Editor for Contained {
    type Handle = ContainedHandle;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        scale: Option<f64>,
        context: GuiContext,
        host: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Self::Handle>, Box<dyn Error>> {
        let host = host
            .map(|host| HostMethods { callbacks: Box::new(ResizeOnly(host.callbacks)), ..host });
        let SpawnedEditor { handle, window } =
            panics::contain(|| self.editor.spawn(parent, wait_for_parent, scale, context, host))??;
        let handle = ContainedHandle { egui: handle, editor: self.clone() };
        Ok(SpawnedEditor {
            handle,
            window: ContainedWindow { inner: Some(window), owner: self.clone() },
        })
    }

    fn size(&self) -> NativeSize<u32> {
        self.editor.size()
    }

    fn resize_hint(&self) -> ResizeHint {
        self.editor.resize_hint()
    }
}

/// Wraps the window's callbacks to the host. It passes on requests to resize, but not the news that
/// the window was destroyed. A CLAP host may respond to that news by destroying the window from
/// inside the call, which crashes nice-plug.
struct ResizeOnly(Box<dyn HostCallbacks>);

impl HostCallbacks for ResizeOnly {
    fn request_resize(&mut self, size: Size, scale: f64) -> Result<(), Box<dyn Error>> {
        self.0.request_resize(size, scale)
    }

    fn destroyed(&mut self) {}
}

/// A window that can be closed safely, even if its thread has panicked.
pub struct ContainedWindow {
    /// The wrapped window. It is `None` only while the window is being closed.
    inner: Option<baseview::Window>,
    #[cfg_attr(not(target_os = "linux"), expect(dead_code, reason = "only X11 has a thread"))]
    owner: Contained,
}

impl ContainedWindow {
    fn get(&self) -> &baseview::Window {
        self.inner.as_ref().expect("it is there until the drop")
    }
}

impl Drop for ContainedWindow {
    fn drop(&mut self) {
        // `hide` waits for an answer from the window's event loop, which proves that the loop has
        // started. A loop that had not started would miss the request to stop.
        #[cfg(target_os = "linux")]
        drop(self.inner.as_ref().map(baseview::Window::hide));
        _ = panics::contain(|| drop(self.inner.take()));
        #[cfg(target_os = "linux")]
        self.owner.editor.shared.window_thread.wait_for_its_end();
    }
}

pub struct ContainedHandle {
    egui: EguiEditorHandle,
    editor: Contained,
}

impl EditorHandle for ContainedHandle {
    type Window = ContainedWindow;
    type Error = baseview::Error;

    fn run_until_closed(mut window: ContainedWindow) -> Result<(), Self::Error> {
        window.inner.take().map_or(Ok(()), EguiEditorHandle::run_until_closed)
    }

    fn set_parent(
        &self,
        parent: ParentWindowHandle,
        window: &ContainedWindow,
    ) -> Result<(), Self::Error> {
        self.egui.set_parent(parent, window.get())
    }

    fn show(&self, window: &ContainedWindow) -> Result<(), Self::Error> {
        self.egui.show(window.get())
    }

    fn hide(&self, window: &ContainedWindow) -> Result<(), Self::Error> {
        self.egui.hide(window.get())
    }

    fn set_size(&self, size: NativeSize<u32>, window: &ContainedWindow) -> Result<(), Self::Error> {
        self.egui.set_size(size, window.get())
    }

    fn adjust_size(&self, size: NativeSize<u32>, _: &ContainedWindow) -> Option<NativeSize<u32>> {
        Some(self.editor.nearest_size(size))
    }

    fn set_fallback_scale_factor(
        &self,
        scale: f64,
        window: &ContainedWindow,
    ) -> Result<(), Self::Error> {
        self.egui.set_fallback_scale_factor(scale, window.get())
    }

    fn host_main_thread_callback(&self, window: &ContainedWindow) {
        self.egui.host_main_thread_callback(window.get());
    }

    // These callbacks do nothing, because the code that stores a parameter's value already requests
    // a repaint.
    fn param_value_changed(&self, _: &str, _: f32) {}

    fn param_modulation_changed(&self, _: &str, _: f32) {}
}
