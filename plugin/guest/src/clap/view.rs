//! A CLAP's view, which is its editor. Each error here is the rest of a sentence that begins with
//! the plugin's name.

use std::ffi::c_void;
use std::sync::atomic::Ordering;

use clack_extensions::gui::{GuiApiType, GuiConfiguration, GuiSize, PluginGui, Window};
use clack_host::prelude::*;

use super::callbacks::Requests;
use crate::backend::{Size, View, ViewRequest};

const API: GuiApiType = if cfg!(windows) {
    GuiApiType::WIN32
} else if cfg!(target_os = "macos") {
    GuiApiType::COCOA
} else {
    GuiApiType::X11
};

/// The size to start with if a view gives none. Some views know their size only once they are in a
/// window.
const FIRST_SIZE: Size = (640, 480);

/// A view that has been created, and must be destroyed before its plugin is.
#[derive(Clone, Copy)]
pub(super) struct ClapView(PluginGui);

impl ClapView {
    pub fn create(
        plugin: &PluginMainThreadHandle,
        requests: &Requests,
        scale: f64,
    ) -> Result<(Self, View), &'static str> {
        let gui = plugin.get_extension::<PluginGui>().ok_or("has no window")?;
        let embedded = GuiConfiguration { api_type: API, is_floating: false };
        if !gui.is_api_supported(plugin, embedded) {
            return Err("has no window that Fermata can show on this system");
        }
        // Discard any requests that are left over from the previous view.
        requests.close_view.take();
        requests.view_size.store(0, Ordering::Relaxed);

        gui.create(plugin, embedded).map_err(|_| "could not create its window")?;
        if !API.uses_logical_size() {
            // A refusal is harmless: it means that the plugin gets the scale from the system
            // itself.
            _ = gui.set_scale(plugin, scale);
        }
        let view = Self(gui);
        let is_resizable = gui.can_resize(plugin);
        Ok((view, View { size: view.size(plugin).unwrap_or(FIRST_SIZE), is_resizable }))
    }

    #[allow(unsafe_code)]
    pub fn attach(
        self,
        plugin: &PluginMainThreadHandle,
        requests: &Requests,
        parent: *mut c_void,
    ) -> Result<(), &'static str> {
        let parent = match API == GuiApiType::X11 {
            true => Window::from_x11_handle(parent.addr() as _),
            false => Window::from_generic_ptr(API, parent),
        };
        // SAFETY: `Backend::attach_view` is given a window that outlives the view.
        unsafe { self.0.set_parent(plugin, parent) }.map_err(|_| "could not open its window")?;
        // The result is ignored, because many plugins show themselves as soon as they have a parent
        // and then report a failure here.
        _ = self.0.show(plugin);
        if let Some(size) = self.0.get_size(plugin) {
            // Have the window resized to the view, unless the plugin has already asked for a size.
            let (size, relaxed) = (size.pack_to_u64(), Ordering::Relaxed);
            _ = requests.view_size.compare_exchange(0, size, relaxed, relaxed);
        }
        Ok(())
    }

    pub fn resize(self, plugin: &PluginMainThreadHandle, (width, height): Size) -> Size {
        let dragged = GuiSize { width, height };
        if self.0.can_resize(plugin) {
            let adjusted = self.0.adjust_size(plugin, dragged).filter(|size| size.area() > 0);
            let size = adjusted.unwrap_or(dragged);
            if self.0.set_size(plugin, size).is_ok() {
                return (size.width, size.height);
            }
        }
        self.size(plugin).unwrap_or((width, height))
    }

    pub fn take_request(self, requests: &Requests) -> Option<ViewRequest> {
        if requests.close_view.take() {
            return Some(ViewRequest::Close);
        }
        let size = GuiSize::unpack_from_u64(requests.view_size.swap(0, Ordering::Relaxed));
        (size.area() > 0).then_some(ViewRequest::Resize((size.width, size.height)))
    }

    pub fn destroy(self, plugin: &PluginMainThreadHandle) {
        _ = self.0.hide(plugin);
        self.0.destroy(plugin);
    }

    fn size(self, plugin: &PluginMainThreadHandle) -> Option<Size> {
        self.0.get_size(plugin).map(|size| (size.width, size.height))
    }
}
