//! Audio of a known length, ready to be decoded.

use std::io;

use crate::limits;

/// Appends some more interleaved frames, or returns false at the end.
pub(super) type Decode = Box<dyn FnMut(&mut Vec<f32>) -> io::Result<bool>>;

pub(super) struct Stream {
    pub sample_rate: u32,
    pub channels: usize,
    pub frames: u64,
    pub decode: Decode,
}

impl Stream {
    pub fn checked(self) -> io::Result<Self> {
        limits::sample_rate(self.sample_rate).map_err(io::Error::other)?;
        if self.frames == 0 { Err(io::Error::other("it holds no samples")) } else { Ok(self) }
    }
}
