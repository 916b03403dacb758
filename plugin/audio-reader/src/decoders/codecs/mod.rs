//! The simpler compressed codings, in which each sample depends on those before it: Apple's IMA4,
//! and the mono codings of telephones and samplers, which are GSM 6.10, G.721, NMS ADPCM and DWVW.

mod dwvw;
mod g721;
mod ima4;
mod nms;
mod predictor;

use std::io::{self, Read};
use std::ops::Range;

use oxideav_gsm::{self as gsm, UnpackedFrame};

use crate::bytes::{Bytes, Source};
use crate::faults::{bad_header, damaged, truncated, unsupported};
use crate::stream::{Block, Decode, Stream, by_blocks, from_i16};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Codec {
    Ima4,
    /// GSM with one of its 160-sample frames in each block, as in an AIFF.
    Gsm,
    /// GSM with two of its frames in each block, as in a WAV.
    GsmPairs,
    G721,
    Nms {
        code_bits: u64,
    },
    Dwvw {
        sample_bits: u64,
    },
}

pub(crate) struct Layout {
    codec: Codec,
    block: Block,
    channels: usize,
    sample_rate: u32,
    frames: u64,
    data: Range<u64>,
}

impl Codec {
    /// The size of a block of one channel. DWVW has no blocks, but each of its samples takes at
    /// least one bit, so it reports the most that one byte can hold: eight samples.
    pub fn mono_block(self) -> io::Result<Block> {
        let (bytes, frames) = match self {
            Self::Ima4 => (ima4::PACKET_BYTES, ima4::PACKET_SAMPLES),
            Self::Gsm => (gsm::GSM_BYTE_FRAME_LEN, gsm::FRAME_SAMPLES),
            Self::GsmPairs => (gsm::MSGSM_BLOCK_LEN, gsm::MSGSM_BLOCK_SAMPLES),
            Self::G721 => (1, 2),
            Self::Nms { code_bits: bits @ 2..=4 } => {
                (nms::block_bytes(bits as usize), nms::BLOCK_SAMPLES)
            }
            Self::Dwvw { sample_bits: 2..=24 } => (1, 8),
            Self::Nms { .. } | Self::Dwvw { .. } => return Err(bad_header()),
        };
        Ok(Block { bytes: bytes as u64, frames: frames as u64 })
    }

    /// The layout of the audio in the byte range `data`. If the container states no number of
    /// frames, every whole block is played.
    pub fn at(
        self,
        data: Range<u64>,
        stated_frames: Option<u64>,
        channels: usize,
        sample_rate: u32,
    ) -> io::Result<Layout> {
        if channels != 1 && self != Self::Ima4 {
            return Err(unsupported(&format!("{} in stereo", self.name())));
        }
        let mono = self.mono_block()?;
        let block = Block { bytes: mono.bytes * channels as u64, ..mono };
        let room = block.frames_in(data.end - data.start);
        match stated_frames.unwrap_or(room) {
            frames if frames > room => Err(truncated(room, frames)),
            frames => Ok(Layout { codec: self, block, channels, sample_rate, frames, data }),
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Ima4 => "IMA4",
            Self::Gsm | Self::GsmPairs => "GSM 6.10",
            Self::G721 => "G.721 ADPCM",
            Self::Nms { .. } => "NMS ADPCM",
            Self::Dwvw { .. } => "DWVW",
        }
    }
}

pub(crate) fn open(file: Bytes<impl Source>, layout: Layout) -> io::Result<Stream> {
    let Layout { codec, block, channels, sample_rate, frames, data } = layout;
    let source = file.into_part(data)?;
    let mut speech = gsm::DecoderState::new();
    let decode = match codec {
        Codec::Ima4 => {
            let mut decoder = ima4::Decoder::new();
            as_floats(source, block, move |bytes| Ok(decoder.decode(bytes)))
        }
        Codec::Gsm => as_floats(source, block, move |bytes| {
            Ok(speech.decode_frame(&UnpackedFrame::from_gsm_byte_frame(bytes).map_err(damaged)?))
        }),
        Codec::GsmPairs => as_floats(source, block, move |bytes| {
            let (first, second) = UnpackedFrame::pair_from_msgsm_block(bytes).map_err(damaged)?;
            Ok(speech.decode_frame(&first).into_iter().chain(speech.decode_frame(&second)))
        }),
        Codec::G721 => {
            let mut decoder = g721::Decoder::new();
            as_floats(source, block, move |bytes| Ok(decoder.decode(bytes[0])))
        }
        Codec::Nms { code_bits } => {
            let mut decoder = nms::Decoder::new(code_bits as usize);
            as_floats(source, block, move |bytes| Ok(decoder.decode(bytes)))
        }
        Codec::Dwvw { sample_bits } => dwvw::decode(source, sample_bits as u32, frames),
    };
    Ok(Stream { sample_rate, channels, frames, decode })
}

/// [`by_blocks`] for a decoder that returns each block as 16-bit samples.
fn as_floats<Samples: IntoIterator<Item = i16>>(
    source: impl Read + 'static,
    block: Block,
    mut decode: impl FnMut(&[u8]) -> io::Result<Samples> + 'static,
) -> Decode {
    by_blocks(source, block, move |bytes, out| {
        out.extend(decode(bytes)?.into_iter().map(from_i16));
        Ok(())
    })
}
