//! Text as each format takes it, including text that is not valid.

use std::ffi::c_char;

/// Stands for a stray byte in UTF-8 and an unpaired surrogate in UTF-16, which no `str` can hold.
const INVALID: char = '\u{fffd}';

pub fn utf8(text: &str) -> Vec<u8> {
    let pieces: Vec<_> = text.split(INVALID).map(str::as_bytes).collect();
    pieces.join(&0xff)
}

/// Writes as much as fits, and a terminator.
pub fn write_utf8(text: &str, buffer: &mut [c_char]) {
    write(utf8(text).into_iter().map(|byte| byte as c_char), buffer);
}

/// Writes as much as fits, and a terminator.
pub fn write_utf16(text: &str, buffer: &mut [u16]) {
    let units = text.encode_utf16();
    write(units.map(|unit| if unit == INVALID as u16 { 0xd800 } else { unit }), buffer);
}

fn write<T: Default>(mut units: impl Iterator<Item = T>, buffer: &mut [T]) {
    if let Some((last, rest)) = buffer.split_last_mut() {
        rest.fill_with(|| units.next().unwrap_or_default());
        *last = T::default();
    }
}
