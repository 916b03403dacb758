//! Turns a key press, as the X server's keyboard layout interprets it, into egui's events.

use egui::{Event, Key, Modifiers};
use x11rb::protocol::xproto::{KeyButMask, KeyPressEvent};
use xkeysym::Keysym;

use super::accents::Accents;
use super::layout::Meaning;
use crate::editor::clipboard;

/// Each row of letters on a US keyboard, with the code of its first key.
const US_ROWS: [(u8, &str); 3] = [(24, "qwertyuiop"), (38, "asdfghjkl"), (52, "zxcvbnm")];

#[derive(Default)]
pub struct Typing {
    accents: Accents,
}

impl Typing {
    /// Converts one X11 key press or release into egui's events: the key itself and, for a press,
    /// any text that it types or clipboard command that it gives.
    pub fn events(&mut self, event: &KeyPressEvent, meaning: Meaning, pressed: bool) -> Vec<Event> {
        let is_down = |modifier: KeyButMask| event.state.contains(modifier);
        let (ctrl, shift) = (is_down(KeyButMask::CONTROL), is_down(KeyButMask::SHIFT));
        let alt = is_down(KeyButMask::MOD1);
        let modifiers = Modifiers { alt, ctrl, shift, mac_cmd: false, command: ctrl };

        let key = key(event.detail, meaning);
        let as_event =
            |key| Event::Key { key, physical_key: None, pressed, repeat: false, modifiers };
        let mut events = Vec::from_iter(key.map(as_event));
        if pressed && ctrl {
            events.extend(key.and_then(clipboard::event_for_shortcut));
        } else if pressed {
            let text = self.accents.press(meaning.typed);
            let text =
                text.map(|text| if meaning.needs_capital { text.to_uppercase() } else { text });
            events.extend(text.map(Event::Text));
        }
        events
    }
}

/// Converts an X11 key into egui's `Key`, which the editor's shortcuts match on. `code` is the
/// physical key, and `meaning` holds its symbols in the current keyboard layout.
pub fn key(code: u8, meaning: Meaning) -> Option<Key> {
    Some(match meaning.typed {
        Keysym::Up | Keysym::KP_Up => Key::ArrowUp,
        Keysym::Down | Keysym::KP_Down => Key::ArrowDown,
        Keysym::Left | Keysym::KP_Left => Key::ArrowLeft,
        Keysym::Right | Keysym::KP_Right => Key::ArrowRight,
        Keysym::Home | Keysym::KP_Home => Key::Home,
        Keysym::End | Keysym::KP_End => Key::End,
        Keysym::Page_Up | Keysym::KP_Page_Up => Key::PageUp,
        Keysym::Page_Down | Keysym::KP_Page_Down => Key::PageDown,
        Keysym::Insert | Keysym::KP_Insert => Key::Insert,
        Keysym::Delete | Keysym::KP_Delete => Key::Delete,
        Keysym::Return | Keysym::KP_Enter => Key::Enter,
        Keysym::Tab | Keysym::ISO_Left_Tab => Key::Tab,
        Keysym::BackSpace => Key::Backspace,
        Keysym::Escape => Key::Escape,
        Keysym::space => Key::Space,
        _ => {
            let letter = meaning.plain.key_char().filter(|letter| letter.is_alphanumeric())?;
            // A layout with no Latin letters has its shortcuts where a US keyboard has them.
            let is_latin = letter < '\u{250}';
            let letter = if is_latin { letter } else { us_letter(code)? };
            Key::from_name(&letter.to_string())?
        }
    })
}

fn us_letter(code: u8) -> Option<char> {
    US_ROWS.iter().find_map(|(first, row)| row.chars().nth(code.checked_sub(*first)?.into()))
}
