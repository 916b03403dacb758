//! Audio files, decoded a little at a time.
//!
//! WAV, Wave64, AIFF and CAF are taken apart here, since their writers bend the rules in more ways
//! than any one library allows for. Compressed audio goes to `codecs`, flac-codec or symphonia.

mod aiff;
mod bytes;
mod caf;
mod chunks;
mod codecs;
mod contents;
mod faults;
mod flac;
mod mp4;
mod names;
mod packets;
mod pcm;
mod riff;
mod stream;
mod survey;
mod tags;

use std::io::{self, BufReader};
use std::path::{Path, PathBuf};

use self::bytes::{Bytes, Source};
use self::contents::Contents;
use self::stream::Stream;
use super::open_seekable;
use crate::error::{Error, Result};

/// A mono or stereo file of known length. After its end it reads as silence.
pub(crate) struct AudioFile {
    pub path: PathBuf,
    pub sample_rate: u32,
    pub channels: usize,
    pub frames: u64,
    stream: Stream,
    /// Interleaved, with the next frame to be read at `place`.
    decoded: Vec<f32>,
    place: usize,
    position: u64,
}

impl AudioFile {
    pub fn open(path: &Path) -> Result<Self> {
        let stream = open_seekable(path).and_then(|file| {
            // Each pass over the file has a handle of its own, and seeks before it reads.
            let reopen = || Bytes::new(BufReader::new(file.try_clone()?));
            match identify(&mut reopen()?)? {
                Contents::Pcm(layout) => pcm::open(reopen()?, layout),
                Contents::Coded(layout) => codecs::open(reopen()?, layout),
                Contents::Flac(layout) => flac::open(reopen, &layout),
                Contents::Packets(layout) => packets::open(reopen, &layout),
            }
        });
        let stream = stream.and_then(Stream::checked).map_err(|cause| Error::read(path, cause))?;
        let Stream { sample_rate, channels, frames, .. } = stream;
        let path = path.to_owned();
        Ok(Self {
            path,
            sample_rate,
            channels,
            frames,
            stream,
            decoded: Vec::new(),
            place: 0,
            position: 0,
        })
    }

    /// Puts the next frames in buffers that come silent. A mono file fills both of a pair.
    pub fn read(&mut self, buffers: &mut [Vec<f32>]) -> Result<()> {
        let wanted = (self.frames - self.position).min(buffers[0].len() as u64) as usize;
        for frame in 0..wanted {
            while self.place == self.decoded.len() {
                self.decode().map_err(|cause| Error::read(&self.path, cause))?;
            }
            for (side, buffer) in buffers.iter_mut().enumerate() {
                buffer[frame] = self.decoded[self.place + side.min(self.channels - 1)];
            }
            (self.place, self.position) = (self.place + self.channels, self.position + 1);
        }
        Ok(())
    }

    fn decode(&mut self) -> io::Result<()> {
        self.decoded.clear();
        self.place = 0;
        match (self.stream.decode)(&mut self.decoded)? {
            true => Ok(()),
            false => Err(faults::truncated(self.position, self.frames)),
        }
    }
}

/// What a file holds and where, by its first bytes after any tag.
fn identify(file: &mut Bytes<impl Source>) -> io::Result<Contents> {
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
        () if has(0, b"riff") && has(24, b"wave") => riff::read_wave64(file, start),
        () if has(0, b"FORM") && (has(8, b"AIFF") || has(8, b"AIFC")) => aiff::read(file, start),
        () if has(0, b"caff") => caf::read(file, start),
        () if has(0, b"fLaC") => flac::read(file, start).map(Contents::Flac),
        () if has(4, b"ftyp") => mp4::read(file, start),
        () => match names::of_file(&head) {
            Some(name) => Err(faults::unsupported(name)),
            None => Ok(Contents::Packets(packets::Layout::of(0..file.len()))),
        },
    }
}

/// Runs all that is read here over any bytes, and neither flac-codec nor symphonia.
#[cfg(fuzzing)]
pub(crate) fn fuzz(data: &[u8]) -> io::Result<()> {
    let mut file = Bytes::new(io::Cursor::new(data.to_vec()))?;
    let stream = match identify(&mut file)? {
        Contents::Pcm(layout) => pcm::open(file, layout),
        Contents::Coded(layout) => codecs::open(file, layout),
        Contents::Flac(_) | Contents::Packets(_) => return Ok(()),
    };
    let (mut stream, mut samples) = (stream?.checked()?, Vec::new());
    while (stream.decode)(&mut samples)? {}
    assert!(samples.len() as u64 >= stream.frames * stream.channels as u64);
    Ok(())
}
