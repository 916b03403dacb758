//! Codings in which each sample stands alone: integers, floats, and G.711's µ-law and A-law.

use std::io;
use std::ops::Range;

use audio_codec_algorithms::{decode_alaw, decode_ulaw};

use crate::bytes::{Bytes, Source, big, little};
use crate::faults::{bad_header, unsupported};
use crate::stream::{Block, Stream, by_blocks, from_i16};

#[derive(Clone, Copy)]
pub(crate) enum Coding {
    /// A signed integer. The highest `unused` bits of its bytes are ignored.
    Signed {
        unused: u32,
    },
    Unsigned,
    Float,
    Ulaw,
    Alaw,
}

pub(crate) const SIGNED: Coding = Coding::Signed { unused: 0 };

#[derive(Clone, Copy)]
pub(crate) struct Format {
    pub coding: Coding,
    /// The size of one sample in bytes. It is ignored for µ-law and A-law, which always take one
    /// byte.
    pub bytes: u64,
    pub is_big_endian: bool,
    pub channels: usize,
    pub sample_rate: u32,
}

pub(crate) struct Layout {
    format: Format,
    data: Range<u64>,
}

impl Format {
    /// The size of one frame, or an error if the coding has no samples of the stated size.
    pub fn frame_bytes(&self) -> io::Result<u64> {
        let sample_bytes = match (self.coding, self.bytes) {
            (Coding::Ulaw | Coding::Alaw, _) => 1,
            (_, 0) => return Err(bad_header()),
            (Coding::Float, bytes @ (4 | 8)) => bytes,
            (Coding::Float, bytes) => {
                return Err(unsupported(&format!("{}-bit floating point", 8 * bytes)));
            }
            (_, bytes @ ..=8) => bytes,
            _ => return Err(bad_header()),
        };
        Ok(sample_bytes * self.channels as u64)
    }

    /// The layout of audio that begins at `start` and is `bytes` long. An incomplete last frame is
    /// left out.
    pub fn at(self, start: u64, bytes: u64) -> io::Result<Layout> {
        let data = start..start + bytes - bytes % self.frame_bytes()?;
        Ok(Layout { format: self, data })
    }

    fn sample(&self, bytes: &[u8]) -> f32 {
        let word = if self.is_big_endian { big(bytes) } else { little(bytes) };
        let high = word << (64 - 8 * bytes.len());
        let full_scale = |level: i64| (level as f64 / -(i64::MIN as f64)) as f32;
        match self.coding {
            Coding::Signed { unused } => full_scale((high << unused) as i64),
            Coding::Unsigned => full_scale(high as i64 ^ i64::MIN),
            Coding::Float if bytes.len() == 4 => f32::from_bits(word as u32),
            Coding::Float => f64::from_bits(word) as f32,
            Coding::Ulaw => from_i16(decode_ulaw(bytes[0])),
            Coding::Alaw => from_i16(decode_alaw(bytes[0])),
        }
    }
}

pub(crate) fn open(
    file: Bytes<impl Source>,
    Layout { format, data }: Layout,
) -> io::Result<Stream> {
    let Format { channels, sample_rate, .. } = format;
    let block = Block { bytes: format.frame_bytes()?, frames: 1 };
    let frames = block.frames_in(data.end - data.start);
    let decode = by_blocks(file.into_part(data)?, block, move |frame, out| {
        out.extend(frame.chunks(frame.len() / channels).map(|sample| format.sample(sample)));
        Ok(())
    });
    Ok(Stream { sample_rate, channels, frames, decode })
}
