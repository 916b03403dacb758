//! Samples that need no decoder to speak of: integers, floats, G.711 and Apple's IMA4.

use std::io::{self, Read};
use std::ops::Range;

use audio_codec_algorithms::{AdpcmImaState, decode_adpcm_ima_ima4, decode_alaw, decode_ulaw};

use crate::bytes::{Bytes, Source, big, little};
use crate::faults::{bad_header, unsupported};
use crate::stream::Stream;

const BLOCKS_AT_ONCE: u64 = 4096;
/// The bytes of an IMA4 packet, and its samples.
const IMA4: (usize, usize) = (34, 64);

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Coding {
    /// In the highest bits of their bytes, but for so many unused ones above.
    Signed {
        unused: u32,
    },
    Unsigned,
    Float,
    Ulaw,
    Alaw,
    Ima4,
}

pub(crate) const SIGNED: Coding = Coding::Signed { unused: 0 };

#[derive(Clone, Copy)]
pub(crate) struct Format {
    pub coding: Coding,
    /// Those of one sample, where the coding does not say.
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
    /// Those of one sample or packet of one channel.
    fn unit_bytes(&self) -> u64 {
        match self.coding {
            Coding::Ulaw | Coding::Alaw => 1,
            Coding::Ima4 => IMA4.0 as u64,
            _ => self.bytes,
        }
    }

    /// Those of a frame, or of a packet for each channel.
    pub fn block_bytes(&self) -> io::Result<u64> {
        match (self.coding, self.unit_bytes()) {
            (_, 0) => Err(bad_header()),
            (Coding::Float, 4 | 8) | (Coding::Ima4, _) => Ok(()),
            (Coding::Float, bytes) => {
                Err(unsupported(&format!("{}-bit floating point", 8 * bytes)))
            }
            (_, ..=8) => Ok(()),
            _ => Err(bad_header()),
        }
        .map(|()| self.unit_bytes() * self.channels as u64)
    }

    /// The whole blocks of so many `bytes` from `start`.
    pub fn at(self, start: u64, bytes: u64) -> io::Result<Layout> {
        let data = start..start + bytes - bytes % self.block_bytes()?;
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
            Coding::Alaw | Coding::Ima4 => from_i16(decode_alaw(bytes[0])),
        }
    }
}

pub(crate) fn from_i16(sample: i16) -> f32 {
    f32::from(sample) / 32_768.0
}

pub(crate) fn open(
    file: Bytes<impl Source>,
    Layout { format, data }: Layout,
) -> io::Result<Stream> {
    let (block_bytes, channels) = (format.block_bytes()?, format.channels);
    let block_frames = if format.coding == Coding::Ima4 { IMA4.1 as u64 } else { 1 };
    let frames = (data.end - data.start) / block_bytes * block_frames;
    let (mut source, mut bytes) = (file.into_part(data)?, Vec::new());
    let mut states = [AdpcmImaState::new(), AdpcmImaState::new()];
    let decode = move |out: &mut Vec<f32>| {
        bytes.clear();
        source.by_ref().take(BLOCKS_AT_ONCE * block_bytes).read_to_end(&mut bytes)?;
        for block in bytes.chunks_exact(block_bytes as usize) {
            if format.coding != Coding::Ima4 {
                out.extend(
                    block.chunks(block.len() / channels).map(|sample| format.sample(sample)),
                );
                continue;
            }
            let mut sides = [[0; IMA4.1]; 2];
            for ((packet, state), side) in
                block.as_chunks().0.iter().zip(&mut states).zip(&mut sides)
            {
                decode_adpcm_ima_ima4(packet, state, side);
            }
            out.extend(
                (0..IMA4.1 * channels)
                    .map(|place| from_i16(sides[place % channels][place / channels])),
            );
        }
        Ok(!bytes.is_empty())
    };
    Ok(Stream { sample_rate: format.sample_rate, channels, frames, decode: Box::new(decode) })
}
