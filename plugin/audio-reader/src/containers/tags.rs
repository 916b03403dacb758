//! Skips the metadata tags that some programs add before or after an audio file of any format.

use std::io;

use crate::bytes::{Bytes, Source, little};

/// Returns the position at which the audio file begins, after any ID3v2 tags and their padding.
pub(super) fn skip_leading(file: &mut Bytes<impl Source>) -> io::Result<u64> {
    const MOST_PADDING: u64 = 1 << 16;
    let mut start = 0;
    while let [b'I', b'D', b'3', _, _, flags, size @ ..] = &file.up_to(start, 10)?[..] {
        let size = size.iter().fold(0, |size, byte| size << 7 | u64::from(byte & 0x7F));
        start += size + if flags & 0x10 == 0 { 10 } else { 20 };
        let next = file.up_to(start, MOST_PADDING)?;
        // Skip the zeros that pad the tag, unless an MP4 follows, whose own first bytes are zeros.
        if next.get(4..8) != Some(b"ftyp") {
            start += next.iter().take_while(|&&byte| byte == 0).count() as u64;
        }
    }
    Ok(start)
}

/// Returns the position at which the audio file ends, before any APE tag and ID3v1 tag.
pub(super) fn skip_trailing(file: &mut Bytes<impl Source>) -> io::Result<u64> {
    let mut end = file.len();
    if end >= 128 && &file.at(end - 128)? == b"TAG" {
        end -= 128;
    }
    let footer = file.up_to(end.saturating_sub(32), 32)?;
    if footer.len() == 32 && footer.starts_with(b"APETAGEX") {
        let header = if footer[23] & 0x80 == 0 { 0 } else { 32 };
        end = end.saturating_sub(little(&footer[12..16]) + header);
    }
    Ok(end)
}
