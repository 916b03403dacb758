//! Dead keys, which put an accent on the next letter: ´ and then e give é.

use unicode_normalization::char::compose;
use xkeysym::Keysym;

/// The accent that each dead key adds, in the order of X11's key symbols from 0xfe50 on. Each is
/// given as a Unicode combining mark, and as a character by itself.
const DEAD_KEYS: [(char, char); 13] = [
    ('\u{300}', '`'),
    ('\u{301}', '´'),
    ('\u{302}', '^'),
    ('\u{303}', '~'),
    ('\u{304}', '¯'),
    ('\u{306}', '˘'),
    ('\u{307}', '˙'),
    ('\u{308}', '¨'),
    ('\u{30a}', '°'),
    ('\u{30b}', '˝'),
    ('\u{30c}', 'ˇ'),
    ('\u{327}', '¸'),
    ('\u{328}', '˛'),
];
const FIRST_DEAD_KEY: u32 = 0xfe50;

#[derive(Default)]
pub struct Accents {
    /// The accent that is waiting for its letter: as a combining mark, and as a character by
    /// itself.
    pending: Option<(char, char)>,
}

impl Accents {
    /// Takes a key that was pressed, and returns the text that it types, if any.
    pub fn press(&mut self, keysym: Keysym) -> Option<String> {
        if let Some(&accent) = DEAD_KEYS.get(keysym.raw().wrapping_sub(FIRST_DEAD_KEY) as usize) {
            self.pending = Some(accent);
            return None;
        }
        // Shift and AltGr may come between an accent and its letter.
        if keysym.is_modifier_key() {
            return None;
        }
        let accent = self.pending.take();
        let letter = keysym.key_char().filter(|letter| !letter.is_control())?;
        let Some((mark, alone)) = accent else { return Some(letter.into()) };
        Some(match compose(letter, mark) {
            Some(composed) => composed.into(),
            None if letter == ' ' => alone.into(),
            None => [alone, letter].iter().collect(),
        })
    }
}
