//! The first step of reading a file: finding where its audio is, and how that audio is coded.
//!
//! Each file format but MP3 and Ogg has a module here, which reads its headers to find its
//! [`Contents`]. This crate parses WAV, Wave64, AIFF and CAF itself, because the programs that
//! write those formats break the rules in more ways than any one library accepts.

mod aiff;
mod caf;
mod chunks;
mod flac;
mod mp4;
mod names;
mod riff;
mod tags;

use std::io;

use crate::bytes::{Bytes, Source};
use crate::decoders::{Contents, packets};
use crate::faults;

/// Recognises the file's format by its first bytes, after any ID3 tag, and reads its headers.
pub(crate) fn identify(file: &mut Bytes<impl Source>) -> io::Result<Contents> {
    if file.len() == 0 {
        return Err(io::Error::other("it is empty"));
    }
    let start = tags::skip_leading(file)?;
    let head = file.up_to(start, 64)?;
    let has = |place: usize, text: &[u8]| head.get(place..place + text.len()) == Some(text);
    match () {
        () if [b"RIFF", b"RIFX", b"RF64", b"BW64"].iter().any(|id| has(0, *id))
            && has(8, b"WAVE") =>
        {
            riff::read(file, start)
        }
        () if has(0, b"riff") && has(24, b"wave") => riff::read(file, start),
        () if has(0, b"FORM") && (has(8, b"AIFF") || has(8, b"AIFC")) => aiff::read(file, start),
        () if has(0, b"caff") => caf::read(file, start),
        () if has(0, b"fLaC") => flac::read(file, start).map(Contents::Flac),
        () if has(4, b"ftyp") => mp4::read(file, start),
        () => match names::of_file(&head) {
            Some(name) => Err(faults::unsupported(name)),
            // symphonia recognises MP3 and Ogg, and refuses anything else.
            None => Ok(Contents::Packets(packets::Layout::of(0..file.len()))),
        },
    }
}
