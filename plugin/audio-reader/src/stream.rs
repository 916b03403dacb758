//! What every decoder produces: audio of a known length, decoded a batch at a time.

use std::io::{self, Read};

/// About how many frames this crate's own decoders decode at a time. The libraries that decode the
/// other formats choose their own batches.
pub(crate) const BATCH_FRAMES: u64 = 4096;

/// Decodes the next batch of interleaved frames into an empty buffer. Returns false at the end.
pub(crate) type Decode = Box<dyn FnMut(&mut Vec<f32>) -> io::Result<bool>>;

pub(crate) struct Stream {
    pub sample_rate: u32,
    pub channels: usize,
    pub frames: u64,
    pub decode: Decode,
}

/// The size of the smallest piece of audio that a coding can decode.
#[derive(Clone, Copy)]
pub(crate) struct Block {
    pub bytes: u64,
    pub frames: u64,
}

impl Block {
    /// The number of frames in the whole blocks that fit in `bytes`.
    pub fn frames_in(self, bytes: u64) -> u64 {
        bytes / self.bytes * self.frames
    }
}

/// Decodes audio that is stored in blocks of one size. `decode` appends one block's interleaved
/// samples to a buffer. An incomplete block at the end of `source` is ignored.
pub(crate) fn by_blocks(
    mut source: impl Read + 'static,
    block: Block,
    mut decode: impl FnMut(&[u8], &mut Vec<f32>) -> io::Result<()> + 'static,
) -> Decode {
    let batch_bytes = BATCH_FRAMES.div_ceil(block.frames) * block.bytes;
    let mut batch = Vec::new();
    Box::new(move |out| {
        batch.clear();
        source.by_ref().take(batch_bytes).read_to_end(&mut batch)?;
        for bytes in batch.chunks_exact(block.bytes as usize) {
            decode(bytes, out)?;
        }
        Ok(!batch.is_empty())
    })
}

pub(crate) fn from_i16(sample: i16) -> f32 {
    f32::from(sample) / 32_768.0
}
