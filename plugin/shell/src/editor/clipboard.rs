//! The system's clipboard, and the shortcuts that use it.

use copypasta::{ClipboardContext, ClipboardProvider};
use egui::{Event, Key};

pub fn text() -> Option<String> {
    ClipboardContext::new().ok()?.get_contents().ok()
}

/// The event that Ctrl (or Command) with this key causes, if it is a shortcut to cut, copy or
/// paste.
pub fn event_for_shortcut(key: Key) -> Option<Event> {
    match key {
        Key::X => Some(Event::Cut),
        Key::C => Some(Event::Copy),
        Key::V => text().map(Event::Paste),
        _ => None,
    }
}
