//! What a container is found to hold.

use super::{codecs, flac, packets, pcm};

pub(super) enum Contents {
    Pcm(pcm::Layout),
    Coded(codecs::Layout),
    Flac(flac::Layout),
    Packets(packets::Layout),
}
