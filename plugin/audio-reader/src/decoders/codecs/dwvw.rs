//! Delta Word Variable Width, Magnus Lidström's lossless coding for the Yamaha TX16W sampler.
//!
//! Each sample is its difference from the last, after a word that says how much wider or narrower
//! that difference is than the one before. Both the widths and the samples wrap around.

use std::io::{self, Read};

use bitstream_io::{BigEndian, BitRead, BitReader};

use crate::faults::ended;
use crate::stream::{BATCH_FRAMES, Decode};

/// The first `frames` samples of `source`, which are `depth` bits deep.
pub(super) fn decode(source: impl Read + 'static, depth: u32, mut frames: u64) -> Decode {
    let mut differences = Differences { bits: BitReader::new(source), depth, width: 0 };
    // It is kept in the highest bits of a word, so that it wraps as the word does.
    let mut level = 0_i32;
    Box::new(move |out| {
        let count = frames.min(BATCH_FRAMES);
        for _ in 0..count {
            level = level.wrapping_add(differences.read().map_err(ended)? << (32 - depth));
            out.push(level as f32 / -(i32::MIN as f32));
        }
        frames -= count;
        Ok(count > 0)
    })
}

struct Differences<R> {
    bits: BitReader<R, BigEndian>,
    depth: u32,
    width: u32,
}

impl<R: Read> Differences<R> {
    fn read(&mut self) -> io::Result<i32> {
        // The change of width is a run of zeros. A one ends it, unless it is the longest possible.
        let mut change = 0;
        while change < self.depth / 2 && !self.bits.read_bit()? {
            change += 1;
        }
        let is_narrower = change > 0 && self.bits.read_bit()?;
        self.width += if is_narrower { self.depth - change } else { change };
        self.width %= self.depth;

        // The highest bit of the size is always a one, and is left out.
        let Some(written) = self.width.checked_sub(1) else { return Ok(0) };
        let mut size = (1 << written | self.bits.read_var::<u32>(written)?) as i32;
        let is_negative = self.bits.read_bit()?;
        // Half of full scale is too wide to write, so a further bit tells it from one less.
        if size == (1 << (self.depth - 1)) - 1 {
            size += i32::from(self.bits.read_bit()?);
        }
        Ok(if is_negative { -size } else { size })
    }
}
