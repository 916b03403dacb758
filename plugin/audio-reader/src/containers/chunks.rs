//! The chunks of a WAV or an AIFF.

use std::io;

use crate::bytes::{Bytes, Source};

#[derive(Clone, Copy)]
pub(super) struct Chunk {
    pub id: [u8; 4],
    /// Where its contents begin, and how many bytes it says that they are.
    pub start: u64,
    pub bytes: u64,
}

impl Chunk {
    /// The one at `position`. `number` reads its size.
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

    /// Where the next begins. An odd chunk is followed by a byte of padding, unless its writer
    /// forgot, and some writers pad to a multiple of four.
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
