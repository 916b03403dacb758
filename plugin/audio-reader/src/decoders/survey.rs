//! Finds the length of an MP3 or an Ogg Vorbis file by stepping through its packets, and detects a
//! file that is truncated or is several files joined.

use std::io;
use std::ops::Range;

use symphonia::core::errors::Error;
use symphonia::core::formats::well_known::{FORMAT_ID_MP3, FORMAT_ID_OGG};
use symphonia::core::formats::{FormatReader, Track};

use crate::bytes::{Bytes, Source};
use crate::faults::{changes, explain, joined, truncated};

/// If more frames than this follow the stated end, they are taken to be a second recording, because
/// no encoder adds so much padding.
const MAX_PADDING_FRAMES: u64 = 8192;

/// How much of the end of an MP3 is searched for its last whole packet. Two of the largest packets
/// fit in this many bytes.
const TAIL_BYTES: u64 = 8192;

/// The length of `track` in frames (one sample of each channel), found without decoding the audio.
/// Fails if the file is truncated, is several files joined, or is an MP3 whose format changes.
pub(super) fn count_frames<S: Source>(
    reader: &mut dyn FormatReader,
    track: &Track,
    reopen: impl Fn() -> io::Result<Bytes<S>>,
    bytes: &Range<u64>,
) -> io::Result<u64> {
    let format = reader.format_info().format;
    let (mut frames, mut padding) = (0, 0);
    let mut last_packet = Box::<[u8]>::default();
    loop {
        match reader.next_packet() {
            Ok(Some(packet)) if packet.track_id == track.id => {
                if format == FORMAT_ID_MP3
                    && kind_of_frame(&last_packet)
                        .is_some_and(|last| Some(last) != kind_of_frame(&packet.data))
                {
                    return Err(changes());
                }
                frames += packet.dur.get();
                padding += packet.trim_end.get();
                last_packet = packet.data;
            }
            Ok(Some(_)) => {}
            Ok(None) => break,
            Err(Error::ResetRequired) => return Err(joined()),
            Err(error) => return Err(explain(error)),
        }
    }
    match track.num_frames {
        _ if padding > MAX_PADDING_FRAMES => Err(joined()),
        Some(stated) if frames < stated => Err(truncated(frames, stated)),
        // An Ogg file states its length on its last page, so an Ogg with no length has lost that
        // page. An MP3 may simply state none.
        None if format == FORMAT_ID_OGG => {
            Err(io::Error::other("it is truncated: its last page is missing"))
        }
        None if format == FORMAT_ID_MP3
            && ends_in_part_of_a_frame(reopen()?, bytes.end, &last_packet)? =>
        {
            Err(io::Error::other("it is truncated: it ends in the middle of a frame"))
        }
        stated => Ok(stated.filter(|&stated| stated > 0).unwrap_or(frames)),
    }
}

/// Whether the file ends in part of a packet, which MP3 calls a frame. `last_frame` is the last
/// whole packet, and `end` is the position at which the audio ends.
fn ends_in_part_of_a_frame(
    mut file: Bytes<impl Source>,
    end: u64,
    last_frame: &[u8],
) -> io::Result<bool> {
    let tail = file.up_to(end.saturating_sub(TAIL_BYTES), TAIL_BYTES.min(end))?;
    let found = tail.windows(last_frame.len().max(1)).rposition(|bytes| bytes == last_frame);
    Ok(found.is_some_and(|start| tail.get(start + last_frame.len()) == Some(&0xFF)))
}

/// The MPEG version and sample rate in an MP3 frame's header, and whether the frame is mono.
fn kind_of_frame(frame: &[u8]) -> Option<(u8, u8, bool)> {
    let [_, version, rate, mode] = *frame.first_chunk()?;
    Some((version & 0x18, rate & 0x0C, mode >> 6 == 3))
}
