//! Finds the format and the samples in an AIFF or an AIFF-C.

use std::io;

use super::chunks::Chunk;
use super::names;
use crate::bytes::{Bytes, Source, big};
use crate::decoders::Contents;
use crate::decoders::codecs::Codec;
use crate::decoders::pcm::{Coding, Format, SIGNED};
use crate::faults::{bad_header, check_channels, too_few_bytes, unsupported};

pub(super) fn read(file: &mut Bytes<impl Source>, start: u64) -> io::Result<Contents> {
    let is_compressed = &file.at(start + 8)? == b"AIFC";
    let (mut common, mut sound, mut position) = (None, None, start + 12);
    let (common, sound) = loop {
        let chunk = Chunk::at(file, position, big)?;
        match &chunk.id {
            b"COMM" => common = Some(chunk),
            b"SSND" => sound = Some(chunk),
            _ => {}
        }
        if let Some(both) = common.zip(sound) {
            break both;
        }
        position = chunk.next(file);
    };
    if common.bytes < 18 {
        return Err(bad_header());
    }
    let fields = file.at::<18>(common.start)?;
    let code =
        if is_compressed && common.bytes >= 22 { file.at(common.start + 18)? } else { *b"NONE" };
    let (channels, counted) = (check_channels(big(&fields[..2]))?, big(&fields[2..6]));
    // The rate is an 80-bit float: 16 bits of sign and exponent, then a 64-bit mantissa that
    // includes its leading 1.
    let rate = big(&fields[10..]) as f64 * libm::exp2(big(&fields[8..10]) as f64 - 16_383.0 - 63.0);
    let (sample_rate, bits) = (rate.round() as u32, big(&fields[6..8]));

    let codec = match &code.to_ascii_lowercase()[..] {
        // Writers disagree on what an IMA4 file's header counts, so its count of frames is ignored.
        b"ima4" => Some((Codec::Ima4, None)),
        b"gsm " => Some((Codec::Gsm, Some(counted))),
        b"dwvw" => Some((Codec::Dwvw { sample_bits: bits }, Some(counted))),
        _ => None,
    };
    if let Some((codec, frames)) = codec {
        let (first, bytes) = samples(file, sound, None)?;
        return codec.at(first..first + bytes, frames, channels, sample_rate).map(Contents::Coded);
    }
    let (coding, bytes, is_big_endian) = coding(code, bits.div_ceil(8))?;
    let format = Format { coding, bytes, is_big_endian, channels, sample_rate };
    let counted = Some(counted * format.frame_bytes()?).filter(|&bytes| bytes > 0);
    let (first, bytes) = samples(file, sound, counted)?;
    format.at(first, bytes).map(Contents::Pcm)
}

/// Returns the position of the first sample and the size of the audio in bytes. `counted` is the
/// size that the `COMM` chunk's count of frames implies, if that count is usable. Any bytes beyond
/// that size are padding.
fn samples(
    file: &mut Bytes<impl Source>,
    sound: Chunk,
    counted: Option<u64>,
) -> io::Result<(u64, u64)> {
    // The chunk begins with two 4-byte fields. The first is the number of further bytes to skip
    // before the samples.
    let skipped = 8 + big(&file.at::<4>(sound.start)?);
    let (first, stated) = (sound.start + skipped, sound.bytes.saturating_sub(skipped));
    let present = file.len().saturating_sub(first);
    // A program that writes to a pipe cannot go back to fill in the length. FFmpeg leaves it at 0,
    // and SoX at nearly 2 GiB. The audio is then taken to run to the end of the file.
    let is_unset =
        sound.bytes == 0 || (0x7E00_0000..=0x8000_0000).contains(&sound.bytes) && stated > present;
    match if is_unset { present } else { stated.min(counted.unwrap_or(stated)) } {
        bytes if bytes > present => Err(too_few_bytes(bytes, present)),
        bytes => Ok((first, bytes)),
    }
}

/// Translates an AIFF-C compression code. Returns the coding, the size of a sample in bytes, and
/// whether samples are big-endian. `stated` is the size in the header, which some codes override.
fn coding(code: [u8; 4], stated: u64) -> io::Result<(Coding, u64, bool)> {
    Ok(match &code.to_ascii_lowercase()[..] {
        b"none" | b"twos" => (SIGNED, stated, true),
        b"sowt" => (SIGNED, stated, false),
        b"in24" => (SIGNED, 3, true),
        b"42ni" | b"42n1" => (SIGNED, 3, false),
        b"in32" => (SIGNED, 4, true),
        b"23ni" => (SIGNED, 4, false),
        b"raw " => (Coding::Unsigned, stated, true),
        b"fl32" => (Coding::Float, 4, true),
        b"fl64" => (Coding::Float, 8, true),
        b"ulaw" => (Coding::Ulaw, 1, true),
        b"alaw" => (Coding::Alaw, 1, true),
        _ => return Err(unsupported(&names::of_coding(&code, "an AIFF"))),
    })
}
