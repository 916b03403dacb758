//! The mono codings of telephones and samplers that a WAV or an AIFF may hold: GSM 6.10, G.721,
//! NMS ADPCM and DWVW.

mod dwvw;
mod g721;
mod nms;
mod predictor;

use std::io::{self, Read};
use std::ops::Range;

use oxideav_gsm::{self as gsm, UnpackedFrame};

use super::pcm::from_i16;
use crate::bytes::{Bytes, Source};
use crate::faults::{bad_header, damaged, truncated, unsupported};
use crate::stream::{Decode, Stream};

#[derive(Clone, Copy)]
pub(crate) enum Codec {
    /// A frame to a block, as in an AIFF.
    Gsm,
    /// Two frames to a block, as in a WAV.
    GsmPairs,
    G721,
    /// With the bits of each code.
    Nms(u64),
    /// With the bits of each sample.
    Dwvw(u64),
}

pub(crate) struct Layout {
    codec: Codec,
    sample_rate: u32,
    frames: u64,
    data: Range<u64>,
}

impl Codec {
    /// The bytes of a block, and its samples. DWVW has no blocks, and a sample takes a bit at least.
    pub fn block(self) -> io::Result<(u64, u64)> {
        let (bytes, samples) = match self {
            Self::Gsm => (gsm::GSM_BYTE_FRAME_LEN, gsm::FRAME_SAMPLES),
            Self::GsmPairs => (gsm::MSGSM_BLOCK_LEN, gsm::MSGSM_BLOCK_SAMPLES),
            Self::G721 => (1, 2),
            Self::Nms(bits @ 2..=4) => (nms::block_bytes(bits as usize), nms::BLOCK_SAMPLES),
            Self::Dwvw(2..=24) => (1, 8),
            Self::Nms(_) | Self::Dwvw(_) => return Err(bad_header()),
        };
        Ok((bytes as u64, samples as u64))
    }

    /// The samples in `data`: so many as the container has `counted`, or else all its whole blocks.
    pub fn at(
        self,
        data: Range<u64>,
        counted: Option<u64>,
        channels: usize,
        sample_rate: u32,
    ) -> io::Result<Layout> {
        if channels != 1 {
            return Err(unsupported(&format!("{} in stereo", self.name())));
        }
        let (block_bytes, block_samples) = self.block()?;
        let room = (data.end - data.start) / block_bytes * block_samples;
        match counted.unwrap_or(room) {
            frames if frames > room => Err(truncated(room, frames)),
            frames => Ok(Layout { codec: self, sample_rate, frames, data }),
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Gsm | Self::GsmPairs => "GSM 6.10",
            Self::G721 => "G.721 ADPCM",
            Self::Nms(_) => "NMS ADPCM",
            Self::Dwvw(_) => "DWVW",
        }
    }
}

pub(crate) fn open(file: Bytes<impl Source>, layout: Layout) -> io::Result<Stream> {
    let Layout { codec, sample_rate, frames, data } = layout;
    let (source, block_bytes) = (file.into_part(data)?, codec.block()?.0);
    let mut speech = gsm::DecoderState::new();
    let decode = match codec {
        Codec::Gsm => by_blocks(source, block_bytes, move |block| {
            Ok(speech.decode_frame(&UnpackedFrame::from_gsm_byte_frame(block).map_err(damaged)?))
        }),
        Codec::GsmPairs => by_blocks(source, block_bytes, move |block| {
            let (first, second) = UnpackedFrame::pair_from_msgsm_block(block).map_err(damaged)?;
            Ok(speech.decode_frame(&first).into_iter().chain(speech.decode_frame(&second)))
        }),
        Codec::G721 => {
            let mut decoder = g721::Decoder::new();
            by_blocks(source, block_bytes, move |block| Ok(decoder.decode(block[0])))
        }
        Codec::Nms(bits) => {
            let mut decoder = nms::Decoder::new(bits as usize);
            by_blocks(source, block_bytes, move |block| Ok(decoder.decode(block)))
        }
        Codec::Dwvw(bits) => dwvw::decode(source, bits as u32, frames),
    };
    Ok(Stream { sample_rate, channels: 1, frames, decode })
}

fn by_blocks<Samples: IntoIterator<Item = i16>>(
    mut source: impl Read + 'static,
    block_bytes: u64,
    mut decode: impl FnMut(&[u8]) -> io::Result<Samples> + 'static,
) -> Decode {
    const BLOCKS_AT_ONCE: u64 = 64;
    let mut bytes = Vec::new();
    Box::new(move |out| {
        bytes.clear();
        source.by_ref().take(BLOCKS_AT_ONCE * block_bytes).read_to_end(&mut bytes)?;
        for block in bytes.chunks_exact(block_bytes as usize) {
            out.extend(decode(block)?.into_iter().map(from_i16));
        }
        Ok(!bytes.is_empty())
    })
}
