//! Converts between Rust's strings and the VST3 SDK's arrays of characters. A guest may leave out
//! an array's terminating zero.

use std::ffi::c_char;

pub fn from_wide(text: &[u16]) -> String {
    String::from_utf16_lossy(text.split(|letter| *letter == 0).next().unwrap_or_default())
}

pub fn from_narrow(text: &[c_char]) -> String {
    let bytes = text.iter().map(|letter| *letter as u8).take_while(|letter| *letter != 0);
    String::from_utf8_lossy(&Vec::from_iter(bytes)).into_owned()
}

/// Truncates `text` if necessary, to leave room for the terminating zero.
pub fn to_wide(text: &str) -> [u16; 128] {
    let mut letters = text.encode_utf16().take(127).fuse();
    [(); 128].map(|()| letters.next().unwrap_or(0))
}
