//! The chunks of a WAV or an AIFF.

use std::io;

use crate::bytes::{Bytes, Source};

#[derive(Clone, Copy)]
pub(super) struct Chunk {
    pub id: [u8; 4],
    /// The position of the chunk's contents, after its header.
    pub start: u64,
    /// The size of the contents according to the header, which may be wrong.
    pub bytes: u64,
}

impl Chunk {
    /// Reads the header of the chunk at `position`. `number` decodes the size in the file's byte
    /// order.
    pub fn at(
        file: &mut Bytes<impl Source>,
        position: u64,
        number: fn(&[u8]) -> u64,
    ) -> io::Result<Self> {
        Ok(Self {
            id: file.at(position)?,
            start: position + 8,
            bytes: number(&file.at::<4>(position + 4)?),
        })
    }

    /// The position of the next chunk. A chunk of odd size should be followed by one byte of
    /// padding, but some writers leave that out and others pad to a multiple of four. So this looks
    /// for a plausible chunk name after 0 to 3 bytes of padding.
    pub fn next(&self, file: &mut Bytes<impl Source>) -> u64 {
        let end = self.start.saturating_add(self.bytes).min(file.len());
        let padded = self.bytes % 2;
        let is_named =
            |pad: &u64| file.at(end + pad).is_ok_and(|id: [u8; 4]| id[0] != b' ' && is_id(id));
        end + [0, 1, 2, 3].into_iter().find(is_named).unwrap_or(padded)
    }
}

pub(super) fn is_id(id: [u8; 4]) -> bool {
    id.iter().all(|byte| byte.is_ascii_alphanumeric() || b" _()-".contains(byte))
}
