//! An open audio file, and the position in it.

use std::fs::File;
use std::io::{self, BufReader};

use crate::bytes::Bytes;
use crate::containers::identify;
use crate::decoders::{Contents, codecs, flac, packets, pcm};
use crate::faults;
use crate::stream::Stream;

/// A mono or stereo audio file of known length, which is read from its start to its end.
pub struct Reader {
    stream: Stream,
    /// The interleaved samples that were decoded last. The next frame to read begins at `place`.
    decoded: Vec<f32>,
    place: usize,
    /// The number of frames read so far.
    position: u64,
}

impl Reader {
    /// Recognises the file's format by its contents, and finds its exact length. Finding the length
    /// of compressed audio can mean reading the whole file first, so the file must be seekable.
    pub fn open(file: File) -> io::Result<Self> {
        // Each pass over the file has a handle of its own. The handles share one position, so each
        // pass seeks before it reads.
        let reopen = || Bytes::new(BufReader::new(file.try_clone()?));
        let stream = match identify(&mut reopen()?)? {
            Contents::Pcm(layout) => pcm::open(reopen()?, layout),
            Contents::Coded(layout) => codecs::open(reopen()?, layout),
            Contents::Flac(layout) => flac::open(reopen, &layout),
            Contents::Packets(layout) => packets::open(reopen, &layout),
        }?;
        Ok(Self { stream, decoded: Vec::new(), place: 0, position: 0 })
    }

    /// The sample rate in Hz, as the file states it. A damaged file may state any rate, even 0.
    pub fn sample_rate(&self) -> u32 {
        self.stream.sample_rate
    }

    /// The number of channels: 1 or 2.
    pub fn channels(&self) -> usize {
        self.stream.channels
    }

    /// The length of the audio in frames, which may be 0. A frame is one sample of each channel.
    pub fn frames(&self) -> u64 {
        self.stream.frames
    }

    /// Reads the next frames into one or two buffers of equal length, one for each channel. A mono
    /// file fills both buffers. Past the end of the file, the buffers are left as they were.
    pub fn read(&mut self, buffers: &mut [Vec<f32>]) -> io::Result<()> {
        let channels = self.channels();
        let wanted = (self.frames() - self.position).min(buffers[0].len() as u64) as usize;
        for frame in 0..wanted {
            while self.place == self.decoded.len() {
                self.decode()?;
            }
            for (side, buffer) in buffers.iter_mut().enumerate() {
                buffer[frame] = self.decoded[self.place + side.min(channels - 1)];
            }
            (self.place, self.position) = (self.place + channels, self.position + 1);
        }
        Ok(())
    }

    fn decode(&mut self) -> io::Result<()> {
        self.decoded.clear();
        self.place = 0;
        match (self.stream.decode)(&mut self.decoded)? {
            true => Ok(()),
            false => Err(faults::truncated(self.position, self.frames())),
        }
    }
}
