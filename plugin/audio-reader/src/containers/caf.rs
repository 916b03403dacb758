//! Finds the format and the samples in a Core Audio file.

use std::io;
use std::ops::Range;

use super::names;
use crate::bytes::{Bytes, Source, big, early_end};
use crate::decoders::Contents;
use crate::decoders::codecs::Codec;
use crate::decoders::packets;
use crate::decoders::pcm::{Coding, Format, SIGNED};
use crate::faults::{bad_header, check_channels, too_few_bytes, unsupported};

const IS_FLOAT: u8 = 1;
const IS_LITTLE_ENDIAN: u8 = 2;

pub(super) fn read(file: &mut Bytes<impl Source>, start: u64) -> io::Result<Contents> {
    let (mut description, mut data, mut position) = (None, None, start + 8);
    let (mut cookie, mut table) = (Vec::new(), Vec::new());
    while position + 12 <= file.len() {
        let (id, stated, first) =
            (file.at::<4>(position)?, big(&file.at::<8>(position + 4)?), position + 12);
        // A size of all ones means that the length is unknown, and the chunk runs to the end of the
        // file.
        let (present, is_open) = (file.len() - first, stated == u64::MAX);
        match &id {
            b"desc" => description = Some(file.at::<32>(first)?),
            b"data" | b"pakt" if stated > present && !is_open => {
                return Err(too_few_bytes(stated, present));
            }
            // Skip the chunk's first 4 bytes, which count how often the file has been edited.
            b"data" => data = Some((first + 4, stated.min(present).saturating_sub(4))),
            b"kuki" => cookie = file.up_to(first, stated)?,
            b"pakt" => table = file.up_to(first, stated)?,
            _ => {}
        }
        position = first + stated.min(present);
    }
    let (description, (first, bytes)) = description.zip(data).ok_or_else(early_end)?;
    let (flags, channels) = (description[15], check_channels(big(&description[24..28]))?);
    let sample_rate = f64::from_bits(big(&description[..8])).round() as u32;
    let coding = match &description[8..12] {
        b"lpcm" if flags & IS_FLOAT == 0 => SIGNED,
        b"lpcm" => Coding::Float,
        b"ulaw" => Coding::Ulaw,
        b"alaw" => Coding::Alaw,
        b"ima4" => {
            return Codec::Ima4
                .at(first..first + bytes, None, channels, sample_rate)
                .map(Contents::Coded);
        }
        b"alac" | b"aac " => {
            return layout(&description, &cookie, &table, first..first + bytes)
                .map(Contents::Packets);
        }
        code => return Err(unsupported(&names::of_coding(code, "a CAF"))),
    };
    let format = Format {
        coding,
        bytes: big(&description[16..20]) / channels as u64,
        is_big_endian: flags & IS_LITTLE_ENDIAN == 0,
        channels,
        sample_rate,
    };
    format.at(first, bytes).map(Contents::Pcm)
}

/// Builds a minimal CAF header for symphonia to read in place of the file's own. libsndfile puts
/// padding after the packet table and after the audio, and symphonia would mistake that padding for
/// the start of a chunk.
fn layout(
    description: &[u8; 32],
    cookie: &[u8],
    table: &[u8],
    audio: Range<u64>,
) -> io::Result<packets::Layout> {
    let (counts, entries) = table.split_at_checked(24).ok_or_else(early_end)?;
    // Find where the table's entries end and its padding begins. Each packet has an entry of up to
    // two numbers: its size in bytes and its length in frames. A number is present only if the
    // description gives that quantity as 0, which means that it varies. Each number ends with a
    // byte below 0x80.
    let open_sizes = [16, 20].into_iter().filter(|&at| big(&description[at..at + 4]) == 0).count();
    let numbers = big(&counts[..8]).saturating_mul(open_sizes as u64) as usize;
    let ends = entries.iter().zip(1..).filter(|(byte, _)| **byte < 0x80).map(|(_, end)| end);
    let used = std::iter::once(0).chain(ends).nth(numbers).ok_or_else(bad_header)?;

    let mut header = b"caff\0\x01\0\0".to_vec();
    for (id, contents) in
        [(b"desc", &description[..]), (b"kuki", cookie), (b"pakt", &table[..24 + used])]
    {
        header.extend([id, &(contents.len() as u64).to_be_bytes()[..], contents].concat());
    }
    header.extend([b"data", &(audio.end - audio.start + 4).to_be_bytes()[..], &[0; 4]].concat());
    let (frames, delay) = (Some(big(&counts[8..16])), big(&counts[16..20]));
    Ok(packets::Layout { header, frames, delay, ..packets::Layout::of(audio) })
}
