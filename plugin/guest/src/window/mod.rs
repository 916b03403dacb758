//! A separate top-level window for a guest's view, whether the guest is a CLAP or a VST3.
//!
//! Each operating system has a `Frame`, which is an empty top-level window with the same few
//! methods. A frame never calls the guest. Instead, each [`Window::pump`] polls the frame to learn
//! whether the user has resized or closed it.

#[cfg(target_os = "macos")]
#[allow(unsafe_code)]
mod macos;
#[cfg(windows)]
#[allow(unsafe_code)]
mod windows;
#[cfg(all(unix, not(target_os = "macos")))]
mod x11;

#[cfg(target_os = "macos")]
use macos as system;
#[cfg(windows)]
use windows as system;
#[cfg(all(unix, not(target_os = "macos")))]
use x11 as system;

use crate::backend::{Backend, Size, ViewRequest};
use crate::error::Error;

/// The largest width or height that a window is given. It must fit X11's 16-bit coordinates.
const MAX_SIDE: u32 = 16_384;

/// Delivers the system's waiting messages to this thread's windows, which include the guests'
/// windows that it has opened. A thread with no event loop of its own calls this as often as
/// [`Guest::idle`](crate::Guest::idle). On X11 it does nothing, because `idle` reads the events
/// there.
pub fn pump_messages() {
    system::pump_messages();
}

/// A window with a guest's view in it. End it with [`close`](Self::close) rather than by dropping
/// it, because the view must be destroyed before its parent window.
pub(crate) struct Window {
    frame: system::Frame,
    is_resizable: bool,
    view_size: Size,
    /// The frame's size at the last poll. The frame's size is compared with the view's only when
    /// this changes, so that a window manager that refuses the view's size is not asked again at
    /// every poll.
    frame_size: Size,
}

impl Window {
    pub fn open(backend: &mut dyn Backend, title: &str) -> Result<Self, Error> {
        let frame = system::Frame::new(title).map_err(|cause| {
            Error::new(format!("the window of {title} cannot be opened: {cause}"))
        })?;
        let view = backend.create_view(frame.scale())?;
        let size = possible(view.size);
        let mut window =
            Self { frame, is_resizable: view.is_resizable, view_size: size, frame_size: size };
        window.fit(size);
        window.frame.show();
        if let Err(error) = backend.attach_view(window.frame.handle()) {
            window.close(backend);
            return Err(error);
        }
        Ok(window)
    }

    /// Brings the window to the front.
    pub fn raise(&mut self) {
        self.frame.show();
    }

    /// Carries out the resizing that the user or the guest has asked for. Returns false if either
    /// of them wants the window closed.
    pub fn pump(&mut self, backend: &mut dyn Backend) -> bool {
        let Some(size) = self.frame.poll() else { return false };
        let has_changed = std::mem::replace(&mut self.frame_size, size) != size;
        if has_changed && size != self.view_size {
            if self.is_resizable {
                self.view_size = possible(backend.resize_view(size));
            }
            if self.view_size != size {
                self.fit(self.view_size);
            }
        }
        match backend.take_view_request() {
            Some(ViewRequest::Close) => return false,
            Some(ViewRequest::Resize(size)) if possible(size) != self.view_size => {
                self.fit(possible(size));
            }
            _ => {}
        }
        true
    }

    /// Destroys the view while its parent still exists, and then the window.
    pub fn close(self, backend: &mut dyn Backend) {
        backend.destroy_view();
    }

    fn fit(&mut self, size: Size) {
        self.view_size = size;
        self.frame.resize(size, self.is_resizable);
    }
}

fn possible((width, height): Size) -> Size {
    (width.clamp(1, MAX_SIDE), height.clamp(1, MAX_SIDE))
}

#[cfg(all(test, target_os = "linux"))]
mod windowed;
