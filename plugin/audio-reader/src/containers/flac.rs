//! Finds the STREAMINFO block and the audio frames in a FLAC file.

use std::io;

use super::tags;
use crate::bytes::{Bytes, Source, big};
use crate::decoders::flac::{INFO_BYTES, IS_LAST, Layout};
use crate::faults::bad_header;

pub(super) fn read(file: &mut Bytes<impl Source>, start: u64) -> io::Result<Layout> {
    let (mut info, mut position) = (None, start + 4);
    loop {
        let [kind, bytes @ ..] = file.at::<4>(position)?;
        if kind & !IS_LAST == 0 && info.is_none() {
            info = Some(file.at(position + 4)?);
        }
        position += 4 + big(&bytes);
        if kind & IS_LAST != 0 {
            let info: [u8; INFO_BYTES] = info.ok_or_else(bad_header)?;
            // If the header states a length, the decoder stops there by itself. Tags at the end of
            // the file are cut off only if no length is stated, because the last bytes of real
            // audio can look like a tag.
            let has_length = big(&info[13..18]) << 28 != 0;
            let end = if has_length { file.len() } else { tags::skip_trailing(file)? };
            return Ok(Layout { info, frames: position..end });
        }
    }
}
