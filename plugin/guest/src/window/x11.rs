//! A top-level window on X11. It has its own connection to the X server, so that its events are
//! kept apart from the DAW's.

use std::error::Error;
use std::ffi::c_void;

use x11rb::connection::Connection;
use x11rb::properties::WmSizeHints;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    Atom, AtomEnum, ClientMessageEvent, ConfigureWindowAux, ConnectionExt as _, CreateWindowAux,
    EventMask, PropMode, StackMode, Window, WindowClass,
};
use x11rb::rust_connection::RustConnection;
use x11rb::wrapper::ConnectionExt as _;
use x11rb::{COPY_DEPTH_FROM_PARENT, COPY_FROM_PARENT, CURRENT_TIME, resource_manager};

use crate::backend::Size;

x11rb::atom_manager! {
    Atoms: AtomsCookie {
        UTF8_STRING,
        WM_DELETE_WINDOW,
        WM_PROTOCOLS,
        _NET_ACTIVE_WINDOW,
        _NET_WM_NAME,
        _NET_WM_STATE,
        _NET_WM_STATE_ABOVE,
        _XEMBED,
        _XEMBED_INFO,
    }
}

/// The XEmbed messages that tell a view that it has a parent, that the parent is the active window,
/// and that the view has the keyboard.
const XEMBED_GREETING: [u32; 3] = [0, 1, 4];

pub(super) fn pump_messages() {}

/// An empty top-level window. Its methods ignore an X11 request that fails, because that happens
/// only if the display or the window has gone, which [`poll`](Self::poll) reports.
pub(super) struct Frame {
    x: RustConnection,
    atoms: Atoms,
    root: Window,
    window: Window,
    size: Size,
}

impl Frame {
    /// Creates a window that is not shown yet.
    pub fn new(title: &str) -> Result<Self, String> {
        let (x, screen) = RustConnection::connect(None)
            .map_err(|error| format!("there is no display ({error})"))?;
        Self::create(x, screen, title).map_err(|error| format!("the display refused ({error})"))
    }

    fn create(x: RustConnection, screen: usize, title: &str) -> Result<Self, Box<dyn Error>> {
        let (atoms, window) = (Atoms::new(&x)?.reply()?, x.generate_id()?);
        let screen = &x.setup().roots[screen];
        let root = screen.root;
        let attributes = CreateWindowAux::new()
            .background_pixel(screen.black_pixel)
            .event_mask(EventMask::STRUCTURE_NOTIFY | EventMask::SUBSTRUCTURE_NOTIFY);
        let (depth, class) = (COPY_DEPTH_FROM_PARENT, WindowClass::INPUT_OUTPUT);
        x.create_window(depth, window, root, 0, 0, 1, 1, 0, class, COPY_FROM_PARENT, &attributes)?
            .check()?;

        let texts: [(Atom, Atom, &[u8]); 3] = [
            (AtomEnum::WM_NAME.into(), atoms.UTF8_STRING, title.as_bytes()),
            (atoms._NET_WM_NAME, atoms.UTF8_STRING, title.as_bytes()),
            (AtomEnum::WM_CLASS.into(), AtomEnum::STRING.into(), b"fermata-guest\0Fermata\0"),
        ];
        for (property, kind, text) in texts {
            x.change_property8(PropMode::REPLACE, window, property, kind, text)?;
        }
        for (property, atom) in [
            (atoms.WM_PROTOCOLS, atoms.WM_DELETE_WINDOW),
            (atoms._NET_WM_STATE, atoms._NET_WM_STATE_ABOVE),
        ] {
            x.change_property32(PropMode::REPLACE, window, property, AtomEnum::ATOM, &[atom])?;
        }
        Ok(Self { x, atoms, root, window, size: (1, 1) })
    }

    /// The screen's scale factor, in pixels per point.
    pub fn scale(&self) -> f64 {
        let resources = resource_manager::new_from_resource_manager(&self.x).ok().flatten();
        let dpi = resources.and_then(|all| all.get_value::<f64>("Xft.dpi", "").ok().flatten());
        dpi.map(|dpi| dpi / 96.0).filter(|scale| (0.5..=8.0).contains(scale)).unwrap_or(1.0)
    }

    pub fn handle(&self) -> *mut c_void {
        std::ptr::without_provenance_mut(self.window as usize)
    }

    /// Sets the size of the window's content area, and whether the user may change that size.
    pub fn resize(&mut self, (width, height): Size, is_resizable: bool) {
        let fixed = (!is_resizable).then_some((width as i32, height as i32));
        let hints = WmSizeHints { min_size: fixed, max_size: fixed, ..WmSizeHints::new() };
        _ = hints.set_normal_hints(&self.x, self.window);
        let size = ConfigureWindowAux::new().width(width).height(height);
        _ = self.x.configure_window(self.window, &size);
        _ = self.x.flush();
    }

    /// Shows the window in front of the others.
    pub fn show(&mut self) {
        _ = self.x.map_window(self.window);
        let in_front = ConfigureWindowAux::new().stack_mode(StackMode::ABOVE);
        _ = self.x.configure_window(self.window, &in_front);
        // Ask the window manager to activate the window. The 1 in the data says that an application
        // is asking, and not a taskbar.
        let data = [1, CURRENT_TIME, 0, 0, 0];
        let activate =
            ClientMessageEvent::new(32, self.window, self.atoms._NET_ACTIVE_WINDOW, data);
        let manager = EventMask::SUBSTRUCTURE_REDIRECT | EventMask::SUBSTRUCTURE_NOTIFY;
        _ = self.x.send_event(false, self.root, manager, activate);
        // Wait for the X server to carry out these requests. The guest uses a separate connection,
        // and could otherwise query the window before it is ready.
        _ = self.x.sync();
    }

    /// The size of the window's content area, or `None` if the user has closed the window, or if
    /// the window or the display has gone.
    pub fn poll(&mut self) -> Option<Size> {
        while let Some(event) = self.x.poll_for_event().ok()? {
            match event {
                Event::ConfigureNotify(event) if event.window == self.window => {
                    self.size = (event.width.into(), event.height.into());
                }
                Event::CreateNotify(event) if event.parent == self.window => {
                    self.embed(event.window)
                }
                Event::ReparentNotify(event) if event.parent == self.window => {
                    self.embed(event.window);
                }
                Event::DestroyNotify(event) if event.window == self.window => return None,
                Event::ClientMessage(event)
                    if event.type_ == self.atoms.WM_PROTOCOLS
                        && event.data.as_data32()[0] == self.atoms.WM_DELETE_WINDOW =>
                {
                    return None;
                }
                _ => {}
            }
        }
        Some(self.size)
    }

    /// If `view` uses the XEmbed protocol, sends it the opening messages and maps (shows) it. Such
    /// a view does not show itself, but waits for its parent to map it.
    fn embed(&self, view: Window) {
        let info = self.x.get_property(false, view, self.atoms._XEMBED_INFO, AtomEnum::ANY, 0, 2);
        if info.ok().and_then(|info| info.reply().ok()).is_none_or(|info| info.value.is_empty()) {
            return;
        }
        for message in XEMBED_GREETING {
            let data = [CURRENT_TIME, message, 0, self.window, 0];
            let event = ClientMessageEvent::new(32, view, self.atoms._XEMBED, data);
            _ = self.x.send_event(false, view, EventMask::NO_EVENT, event);
        }
        _ = self.x.map_window(view);
        _ = self.x.flush();
    }
}

impl Drop for Frame {
    fn drop(&mut self) {
        _ = self.x.destroy_window(self.window);
        _ = self.x.sync();
    }
}
