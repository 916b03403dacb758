//! Audio of a known length, ready to be decoded.

use std::io;

/// Appends some more interleaved frames, or returns false at the end.
pub(crate) type Decode = Box<dyn FnMut(&mut Vec<f32>) -> io::Result<bool>>;

pub(crate) struct Stream {
    pub sample_rate: u32,
    pub channels: usize,
    pub frames: u64,
    pub decode: Decode,
}
