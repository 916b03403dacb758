//! Recognises HE-AAC whose header claims that it is plain AAC-LC.
//!
//! HE-AAC is AAC-LC at half the sample rate, plus *spectral band replication* (SBR) data from which
//! a player rebuilds the top octave. Each packet carries that data in a *fill element* after its
//! audio. symphonia skips fill elements without saying so, and so would play the audio without its
//! top octave.
//!
//! Only a decoder can tell where a packet's audio ends. So this module first looks for bits that
//! read as an SBR element and then lead exactly to the packet's end. Audio can look like that by
//! chance, so it then asks symphonia whether an element really begins there.

use std::io::{self, Cursor};

use bitstream_io::{BigEndian, BitRead, BitReader};
use symphonia::core::codecs::audio::AudioDecoder;
use symphonia::core::errors::Error;
use symphonia::core::packet::Packet;

/// How many packets to search. In HE-AAC, every packet has SBR data except a few at the start.
pub(super) const PACKETS_TO_SEARCH: usize = 32;

// Each element begins with three bits that give its type.
const TYPE_BITS: usize = 3;
const DATA: u8 = 4;
const PROGRAM_CONFIG: u8 = 5;
const FILL: u8 = 6;
const END: u8 = 7;

/// The first four bits of a fill element that holds SBR data, without and with a checksum.
const SBR: [u8; 2] = [13, 14];

type Bits<'a> = BitReader<Cursor<&'a [u8]>, BigEndian>;

/// Whether `packet` holds SBR data. This disturbs `decoder`, so do not use its audio afterwards.
pub(super) fn has_sbr(packet: &Packet, decoder: &mut dyn AudioDecoder) -> bool {
    (0..8 * packet.data.len()).any(|bit| {
        looks_like_sbr(&packet.data, bit).unwrap_or(false) && begins_element(packet, bit, decoder)
    })
}

/// Whether the packet, from `bit` on, reads as SBR data, any further fill or data elements, and the
/// end mark. An error means that those elements run past the end of the packet.
fn looks_like_sbr(data: &[u8], bit: usize) -> io::Result<bool> {
    let mut bits = Bits::new(Cursor::new(&data[bit / 8..]));
    bits.skip(bit as u32 % 8)?;
    if bits.read::<3, u8>()? != FILL {
        return Ok(false);
    }
    let length = fill_bytes(&mut bits)?;
    if length == 0 || !SBR.contains(&bits.read::<4, u8>()?) {
        return Ok(false);
    }
    bits.skip(8 * length - 4)?;
    loop {
        let length = match bits.read::<3, u8>()? {
            FILL => fill_bytes(&mut bits)?,
            DATA => data_bytes(&mut bits)?,
            END => break,
            _ => return Ok(false),
        };
        bits.skip(8 * length)?;
    }
    let padding = bit / 8 + bits.into_reader().position() as usize;
    Ok(data[padding..].iter().all(|&byte| byte == 0))
}

/// Reads the rest of a fill element's header, and returns the length of its contents.
fn fill_bytes(bits: &mut Bits) -> io::Result<u32> {
    match bits.read::<4, u32>()? {
        15 => Ok(14 + bits.read::<8, u32>()?),
        short => Ok(short),
    }
}

/// Reads the rest of a data element's header, and returns the length of its contents.
fn data_bytes(bits: &mut Bits) -> io::Result<u32> {
    bits.skip(4)?;
    let (is_aligned, short) = (bits.read_bit()?, bits.read::<8, u32>()?);
    let more = if short == 255 { bits.read::<8, u32>()? } else { 0 };
    if is_aligned {
        bits.byte_align();
    }
    Ok(short + more)
}

/// Whether the decoder reads an element's type at `bit`. To find out, this writes two types there
/// in turn, and decodes the packet with each. If an element does begin there, the type `END` gives
/// a valid packet, and the type `PROGRAM_CONFIG` is refused as unsupported.
fn begins_element(packet: &Packet, bit: usize, decoder: &mut dyn AudioDecoder) -> bool {
    let mut decode_with = |element: u8| {
        // Cut the packet at `bit`, and pad it with zeros. Otherwise a decoder that reads past `bit`
        // could mistake the end of the data for an `END` element.
        let mut data = [&packet.data[..=bit / 8], &[0; 8]].concat();
        let kept = u16::from(data[bit / 8]) << 8 & !(u16::MAX >> (bit % 8));
        let changed = kept | u16::from(element) << (16 - TYPE_BITS - bit % 8);
        data[bit / 8..][..2].copy_from_slice(&changed.to_be_bytes());
        decoder.decode(&Packet::new(packet.track_id, packet.pts, packet.dur, data)).map(drop)
    };
    decode_with(END).is_ok() && matches!(decode_with(PROGRAM_CONFIG), Err(Error::Unsupported(_)))
}
