//! Writes the audio or the lanes' CV as a WAV file. A file of more than 4 GiB is written as RF64,
//! the 64-bit form of WAV.

use std::fs::File;
use std::io::{self, BufWriter, Write};

use fermata_dsp::LANES;

use super::levels::{Bits, Levels};
use super::{Chunk, Sink};
use crate::span::Span;

const INTEGER: u16 = 1;
const FLOAT: u16 = 3;
const EXTENSIBLE: u16 = 0xFFFE;
/// In an extensible header, the sample format is a GUID. Its first two bytes are `INTEGER` or
/// `FLOAT`, and these are the rest.
const GUID_TAIL: &[u8; 14] = b"\0\0\0\0\x10\0\x80\0\0\xAA\0\x38\x9B\x71";
/// The channel mask of a mono file. A mask of 1 would mark the channel as a left channel.
const FRONT_CENTRE: u32 = 4;
const LEFT_AND_RIGHT: u32 = 3;
/// The channel mask of an eight-channel CV file, which assigns no speakers. A DAW would treat eight
/// assigned channels as 7.1, and may reorder them or filter the LFE.
const UNASSIGNED: u32 = 0;

/// What a WAV holds.
#[derive(Clone, Copy)]
pub(crate) enum Content {
    /// The main output, which may carry CV in place of audio.
    Main { channels: usize, is_audio: bool },
    /// The value and the gate of every lane, in eight channels.
    Cv,
    /// One lane's value alone.
    Value { lane: usize },
    /// One lane's gate alone.
    Gate { lane: usize },
}

pub(crate) struct WavSink {
    file: BufWriter<File>,
    content: Content,
    levels: Levels,
    is_odd: bool,
}

impl WavSink {
    pub fn new(
        mut file: BufWriter<File>,
        content: Content,
        bits: Bits,
        span: &Span,
    ) -> io::Result<Self> {
        let (channels, is_audio) = match content {
            Content::Main { channels, is_audio } => (channels as u16, is_audio),
            Content::Cv => (2 * LANES as u16, false),
            Content::Value { .. } | Content::Gate { .. } => (1, false),
        };
        file.write_all(&header(channels, bits, span))?;
        let is_odd = span.frames * u64::from(channels * bits.count() / 8) % 2 == 1;
        Ok(Self { file, content, levels: Levels::new(bits, is_audio), is_odd })
    }
}

/// The bytes that come before the samples. The span gives the file's length, so the header never
/// has to be rewritten.
pub(crate) fn header(channels: u16, bits: Bits, span: &Span) -> Vec<u8> {
    let format = format(channels, bits, span.sample_rate);
    let data_bytes = span.frames * u64::from(channels * bits.count() / 8);
    let riff_bytes = 20 + format.len() as u64 + data_bytes.next_multiple_of(2);
    let short = |bytes: u64| (bytes as u32).to_le_bytes();
    let chunks = |data_bytes: u64| {
        [b"fmt ", &short(format.len() as u64)[..], &format, b"data", &short(data_bytes)].concat()
    };
    if riff_bytes <= u32::MAX.into() {
        return [b"RIFF", &short(riff_bytes)[..], b"WAVE", &chunks(data_bytes)].concat();
    }
    // In RF64, the 32-bit lengths have every bit set, and a `ds64` chunk of 36 bytes has the real
    // lengths.
    let lengths = [riff_bytes + 36, data_bytes, span.frames].map(u64::to_le_bytes).concat();
    [b"RF64", &short(u64::MAX)[..], b"WAVEds64", &short(28), &lengths, &short(0), &chunks(u64::MAX)]
        .concat()
}

fn format(channels: u16, bits: Bits, sample_rate: u32) -> Vec<u8> {
    let (is_plain, block_bytes) =
        (bits == Bits::Int16 && channels <= 2, channels * bits.count() / 8);
    let mut format =
        [if is_plain { INTEGER } else { EXTENSIBLE }, channels].map(u16::to_le_bytes).concat();
    format
        .extend([sample_rate, sample_rate * u32::from(block_bytes)].map(u32::to_le_bytes).concat());
    format.extend([block_bytes, bits.count()].map(u16::to_le_bytes).concat());
    if !is_plain {
        format.extend([22, bits.count()].map(u16::to_le_bytes).concat());
        let speakers = match channels {
            1 => FRONT_CENTRE,
            2 => LEFT_AND_RIGHT,
            _ => UNASSIGNED,
        };
        format.extend(speakers.to_le_bytes());
        format.extend(if bits == Bits::Float32 { FLOAT } else { INTEGER }.to_le_bytes());
        format.extend(GUID_TAIL);
    }
    format
}

impl Sink for WavSink {
    fn write(&mut self, chunk: &Chunk) -> io::Result<()> {
        let channels = match self.content {
            Content::Main { .. } => &chunk.audio,
            Content::Cv => chunk.cv.as_flattened(),
            Content::Value { lane } => &chunk.cv[lane][..1],
            Content::Gate { lane } => &chunk.cv[lane][1..],
        };
        let bytes = usize::from(self.levels.bits.count() / 8);
        for frame in 0..chunk.frames() {
            for channel in channels {
                self.file.write_all(&self.levels.word(channel[frame]).to_le_bytes()[..bytes])?;
            }
        }
        Ok(())
    }

    fn finish(mut self: Box<Self>) -> io::Result<Option<String>> {
        self.file.write_all(&[0][..usize::from(self.is_odd)])?;
        self.file.flush()?;
        Ok(self.levels.warning())
    }
}

#[cfg(all(test, feature = "cli", unix))]
mod tests {
    use super::*;
    use crate::input::audio::AudioFile;

    /// The files are sparse, so they take almost no room on the disk.
    #[test]
    fn a_wav_becomes_an_rf64_at_4_gib_and_reads_back_at_its_length() {
        for (frames, kind) in
            [((1 << 29) - 8, b"RIFF"), ((1 << 29) - 7, b"RF64"), (1 << 31, b"RF64")]
        {
            let header = header(2, Bits::Float32, &Span::new(0, frames, 48_000).unwrap());
            let mut file = tempfile::NamedTempFile::new().unwrap();
            file.write_all(&header).unwrap();
            file.as_file().set_len(header.len() as u64 + 8 * frames as u64).unwrap();
            assert!(header.starts_with(kind));
            assert_eq!(AudioFile::open(file.path()).unwrap().frames, frames as u64);
        }
    }
}
