//! Decodes a preset file from whichever encoding a text editor saved it in, and makes every line
//! end in `\n`.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::{Error, Problem};

/// A guess at the encoding of a file that is not Unicode: the first line that is not valid UTF-8,
/// and the code page that was assumed.
pub(crate) struct Guess {
    line: usize,
    code_page: &'static str,
}

impl Guess {
    pub fn problem(&self) -> Problem {
        let message = format!(
            "this file is not UTF-8, so it was read as {}; if any letters look wrong, save it as UTF-8",
            self.code_page
        );
        Problem { line: Some(self.line), key: None, message }
    }
}

pub(crate) fn decode(bytes: &[u8]) -> Result<(String, Option<Guess>), Error> {
    let mut guess = None;
    let text = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [1..=0x7F, 0, 0, 0, ..] => utf_32(bytes, u32::from_le_bytes)?,
        [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, 1..=0x7F, ..] => utf_32(bytes, u32::from_be_bytes)?,
        // A preset begins with an ASCII character, so UTF-16 can be recognised even without a
        // byte-order mark.
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => unicode(bytes, UTF_16LE)?,
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => unicode(bytes, UTF_16BE)?,
        [0xEF, 0xBB, 0xBF, ..] => unicode(bytes, UTF_8)?,
        _ => match str::from_utf8(bytes) {
            Ok(text) => text.to_owned(),
            // A legacy code page has no marker, so it must be guessed. Keys and settings' values
            // are ASCII, which these code pages share, so a wrong guess can garble a name but never
            // change the sound.
            Err(error) => {
                let before = String::from_utf8_lossy(&bytes[..error.valid_up_to()]);
                let (text, encoding) = legacy(bytes);
                let line = tidy(&before).matches('\n').count() + 1;
                guess = Some(Guess { line, code_page: encoding.name() });
                text
            }
        },
    };
    if text.trim_end_matches('\0').contains('\0') {
        return Err(Error::new("this is not a text file; a preset is a text file in TOML format"));
    }
    Ok((text, guess))
}

/// Drops byte-order marks and end-of-file padding, and makes every line end `\n`.
pub(crate) fn tidy(text: &str) -> String {
    const DOS_END_OF_FILE: char = '\u{1A}';
    let text = text.trim_start_matches('\u{FEFF}').trim_end_matches(['\0', DOS_END_OF_FILE]);
    text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n")
}

fn legacy(bytes: &[u8]) -> (String, &'static Encoding) {
    let stray_bytes: usize = bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    let letters = bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars());
    let is_mostly_utf_8 = letters.filter(|letter| !letter.is_ascii()).count() > stray_bytes;
    // A few isolated non-ASCII bytes are too little for the detector to work with. They most often
    // are the accented letters of a Western language, so assume Windows-1252. Other scripts produce
    // whole words of non-ASCII bytes.
    let has_only_accents = !bytes.windows(3).any(|run| run.iter().all(|byte| !byte.is_ascii()));
    if is_mostly_utf_8 || has_only_accents {
        let chunks = bytes.utf8_chunks().map(|chunk| {
            chunk.valid().to_owned() + &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0
        });
        return (chunks.collect(), WINDOWS_1252);
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    let encoding = detector.guess(None, Utf8Detection::Deny);
    (encoding.decode_without_bom_handling(bytes).0.into_owned(), encoding)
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
        "this file starts as {encoding} text, but part of it is not valid {encoding}; save it again as UTF-8"
    ))
}
