//! Reads two things from an M4A that symphonia does not report: the name of its coding, and where
//! the real audio begins and ends between the delay and the padding that the encoder added.

use std::io;

use super::names;
use crate::bytes::{Bytes, Source, big};
use crate::decoders::Contents;
use crate::decoders::packets;
use crate::faults::{bad_header, too_few_bytes, unsupported};

/// The most bytes that are read from the file's index (its `moov` box). The index of a whole day of
/// audio is smaller than this.
const MAX_INDEX_BYTES: u64 = 1 << 26;

pub(super) fn read(file: &mut Bytes<impl Source>, start: u64) -> io::Result<Contents> {
    let index = read_index(file, start)?;
    let is_sound = |track: &&[u8]| {
        find(track, &[b"mdia", b"hdlr"]).and_then(|kind| kind.get(8..12)) == Some(b"soun")
    };
    let track = children(&index, b"trak")
        .find(is_sound)
        .ok_or_else(|| io::Error::other("it has no audio track"))?;
    let entries = find(track, &[b"mdia", b"minf", b"stbl", b"stsd"]).ok_or_else(bad_header)?;
    let code = entries.get(12..16).ok_or_else(bad_header)?;
    if !matches!(code, b"mp4a" | b"alac") {
        return Err(unsupported(&names::of_coding(code, "an MP4")));
    }
    let clock = |header: Option<&[u8]>| header.and_then(clock).ok_or_else(bad_header);
    let ((movie_rate, _), (rate, ticks)) =
        (clock(find(&index, &[b"mvhd"]))?, clock(find(track, &[b"mdia", b"mdhd"]))?);
    let mut layout = packets::Layout::of(start..file.len());
    if let Some((delay, frames)) = itunes_gapless(&index) {
        (layout.delay, layout.frames) = (delay, Some(frames));
        return Ok(Contents::Packets(layout));
    }
    let (length, delay) = edit(track)?.unwrap_or_default();
    // The length in the edit list is counted in the movie's ticks, which are often coarse, while
    // the track's length is exact. So the edit list's length is used only if it is at least one
    // movie tick shorter than what remains of the track after the delay.
    let scaled =
        |length: u64| (u128::from(length) * u128::from(rate) / u128::from(movie_rate)) as u64;
    let rest = ticks.saturating_sub(delay);
    let frames =
        if length > 0 && scaled(length.saturating_add(1)) <= rest { scaled(length) } else { rest };
    (layout.delay, layout.frames, layout.ticks_per_second) = (delay, Some(frames), Some(rate));
    Ok(Contents::Packets(layout))
}

/// Returns the contents of the `moov` box, which is the file's index. Fails if that box, or a
/// top-level box of audio, is truncated.
fn read_index(file: &mut Bytes<impl Source>, mut position: u64) -> io::Result<Vec<u8>> {
    let mut index = None;
    while position + 8 <= file.len() {
        let (head, present) = (file.at::<8>(position)?, file.len() - position);
        let (bytes, head_bytes) = match big(&head[..4]) {
            0 => (present, 8),
            1 => (big(&file.at::<8>(position + 8)?).max(16), 16),
            bytes => (bytes.max(8), 8),
        };
        match &head[4..] {
            b"mdat" | b"moov" | b"moof" if bytes > present => {
                return Err(too_few_bytes(bytes, present));
            }
            b"moov" => {
                index = Some(
                    file.up_to(position + head_bytes, (bytes - head_bytes).min(MAX_INDEX_BYTES))?,
                )
            }
            _ => {}
        }
        position += bytes.min(present);
    }
    index.ok_or_else(|| {
        io::Error::other(
            "it is truncated: its index is missing, which happens when a recording is interrupted",
        )
    })
}

/// The contents of each box called `name` that lies directly in `rest`.
fn children<'a>(mut rest: &'a [u8], name: &[u8; 4]) -> impl Iterator<Item = &'a [u8]> {
    let boxes = std::iter::from_fn(move || {
        let whole;
        (whole, rest) = rest.split_at_checked(big(rest.get(..4)?) as usize)?;
        Some((whole.get(4..8)?, &whole[8..]))
    });
    boxes.filter(move |(own, _)| own == name).map(|(_, contents)| contents)
}

fn find<'a>(within: &'a [u8], path: &[&[u8; 4]]) -> Option<&'a [u8]> {
    path.iter().try_fold(within, |within, name| children(within, name).next())
}

/// The size in bytes of each field of a box that holds a time, which depends on the box's version.
fn width(contents: &[u8]) -> usize {
    if contents.first() == Some(&1) { 8 } else { 4 }
}

/// Reads a movie's or a track's header. Returns how many ticks (its unit of time) make a second,
/// and its length in ticks. The length is 0 if unknown.
fn clock(header: &[u8]) -> Option<(u64, u64)> {
    let (rate, length) = header.get(4 + 2 * width(header)..8 + 3 * width(header))?.split_at(4);
    let is_unknown = length.iter().all(|&byte| byte == 0xFF);
    (big(rate) > 0).then(|| (big(rate), if is_unknown { 0 } else { big(length) }))
}

/// Reads the track's edit list, by which an MP4 says which part of a track is played. Returns that
/// part's length in the movie's ticks and its start in the track's ticks, and fails if there are
/// several parts. An empty edit, which delays the audio to line it up with video, is ignored.
fn edit(track: &[u8]) -> io::Result<Option<(u64, u64)>> {
    let list = find(track, &[b"edts", b"elst"]).unwrap_or_default();
    let (width, entries) = (width(list), list.get(8..).unwrap_or_default());
    let parts = entries.chunks_exact(2 * width + 4).filter(|entry| entry[width] & 0x80 == 0);
    let mut parts = parts.map(|entry| (big(&entry[..width]), big(&entry[width..2 * width])));
    match (parts.next(), parts.next()) {
        (only, None) => Ok(only),
        _ => Err(unsupported("an MP4 whose edit list joins several pieces of audio")),
    }
}

/// Returns the encoder's delay and the length in frames from Apple's `iTunSMPB` tag. The tag is
/// text, and begins with four hexadecimal numbers: 0, the delay, the padding and the length.
fn itunes_gapless(index: &[u8]) -> Option<(u64, u64)> {
    let tags = find(index, &[b"udta"])?;
    let after_name = tags.windows(8).position(|name| name == b"iTunSMPB")? + 8;
    let text =
        String::from_utf8_lossy(find(&tags[after_name..], &[b"data"])?.get(8..)?).into_owned();
    let mut words = text.split_whitespace().map(|word| u64::from_str_radix(word, 16).ok());
    Some((words.nth(1)??, words.nth(1)??)).filter(|&(_, frames)| frames > 0)
}
