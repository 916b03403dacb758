//! Finds the format and the samples in a WAV or a Wave64, even if its header is wrong or
//! unfinished.

use std::io;

use super::chunks::{Chunk, is_id};
use super::{names, tags};
use crate::bytes::{Bytes, Source, big, little};
use crate::decoders::Contents;
use crate::decoders::codecs::Codec;
use crate::decoders::packets;
use crate::decoders::pcm::{Coding, Format, SIGNED};
use crate::faults::{bad_header, check_channels, too_few_bytes, unsupported};

/// The most bytes that are read from a format chunk. No real format is this long, even with ADPCM's
/// tables, so any further bytes are padding.
const MAX_FORMAT_BYTES: u64 = 1024;
/// Up to this many unexplained bytes after the audio are ignored.
const MAX_TRAILER_BYTES: usize = 512;

// The format tags: the numbers by which a WAV says how its samples are coded.
const INTEGER: u64 = 1;
const MS_ADPCM: u64 = 2;
const FLOAT: u64 = 3;
const ALAW: u64 = 6;
const ULAW: u64 = 7;
const IMA_ADPCM: u64 = 0x11;
const GSM: u64 = 0x31;
const NMS_ADPCM: u64 = 0x38;
const G721: u64 = 0x40;
const MP3: u64 = 0x55;
const EXTENSIBLE: u64 = 0xFFFE;

/// The format chunk and the data chunk, which are all that decoding needs.
struct Wav {
    /// The contents of the format chunk, converted to little-endian if the file is big-endian.
    format: Vec<u8>,
    is_big_endian: bool,
    data: Chunk,
    /// Whether the header has the file's true size, which shows that the writer went back to fill
    /// in the lengths.
    is_finalised: bool,
}

/// The ways in which these files lay out their chunks.
#[derive(Clone, Copy, PartialEq)]
enum Framing {
    /// An ordinary WAV, or an RF64.
    Riff,
    /// A WAV with big-endian numbers.
    Rifx,
    /// A chunk's name is a 16-byte GUID that begins with the name that a WAV would use. The chunk's
    /// size takes 8 bytes, and counts the 24 bytes of the name and the size too. Each chunk is
    /// padded to a multiple of 8 bytes.
    Wave64,
}

impl Framing {
    fn name_bytes(self) -> u64 {
        if self == Self::Wave64 { 16 } else { 4 }
    }

    fn chunk_at(self, file: &mut Bytes<impl Source>, position: u64) -> io::Result<Chunk> {
        match self {
            Self::Riff => Chunk::at(file, position, little),
            Self::Rifx => Chunk::at(file, position, big),
            Self::Wave64 => {
                let bytes = little(&file.at::<8>(position + 16)?).saturating_sub(24);
                Ok(Chunk { id: file.at(position)?, start: position + 24, bytes })
            }
        }
    }

    /// The position of the chunk that follows `chunk`.
    fn after(self, file: &mut Bytes<impl Source>, chunk: Chunk) -> u64 {
        match self {
            Self::Riff | Self::Rifx => chunk.next(file),
            Self::Wave64 => chunk.start + chunk.bytes.min(file.len()).next_multiple_of(8),
        }
    }
}

pub(super) fn read(file: &mut Bytes<impl Source>, start: u64) -> io::Result<Contents> {
    let framing = match &file.at(start)? {
        b"riff" => Framing::Wave64,
        b"RIFX" => Framing::Rifx,
        _ => Framing::Riff,
    };
    let is_big_endian = framing == Framing::Rifx;
    // The whole file is one chunk, which holds the name "WAVE" and then the other chunks.
    let outer = framing.chunk_at(file, start)?;
    let outer_bytes = file.len() - outer.start;
    let mut is_finalised = outer.bytes == outer_bytes;
    let (mut format, mut data, mut long_data_bytes) = (None, None, None);
    let mut position = outer.start + framing.name_bytes();
    loop {
        let mut chunk = framing.chunk_at(file, position)?;
        match &chunk.id {
            // An RF64 keeps the sizes of the file and of its audio in this chunk, because they may
            // not fit in 32 bits.
            b"ds64" if framing != Framing::Wave64 => {
                is_finalised = little(&file.at::<8>(chunk.start)?) == outer_bytes;
                long_data_bytes = Some(little(&file.at::<8>(chunk.start + 8)?));
            }
            b"fmt " => format = Some(read_format(file, chunk, is_big_endian)?),
            b"data" => {
                chunk.bytes = long_data_bytes
                    .filter(|_| chunk.bytes == u64::from(u32::MAX))
                    .unwrap_or(chunk.bytes);
                data = Some(chunk);
            }
            _ => {}
        }
        if let (Some(format), Some(data)) = (&format, data) {
            return Wav { format: format.clone(), is_big_endian, data, is_finalised }
                .contents(file);
        }
        position = framing.after(file, chunk);
    }
}

fn read_format(
    file: &mut Bytes<impl Source>,
    chunk: Chunk,
    is_big_endian: bool,
) -> io::Result<Vec<u8>> {
    if chunk.bytes < 14 {
        return Err(bad_header());
    }
    let mut format = file.up_to(chunk.start, chunk.bytes.min(MAX_FORMAT_BYTES))?;
    format.resize(format.len().max(16), 0);
    if is_big_endian {
        format.as_chunks_mut::<2>().0.iter_mut().for_each(|field| field.reverse());
        format[4..12].as_chunks_mut::<4>().0.iter_mut().for_each(|field| field.rotate_left(2));
    }
    Ok(format)
}

impl Wav {
    fn field(&self, offset: usize) -> u64 {
        self.format.get(offset..offset + 2).map_or(0, little)
    }

    fn sample_rate(&self) -> u32 {
        little(&self.format[4..8]) as u32
    }

    fn contents(&self, file: &mut Bytes<impl Source>) -> io::Result<Contents> {
        let (channels, block_bytes) = (check_channels(self.field(2))?, self.field(12));
        // A WAV in the extensible format has its real tag in the first 4 bytes of its sub-format
        // field. Big-endian writers disagree on which two of those bytes hold the tag. The other
        // two are 0, so the two pairs are ORed.
        let tag = if self.field(0) == EXTENSIBLE {
            self.field(24) | self.field(26)
        } else {
            self.field(0)
        };
        // The block size is often wrong, so the size of a sample comes from the bit depth. The
        // block size is trusted only if the depth is 0, or if the block size shows 24-bit samples
        // stored in 4 bytes.
        let bytes = match self.field(14).div_ceil(8) {
            0 => block_bytes / channels as u64,
            3 if tag == INTEGER && block_bytes == 4 * channels as u64 => 4,
            bytes => bytes,
        };
        let coding = match tag {
            INTEGER if bytes == 1 => Coding::Unsigned,
            INTEGER => SIGNED,
            FLOAT => Coding::Float,
            ALAW => Coding::Alaw,
            ULAW => Coding::Ulaw,
            MS_ADPCM | IMA_ADPCM => return self.adpcm(file, block_bytes.max(1)),
            GSM => return self.coded(file, Codec::GsmPairs, channels),
            NMS_ADPCM => {
                return self.coded(file, Codec::Nms { code_bits: self.field(14) }, channels);
            }
            G721 => return self.coded(file, Codec::G721, channels),
            MP3 => {
                let data = self.data.start..self.data.start + self.data_bytes(file, 1)?;
                return Ok(Contents::Packets(packets::Layout::of(data)));
            }
            _ => return Err(unsupported(&names::of_wav_coding(tag))),
        };
        let (sample_rate, is_big_endian) = (self.sample_rate(), self.is_big_endian);
        let mut format = Format { coding, bytes, is_big_endian, channels, sample_rate };
        let data_bytes = self.data_bytes(file, format.frame_bytes()?)?;
        if tag == INTEGER && (self.field(14).div_ceil(8), bytes) == (3, 4) {
            format.coding = self.three_bytes_in_four(file, data_bytes)?;
        }
        format.at(self.data.start, data_bytes).map(Contents::Pcm)
    }

    fn coded(
        &self,
        file: &mut Bytes<impl Source>,
        codec: Codec,
        channels: usize,
    ) -> io::Result<Contents> {
        let data =
            self.data.start..self.data.start + self.data_bytes(file, codec.mono_block()?.bytes)?;
        codec.at(data, None, channels, self.sample_rate()).map(Contents::Coded)
    }

    /// Builds a plain WAV header for symphonia to read in place of the file's own, because
    /// symphonia reads neither RF64 nor most files whose lengths were left unset.
    fn adpcm(&self, file: &mut Bytes<impl Source>, block_bytes: u64) -> io::Result<Contents> {
        let bytes = self.data_bytes(file, block_bytes)? / block_bytes * block_bytes;
        let format = &self.format[..self.format.len().min(18 + self.field(16) as usize)];
        let [open, format_bytes, data_bytes] = [u64::MAX, format.len() as u64, bytes]
            .map(|bytes| (bytes.min(u32::MAX.into()) as u32).to_le_bytes());
        let header =
            [b"RIFF", &open[..], b"WAVEfmt ", &format_bytes, format, b"data", &data_bytes].concat();
        Ok(Contents::Packets(packets::Layout {
            header,
            ..packets::Layout::of(self.data.start..self.data.start + bytes)
        }))
    }

    /// The true size of the audio, found by checking the data chunk's stated size against the file.
    /// Fails if the file is truncated, or if its header was never finalised and more audio follows
    /// the stated end.
    fn data_bytes(&self, file: &mut Bytes<impl Source>, block_bytes: u64) -> io::Result<u64> {
        let Chunk { start, bytes: stated, .. } = self.data;
        let present = file.len().saturating_sub(start);
        if !self.is_finalised && is_placeholder(stated) {
            let present = tags::skip_trailing(file)?.saturating_sub(start);
            return match present % block_bytes > u64::from(present % 2 == 0) {
                true => Err(io::Error::other("it is truncated: it ends in the middle of a sample")),
                false => Ok(present),
            };
        }
        // A finalised file may be one byte short, because some writers count a byte of padding and
        // then leave it out.
        if stated - stated % block_bytes > present && !(self.is_finalised && stated - 1 == present)
        {
            Err(too_few_bytes(stated, present))
        } else if !self.is_finalised && is_more_audio(file, start + stated + stated % 2)? {
            Err(io::Error::other(format!(
                "it is unfinished: its header counts only {stated} bytes of audio, but {present} follow; \
                 `sox --ignore-length` can repair it"
            )))
        } else {
            Ok(stated.min(present))
        }
    }

    /// Decides which three of each four bytes hold a 24-bit sample, since the header does not say.
    /// The standard uses the highest three and arecord uses the lowest, so this inspects the
    /// samples.
    fn three_bytes_in_four(&self, file: &mut Bytes<impl Source>, bytes: u64) -> io::Result<Coding> {
        const AT_ONCE: u64 = 1 << 16;
        let (mut may_be_high, mut may_be_low, mut is_silent) = (true, true, true);
        for offset in (0..bytes).step_by(AT_ONCE as usize) {
            for sample in
                file.up_to(self.data.start + offset, AT_ONCE.min(bytes - offset))?.chunks_exact(4)
            {
                let word = if self.is_big_endian { big(sample) } else { little(sample) };
                is_silent &= word == 0;
                may_be_high &= word & 0xFF == 0;
                may_be_low &= matches!(word >> 23, 0 | 1 | 0x1FF);
            }
        }
        match (may_be_high, may_be_low && !is_silent) {
            (true, false) => Ok(SIGNED),
            (false, true) => Ok(Coding::Signed { unused: 8 }),
            _ => Err(io::Error::other(
                "its sample size is ambiguous: it stores 24 bits in 4 bytes, and its samples do not show which \
                 3 bytes are used; save it again as 24-bit or 32-bit audio",
            )),
        }
    }
}

/// Whether a length in a header is a placeholder that means "unknown". A recorder that lost power
/// leaves 0, FFmpeg leaves all ones, and SoX and arecord leave about 2 GiB, rounded to a whole
/// frame.
fn is_placeholder(bytes: u64) -> bool {
    matches!(bytes, 0 | 0x7FFF_EF00..=0x8000_0000 | 0xFFFF_FF00..=0xFFFF_FFFF | 0x7000_0000_0000_0000..)
}

/// Whether the bytes at `position`, after the audio's stated end, look like more audio rather than
/// a chunk, a tag or padding.
fn is_more_audio(file: &mut Bytes<impl Source>, position: u64) -> io::Result<bool> {
    let next = file.up_to(position, 1 << 20)?;
    let is_labelled = next.starts_with(b"ID3") || next.first_chunk().copied().is_some_and(is_id);
    Ok(next.len() > MAX_TRAILER_BYTES && !is_labelled && next.iter().any(|&byte| byte != 0))
}
