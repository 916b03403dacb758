//! Delta Word Variable Width, Magnus Lidström's lossless coding for the Yamaha TX16W sampler.
//!
//! Each sample is stored as its difference from the previous sample, in as few bits as that takes.
//! A code before each difference says how much its width in bits has changed. Both the widths and
//! the samples wrap around.

use std::io::{self, Read};

use bitstream_io::{BigEndian, BitRead, BitReader};

use crate::faults::ended;
use crate::stream::{BATCH_FRAMES, Decode};

/// Decodes the first `frames` samples of `source`, which have `depth` bits each.
pub(super) fn decode(source: impl Read + 'static, depth: u32, mut frames: u64) -> Decode {
    let mut differences = Differences { bits: BitReader::new(source), depth, width: 0 };
    // The current sample, `level`, is kept in the highest bits of an `i32`, so that it wraps around
    // when the `i32` does.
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
        // The change of width is the length of a run of 0 bits. A 1 bit ends the run, unless the
        // run is as long as it can be.
        let mut change = 0;
        while change < self.depth / 2 && !self.bits.read_bit()? {
            change += 1;
        }
        let is_narrower = change > 0 && self.bits.read_bit()?;
        self.width += if is_narrower { self.depth - change } else { change };
        self.width %= self.depth;

        // The highest bit of the difference's size is always 1, so the file leaves it out.
        let Some(written) = self.width.checked_sub(1) else { return Ok(0) };
        let mut size = (1 << written | self.bits.read_var::<u32>(written)?) as i32;
        let is_negative = self.bits.read_bit()?;
        // The largest size, half of the whole range, is one bit too wide to store. It is stored as
        // the size just below it, and an extra bit tells the two apart.
        if size == (1 << (self.depth - 1)) - 1 {
            size += i32::from(self.bits.read_bit()?);
        }
        Ok(if is_negative { -size } else { size })
    }
}
