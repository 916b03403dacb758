//! Makes the shortcuts for Cut, Copy and Paste follow the letters X, C and V in any keyboard
//! layout, on Windows and macOS.
//!
//! egui-baseview recognises those three shortcuts by their positions on a US keyboard, which is
//! wrong for layouts such as Dvorak. But the key event that comes just before has the key's real
//! letter, so this module derives the shortcut from that event.

use egui::{Context, Event, Key, Plugin, RawInput};

use super::clipboard;

pub struct Shortcuts;

impl Plugin for Shortcuts {
    fn debug_name(&self) -> &'static str {
        "shortcuts by letter"
    }

    fn input_hook(&mut self, _: &Context, input: &mut RawInput) {
        let mut events = std::mem::take(&mut input.events).into_iter().peekable();
        while let Some(event) = events.next() {
            let shortcut = match event {
                Event::Key { key, pressed: true, modifiers, .. } if modifiers.command => Some(key),
                _ => None,
            };
            input.events.push(event);
            if let Some(key) = shortcut.filter(|key| (Key::A..=Key::Z).contains(key)) {
                // Drop the clipboard event that egui-baseview chose by the key's position, and add
                // the right one for its letter. egui-baseview delivers a paste as `Text`.
                events.next_if(|next| matches!(next, Event::Cut | Event::Copy | Event::Text(_)));
                input.events.extend(clipboard::event_for_shortcut(key));
            }
        }
    }
}
