//! What a container is found to hold.

use super::{flac, packets, pcm};

pub(super) enum Contents {
    Pcm(pcm::Layout),
    Flac(flac::Layout),
    Packets(packets::Layout),
}
