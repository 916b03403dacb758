//! The result of reading a file's headers: which decoder the audio needs, and where the audio is.

use super::{codecs, flac, packets, pcm};

pub(crate) enum Contents {
    Pcm(pcm::Layout),
    Coded(codecs::Layout),
    Flac(flac::Layout),
    Packets(packets::Layout),
}
