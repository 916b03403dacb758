//! From the bytes that an editor saved to plain text with `\n` line ends.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::Error;

pub(crate) struct Decoded {
    pub text: String,
    /// The first line that was not Unicode, if the file had to be read as Windows-1252.
    pub guessed_from_line: Option<usize>,
}

pub(crate) fn decode(bytes: &[u8]) -> Result<Decoded, Error> {
    let mut guessed_from_line = None;
    let text = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [1..=0x7F, 0, 0, 0, ..] => utf_32(bytes, u32::from_le_bytes)?,
        [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, 1..=0x7F, ..] => utf_32(bytes, u32::from_be_bytes)?,
        // A preset begins with an ASCII character, so UTF-16 shows even without its mark.
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => unicode(bytes, UTF_16LE)?,
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => unicode(bytes, UTF_16BE)?,
        [0xEF, 0xBB, 0xBF, ..] => unicode(bytes, UTF_8)?,
        _ => match str::from_utf8(bytes) {
            Ok(text) => text.to_owned(),
            // No code page marks itself. Keys and values are ASCII in all of them, so a wrong
            // guess can spoil only the look of a name, never the sound.
            Err(error) => {
                let before = String::from_utf8_lossy(&bytes[..error.valid_up_to()]);
                guessed_from_line = Some(tidy(&before).matches('\n').count() + 1);
                WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned()
            }
        },
    };
    if text.trim_end_matches('\0').contains('\0') {
        return Err(Error::new("this is not a text file; a preset is TOML"));
    }
    Ok(Decoded { text, guessed_from_line })
}

/// Drops byte-order marks and end-of-file padding, and makes every line end `\n`.
pub(crate) fn tidy(text: &str) -> String {
    const DOS_END_OF_FILE: char = '\u{1A}';
    let text = text.trim_start_matches('\u{FEFF}').trim_end_matches(['\0', DOS_END_OF_FILE]);
    text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n")
}

fn unicode(bytes: &[u8], encoding: &'static Encoding) -> Result<String, Error> {
    let text = encoding.decode_without_bom_handling_and_without_replacement(bytes);
    text.map(String::from).ok_or_else(|| damaged(encoding.name()))
}

fn utf_32(bytes: &[u8], code: fn([u8; 4]) -> u32) -> Result<String, Error> {
    let characters = bytes.chunks(4).map(|unit| char::from_u32(code(unit.try_into().ok()?)));
    characters.collect::<Option<_>>().ok_or_else(|| damaged("UTF-32"))
}

fn damaged(encoding: &str) -> Error {
    Error::new(format!(
        "this begins as {encoding} text but does not go on so; save it again as UTF-8"
    ))
}
