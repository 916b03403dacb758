//! Tags that taggers put before or after a file of any kind.

use std::io;

use crate::bytes::{Bytes, Source, little};

/// Where the file proper begins, after any ID3v2 tags and their padding.
pub(super) fn skip_leading(file: &mut Bytes<impl Source>) -> io::Result<u64> {
    const MOST_PADDING: u64 = 1 << 16;
    let mut start = 0;
    while let [b'I', b'D', b'3', _, _, flags, size @ ..] = &file.up_to(start, 10)?[..] {
        let size = size.iter().fold(0, |size, byte| size << 7 | u64::from(byte & 0x7F));
        start += size + if flags & 0x10 == 0 { 10 } else { 20 };
        let next = file.up_to(start, MOST_PADDING)?;
        // An MP4 begins with zeros of its own.
        if next.get(4..8) != Some(b"ftyp") {
            start += next.iter().take_while(|&&byte| byte == 0).count() as u64;
        }
    }
    Ok(start)
}

/// Where it ends, before any ID3v1 tag and any APE tag.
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
