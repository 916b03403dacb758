//! Reads the keyboard on X11, in place of baseview.
//!
//! baseview has four faults there. It takes the keyboard at the first click and drops the keys that
//! egui declines, so the space bar would stop working in the host. It finds shortcuts by their
//! places on a US keyboard. It keeps the layout that the window opened with. And it drops dead
//! keys.
//!
//! So this module listens to the same window on its own connection. It replaces baseview's key
//! events with its own before egui sees them, and forwards to the host any key that the editor does
//! not want.

use egui::{Context, Key, Plugin, RawInput};
use fermata_editor::KeysWanted;
use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use x11rb::connection::Connection;
use x11rb::errors::ReplyError;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    ChangeWindowAttributesAux, ConnectionExt, EventMask, KeyPressEvent, Window,
};
use x11rb::rust_connection::RustConnection;

use super::layout;
use super::typing::{self, Typing};

/// The keys that the editor keeps from the host while a control has the focus or a dialog is open
/// ([`KeysWanted::Navigation`]).
const NAVIGATION: [Key; 7] = [
    Key::Tab,
    Key::Enter,
    Key::Escape,
    Key::ArrowUp,
    Key::ArrowDown,
    Key::ArrowLeft,
    Key::ArrowRight,
];
/// This bit of an event's type is set if another program sent the event.
const SENT_BY_A_PROGRAM: u8 = 0x80;

pub struct Keyboard {
    connection: RustConnection,
    window: Window,
    has_host: bool,
    /// The keys that the editor wanted at the end of its last frame.
    pub wanted: KeysWanted,
    /// Whether any key has arrived on this connection. Until one has, baseview's key events are
    /// kept, because a host can send keys in a way that only baseview receives. From then on,
    /// baseview's key events are all dropped.
    has_seen_a_key: bool,
    typing: Typing,
}

impl Keyboard {
    /// Starts listening to the window's keys on a second connection to the X server. Returns `None`
    /// if that fails, and the editor then uses baseview's key events.
    pub fn new(window: &impl HasWindowHandle, has_host: bool) -> Option<Self> {
        let RawWindowHandle::Xlib(handle) = window.window_handle().ok()?.as_raw() else {
            return None;
        };
        let (connection, _) = RustConnection::connect(None).ok()?;
        layout::enable(&connection)?;
        let window = Window::try_from(handle.window).ok()?;
        let keys = ChangeWindowAttributesAux::new()
            .event_mask(EventMask::KEY_PRESS | EventMask::KEY_RELEASE);
        connection.change_window_attributes(window, &keys).ok()?.check().ok()?;
        let (wanted, typing) = Default::default();
        Some(Self { connection, window, has_host, wanted, has_seen_a_key: false, typing })
    }

    /// Reads every key press and release that has arrived, and appends egui's events for them to
    /// `events`. Also forwards to the host the keys that the editor does not want.
    fn read(&mut self, events: &mut Vec<egui::Event>) -> Result<(), ReplyError> {
        while let Some(event) = self.connection.poll_for_event()? {
            let (event, pressed) = match event {
                Event::KeyPress(event) => (event, true),
                Event::KeyRelease(event) => (event, false),
                _ => continue,
            };
            self.has_seen_a_key = true;
            let meaning = layout::look_up(&self.connection, &event)?;
            if let Some(meaning) = meaning {
                events.extend(self.typing.events(&event, meaning, pressed));
            }
            let key = meaning.and_then(|meaning| typing::key(event.detail, meaning));
            let is_wanted = match self.wanted {
                KeysWanted::None => false,
                KeysWanted::Navigation => key.is_some_and(|key| NAVIGATION.contains(&key)),
                KeysWanted::All => true,
            };
            // A key that the host forwarded to the plugin is not sent back, because the host has
            // already seen it and would forward it again.
            if self.has_host && !is_wanted && event.response_type & SENT_BY_A_PROGRAM == 0 {
                self.send_to_host(event, pressed)?;
            }
        }
        Ok(())
    }

    fn send_to_host(&self, event: KeyPressEvent, pressed: bool) -> Result<(), ReplyError> {
        let parent = self.connection.query_tree(self.window)?.reply()?.parent;
        let mask = if pressed { EventMask::KEY_PRESS } else { EventMask::KEY_RELEASE };
        let event = KeyPressEvent { event: parent, child: self.window, ..event };
        self.connection.send_event(true, parent, mask, event)?.check()
    }
}

impl Plugin for Keyboard {
    fn debug_name(&self) -> &'static str {
        "X11 keyboard"
    }

    /// Replaces baseview's key events in `input` with those read on this connection, once any key
    /// has arrived there. egui calls this before each frame. Every key event causes a frame, so no
    /// key waits long to be read.
    fn input_hook(&mut self, _: &Context, input: &mut RawInput) {
        use egui::Event::{Copy, Cut, Key, Text};
        let is_from_a_key =
            |event: &egui::Event| matches!(event, Key { .. } | Text(_) | Cut | Copy);
        if input.events.iter().any(is_from_a_key) {
            // Wait for the X server to answer a request, so that this connection catches up. The
            // answer is queued behind every key event that baseview has already seen.
            _ = self.connection.get_input_focus().map(|request| request.reply());
        }
        let mut own = Vec::new();
        // Errors are ignored, because they mean that the window is closing.
        _ = self.read(&mut own);
        if self.has_seen_a_key {
            let first = input.events.iter().position(is_from_a_key).unwrap_or(input.events.len());
            input.events.retain(|event| !is_from_a_key(event));
            input.events.splice(first..first, own);
        }
    }
}
