//! The keyboard on X11, as baseview does not pass it on.
//!
//! There the window takes the keyboard at the first click, and baseview drops the keys that egui
//! declines, so the space bar would stop working in the host. It drops dead keys too. This listens
//! to the same window on a connection of its own.

use fermata_editor::KeysWanted;
use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use x11rb::connection::Connection;
use x11rb::errors::ReplyError;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    ChangeWindowAttributesAux, ConnectionExt, EventMask, KeyButMask, KeyPressEvent, Window,
};
use x11rb::rust_connection::RustConnection;

use super::x11_accents::Accents;

/// The keysyms of Tab, Return, Escape, the keypad's Enter and the four arrows.
const NAVIGATION: [u32; 8] = [0xff09, 0xff0d, 0xff1b, 0xff8d, 0xff51, 0xff52, 0xff53, 0xff54];
/// Set in a key's state while the second of several layouts is in use.
const SECOND_LAYOUT: u16 = 1 << 13;

pub struct Keyboard {
    connection: RustConnection,
    window: Window,
    has_host: bool,
    /// What the editor wanted when the keys now waiting were pressed.
    pub wanted: KeysWanted,
    accents: Accents,
}

impl Keyboard {
    /// Without a second connection the editor still works, and only keeps the keys.
    pub fn new(window: &impl HasWindowHandle, has_host: bool) -> Option<Self> {
        let RawWindowHandle::Xlib(handle) = window.window_handle().ok()?.as_raw() else {
            return None;
        };
        let (connection, _) = RustConnection::connect(None).ok()?;
        let window = Window::try_from(handle.window).ok()?;
        let keys = ChangeWindowAttributesAux::new()
            .event_mask(EventMask::KEY_PRESS | EventMask::KEY_RELEASE);
        connection.change_window_attributes(window, &keys).ok()?.check().ok()?;
        Some(Self {
            connection,
            window,
            has_host,
            wanted: KeysWanted::None,
            accents: Accents::default(),
        })
    }

    /// Sends unwanted keys on to the host, and puts accents on the text among a frame's `events`.
    /// Call it before each frame: every key causes one.
    pub fn follow(&mut self, events: &mut [egui::Event]) {
        // An error means that the window is on its way out.
        let _ = self.read(events.iter().any(|event| matches!(event, egui::Event::Text(_))));
        for event in events {
            if let egui::Event::Text(text) = event {
                self.accents.apply(text);
            }
        }
    }

    fn read(&mut self, must_be_up_to_date: bool) -> Result<(), ReplyError> {
        if must_be_up_to_date {
            // The answer to any request comes after every key that baseview has seen.
            self.connection.get_input_focus()?.reply()?;
        }
        while let Some(event) = self.connection.poll_for_event()? {
            match event {
                Event::KeyPress(key) => self.take(key, EventMask::KEY_PRESS)?,
                Event::KeyRelease(key) => self.take(key, EventMask::KEY_RELEASE)?,
                _ => {}
            }
        }
        Ok(())
    }

    fn take(&mut self, key: KeyPressEvent, mask: EventMask) -> Result<(), ReplyError> {
        let keysyms = self.connection.get_keyboard_mapping(key.detail, 1)?.reply()?.keysyms;
        let is_used = match self.wanted {
            KeysWanted::None => false,
            KeysWanted::Navigation => {
                keysyms.first().is_some_and(|keysym| NAVIGATION.contains(keysym))
            }
            KeysWanted::All => true,
        };
        if self.wanted == KeysWanted::All && mask == EventMask::KEY_PRESS {
            self.accents.press(keysym(&keysyms, key.state));
        }
        // A host that sends its keys down to the plugin has seen them, and would send them again.
        let is_from_host = key.response_type & 0x80 != 0;
        if self.has_host && !is_used && !is_from_host {
            let parent = self.connection.query_tree(self.window)?.reply()?.parent;
            let key = KeyPressEvent { event: parent, child: self.window, ..key };
            self.connection.send_event(true, parent, mask, key)?.check()?;
        }
        Ok(())
    }
}

/// A key's symbols come in pairs, plain and with Shift: two layouts, and then each with AltGr.
fn keysym(keysyms: &[u32], state: KeyButMask) -> u32 {
    let place = usize::from(state.contains(KeyButMask::SHIFT))
        + 2 * usize::from(u16::from(state) & SECOND_LAYOUT != 0)
        + 4 * usize::from(state.contains(KeyButMask::MOD5));
    let symbol = |place: usize| keysyms.get(place).copied().filter(|&keysym| keysym != 0);
    symbol(place).or(symbol(place % 2)).or(symbol(0)).unwrap_or(0)
}
