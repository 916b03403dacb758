//! Decodes FLAC with flac-codec. The whole file is checked before any of it is played.

use std::io::{self, Cursor, Read};
use std::ops::Range;

use flac_codec::Error as FlacError;
use flac_codec::decode::{FlacSampleReader, Verified, verify_reader};
use flac_codec::metadata::Metadata;

use crate::bytes::{Bytes, Source};
use crate::faults::{changes, check_channels, damaged, ended, joined, wrong_checksum};
use crate::stream::Stream;

pub(crate) const INFO_BYTES: usize = 34;
pub(crate) const IS_LAST: u8 = 0x80;

/// The STREAMINFO block and the position of the audio frames. The decoder is given nothing else, so
/// that a damaged tag, picture or cue sheet cannot make it fail.
pub(crate) struct Layout {
    pub info: [u8; INFO_BYTES],
    pub frames: Range<u64>,
}

pub(crate) fn open<S: Source>(
    reopen: impl Fn() -> io::Result<Bytes<S>>,
    layout: &Layout,
) -> io::Result<Stream> {
    let header = [&b"fLaC"[..], &[IS_LAST, 0, 0, INFO_BYTES as u8], &layout.info].concat();
    let plain = || {
        io::Result::Ok(
            Cursor::new(header.clone()).chain(reopen()?.into_part(layout.frames.clone())?),
        )
    };
    let decoder = || FlacSampleReader::new(plain()?).map_err(explain);
    let mut first = decoder()?;
    let (channels, sample_rate) =
        (check_channels(first.channel_count().into())?, first.sample_rate());
    let scale = f64::from(first.bits_per_sample() - 1).exp2().recip();
    let mut frames = first.total_samples().unwrap_or(0);
    // A file that was written to a pipe states no length, so its frames must be counted.
    while first.total_samples().is_none() {
        let count = first.fill_buf().map_err(explain)?.len();
        if count == 0 {
            break;
        }
        first.consume(count);
        frames += (count / channels) as u64;
    }

    let (mut whole, mut next) = (plain()?, Vec::new());
    let verified = verify_reader(&mut whole).map_err(explain)?;
    whole.take(4).read_to_end(&mut next)?;
    // A second header or another frame after the stated end shows that two files were joined.
    match (verified, &next[..]) {
        (_, b"fLaC" | [0xFF, 0xF8 | 0xF9, ..]) => return Err(joined()),
        (Verified::MD5Mismatch, _) => return Err(wrong_checksum()),
        _ => {}
    }

    let mut decoder = decoder()?;
    let decode = move |out: &mut Vec<f32>| {
        let samples = decoder.fill_buf().map_err(explain)?;
        out.extend(samples.iter().map(|&sample| (f64::from(sample) * scale) as f32));
        let count = samples.len();
        decoder.consume(count);
        Ok(count > 0)
    };
    Ok(Stream { sample_rate, channels, frames, decode: Box::new(decode) })
}

fn explain(error: FlacError) -> io::Error {
    match error {
        FlacError::SampleRateMismatch
        | FlacError::ChannelsMismatch
        | FlacError::BitsPerSampleMismatch => changes(),
        // `verify_reader` wraps the decoder's errors in an `io::Error` that keeps only their text,
        // so they are recognised by that text.
        FlacError::Io(error) if error.kind() == io::ErrorKind::InvalidData => {
            let kinds = [
                FlacError::SampleRateMismatch,
                FlacError::ChannelsMismatch,
                FlacError::BitsPerSampleMismatch,
            ];
            if kinds.iter().any(|kind| kind.to_string() == error.to_string()) {
                changes()
            } else {
                damaged(error)
            }
        }
        FlacError::Io(error) => ended(error),
        other => damaged(other),
    }
}
