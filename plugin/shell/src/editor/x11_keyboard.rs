//! Hands the keys that the editor does not use back to the host, on X11.
//!
//! There the window takes the keyboard at the first click, and baseview drops the keys that egui
//! declines, so the space bar would stop working. This listens to the same window on a connection
//! of its own, and sends those keys on to the parent.

use fermata_editor::KeysWanted;
use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use x11rb::connection::Connection;
use x11rb::errors::ReplyError;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    ChangeWindowAttributesAux, ConnectionExt, EventMask, KeyPressEvent, Window,
};
use x11rb::rust_connection::RustConnection;

/// The keysyms of Tab, Return, Escape, the keypad's Enter and the four arrows.
const NAVIGATION: [u32; 8] = [0xff09, 0xff0d, 0xff1b, 0xff8d, 0xff51, 0xff52, 0xff53, 0xff54];

pub struct Relay {
    connection: RustConnection,
    window: Window,
    /// What the editor wanted when the keys now waiting were pressed.
    wanted: KeysWanted,
}

impl Relay {
    /// Without a second connection the editor still works, and only keeps the keys.
    pub fn new(window: &impl HasWindowHandle) -> Option<Self> {
        let RawWindowHandle::Xlib(handle) = window.window_handle().ok()?.as_raw() else {
            return None;
        };
        let (connection, _) = RustConnection::connect(None).ok()?;
        let window = Window::try_from(handle.window).ok()?;
        let keys = ChangeWindowAttributesAux::new()
            .event_mask(EventMask::KEY_PRESS | EventMask::KEY_RELEASE);
        connection.change_window_attributes(window, &keys).ok()?.check().ok()?;
        Some(Self { connection, window, wanted: KeysWanted::None })
    }

    /// Call it after each frame: every key causes one.
    pub fn pass_on(&mut self, wanted_next: KeysWanted) {
        while let Ok(Some(event)) = self.connection.poll_for_event() {
            let sent = match event {
                Event::KeyPress(key) => self.offer(key, EventMask::KEY_PRESS),
                Event::KeyRelease(key) => self.offer(key, EventMask::KEY_RELEASE),
                _ => Ok(()),
            };
            if sent.is_err() {
                // The window is on its way out.
                break;
            }
        }
        self.wanted = wanted_next;
    }

    fn offer(&self, key: KeyPressEvent, mask: EventMask) -> Result<(), ReplyError> {
        // A host that sends its keys down to the plugin has seen them, and would send them again.
        let is_from_host = key.response_type & 0x80 != 0;
        let is_used = match self.wanted {
            KeysWanted::None => false,
            KeysWanted::All => true,
            KeysWanted::Navigation => {
                let mapping = self.connection.get_keyboard_mapping(key.detail, 1)?.reply()?;
                mapping.keysyms.first().is_some_and(|keysym| NAVIGATION.contains(keysym))
            }
        };
        if !is_used && !is_from_host {
            let parent = self.connection.query_tree(self.window)?.reply()?.parent;
            let key = KeyPressEvent { event: parent, child: self.window, ..key };
            self.connection.send_event(true, parent, mask, key)?.check()?;
        }
        Ok(())
    }
}
