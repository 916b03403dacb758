//! What a container is found to hold.

use super::{codecs, flac, packets, pcm};

pub(crate) enum Contents {
    Pcm(pcm::Layout),
    Coded(codecs::Layout),
    Flac(flac::Layout),
    Packets(packets::Layout),
}
