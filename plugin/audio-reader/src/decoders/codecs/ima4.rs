//! Apple's IMA4 ADPCM. A block holds one packet for each channel, left first.

use audio_codec_algorithms::{AdpcmImaState, decode_adpcm_ima_ima4};

pub(super) const PACKET_BYTES: usize = 34;
pub(super) const PACKET_SAMPLES: usize = 64;

pub(super) struct Decoder {
    /// The decoder's state for each channel.
    states: [AdpcmImaState; 2],
}

impl Decoder {
    pub fn new() -> Self {
        Self { states: [AdpcmImaState::new(), AdpcmImaState::new()] }
    }

    /// Returns the samples of a mono or stereo block, interleaved.
    pub fn decode(&mut self, block: &[u8]) -> impl Iterator<Item = i16> + use<> {
        let (packets, _) = block.as_chunks::<PACKET_BYTES>();
        let (channels, mut sides) = (packets.len(), [[0; PACKET_SAMPLES]; 2]);
        for ((packet, state), side) in packets.iter().zip(&mut self.states).zip(&mut sides) {
            decode_adpcm_ima_ima4(packet, state, side);
        }
        (0..PACKET_SAMPLES * channels).map(move |place| sides[place % channels][place / channels])
    }
}
