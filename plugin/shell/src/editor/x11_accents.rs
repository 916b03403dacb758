//! Dead keys on X11, which baseview drops: ´ and then e must give é.

use std::collections::VecDeque;

use unicode_normalization::char::compose;

/// Each dead keysym from 0xfe50 on, as a combining mark and as it is typed by itself.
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
/// Shift, Control, AltGr and their like, which may come between an accent and its letter.
const MODIFIERS: [std::ops::RangeInclusive<u32>; 3] =
    [0xffe1..=0xffee, 0xfe01..=0xfe0f, 0xff7e..=0xff7f];
/// More letters than are typed between two frames.
const MAX_WAITING: usize = 32;

type Accent = (char, char);

/// Pairs the keys seen on our own connection with the text that egui is given.
#[derive(Default)]
pub struct Accents {
    pending: Option<Accent>,
    /// Letters that egui is yet to deliver, in lower case, each with the accent typed before it.
    waiting: VecDeque<(char, Option<Accent>)>,
}

impl Accents {
    pub fn press(&mut self, keysym: u32) {
        if let Some(&accent) = DEAD_KEYS.get(keysym.wrapping_sub(FIRST_DEAD_KEY) as usize) {
            self.pending = Some(accent);
        } else if !MODIFIERS.iter().any(|modifiers| modifiers.contains(&keysym)) {
            let (accent, letter) = (self.pending.take(), xkeysym::Keysym::new(keysym).key_char());
            self.waiting.extend(letter.map(|letter| (lower(letter), accent)));
            self.waiting.drain(..self.waiting.len().saturating_sub(MAX_WAITING));
        }
    }

    /// Gives a typed letter the accent that came before it.
    pub fn apply(&mut self, text: &mut String) {
        let Ok(letter) = text.parse::<char>() else { return };
        let Some(place) = self.waiting.iter().position(|(key, _)| *key == lower(letter)) else {
            return;
        };
        if let Some((_, Some((mark, alone)))) = self.waiting.drain(..=place).next_back() {
            *text = match compose(letter, mark) {
                Some(composed) => composed.into(),
                None if letter == ' ' => alone.into(),
                None => [alone, letter].iter().collect(),
            };
        }
    }
}

fn lower(letter: char) -> char {
    letter.to_lowercase().next().unwrap_or(letter)
}
