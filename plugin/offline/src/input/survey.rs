//! Measures an audio file by walking its packets, and tells a whole file from part of one.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};

use symphonia::core::errors::Error;
use symphonia::core::formats::well_known::{FORMAT_ID_MP3, FORMAT_ID_OGG};
use symphonia::core::formats::{FormatReader, Track};

use super::faults::{explain, truncated};

/// More than any encoder pads with: audio past the stated end beyond this is a second recording.
const MAX_PADDING_FRAMES: u64 = 8192;

/// Room for two of the largest MP3 frames.
const TAIL_BYTES: u64 = 8192;

/// The number of frames in `track`, without decoding it.
pub(super) fn count_frames(
    reader: &mut dyn FormatReader,
    track: &Track,
    file: &mut File,
) -> io::Result<u64> {
    let joined =
        || io::Error::other("it is several recordings joined end to end; convert it to WAV");
    let (mut frames, mut padding) = (0, 0);
    let mut last_packet = Box::default();
    loop {
        match reader.next_packet() {
            Ok(Some(packet)) if packet.track_id == track.id => {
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
    let format = reader.format_info().format;
    match track.num_frames {
        _ if padding > MAX_PADDING_FRAMES => Err(joined()),
        Some(stated) if frames < stated => Err(truncated(frames, stated)),
        // An Ogg's length is on its last page, and no other format's is left out by an accident.
        None if format == FORMAT_ID_OGG => {
            Err(io::Error::other("it is truncated: its last page is missing"))
        }
        None if format == FORMAT_ID_MP3 && ends_in_part_of_a_frame(file, &last_packet)? => {
            Err(io::Error::other("it is truncated: it ends in the middle of a frame"))
        }
        stated => Ok(stated.filter(|&stated| stated > 0).unwrap_or(frames)),
    }
}

/// Whether another MP3 frame begins after the last whole one.
fn ends_in_part_of_a_frame(file: &mut File, last_frame: &[u8]) -> io::Result<bool> {
    let mut tail = Vec::new();
    file.seek(SeekFrom::Start(file.metadata()?.len().saturating_sub(TAIL_BYTES)))?;
    file.read_to_end(&mut tail)?;
    let found = tail.windows(last_frame.len().max(1)).rposition(|bytes| bytes == last_frame);
    Ok(found.is_some_and(|start| tail.get(start + last_frame.len()) == Some(&0xFF)))
}
