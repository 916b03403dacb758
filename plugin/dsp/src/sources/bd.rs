//! Bitwise Decode as a source.

use super::description::{Play, Source, Uses};
use crate::budget::Cost;
use crate::generators::{Bd, BitOp, Combine, Fpsr, Generator, Salts};
use crate::schema::row::{LENGTH, OFFSET, choice, count, row};
use crate::settings::LaneSettings;

#[rustfmt::skip]
pub(super) const SOURCE: Source = Source {
    name: "bd",
    label: "BD",
    title: "BD, Bitwise Decode",
    plain_name: "Twitchy",
    character: "Bursts and stillness",
    flows: false,
    rows: &[
        row!(Bd, "bd.block", "Block", lane.bd.block, LENGTH,
            "The number of steps after which new random bits are generated. Each block begins with a jump."),
        row!(Bd, "bd.streams", "Streams", lane.bd.streams, count(1, 8),
            "How many streams of random bits are combined. If Combine is not xor, more streams make longer holds."),
        row!(Bd, "bd.stream_offset", "Stream Offset", lane.bd.stream_offset, OFFSET,
            "The difference between the seeds of one stream of random bits and the next. At 0, all the streams are the same."),
        row!(Bd, "bd.op", "Op", lane.bd.op, choice::<BitOp>(),
            "Inverts, shifts or rotates each stream's bits. A shift leaves a long hold every 64 steps. The dynamic choices move by a random distance."),
        row!(Bd, "bd.shift", "Shift", lane.bd.shift, count(0, 64),
            "How many places Op shifts or rotates the bits by. 64 is the same as 0. A dynamic Op ignores this setting.")
            .when(|s, l| matches!(s.lanes[l].bd.op, BitOp::Lshift | BitOp::Rshift | BitOp::Rotl | BitOp::Rotr)),
        row!(Bd, "bd.shift_bits", "Shift Bits", lane.bd.shift_bits, count(1, 6),
            "Limits how far a dynamic Op moves the bits. The distance is read from this many bits of a second stream, so Streams must be 2 or more.")
            .when(|s, l| s.lanes[l].bd.op.is_dynamic()),
        row!(Bd, "bd.combine", "Combine", lane.bd.combine, choice::<Combine>(),
            "How the streams of bits are combined into one. The lane jumps where the combined bit changes, which is most often with xor."),
        row!(Bd, "bd.value_offset", "Value Offset", lane.bd.value_offset, OFFSET,
            "Gives different values, and leaves the rhythm alone."),
    ],
    pages: &[
        ("Main", &["bd.block", "bd.streams", "bd.combine"]),
        ("More", &["bd.op", "bd.shift", "bd.shift_bits", "bd.stream_offset", "bd.value_offset"]),
    ],
    example: &[],
    uses: |_| Uses::seeds(true, true),
};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct BdSource {
    generator: Fpsr<Bd>,
}

impl Play for BdSource {
    fn new(lane: &LaneSettings) -> Self {
        Self { generator: Fpsr::new(lane.bd) }
    }

    fn seed(&mut self, salts: Salts) {
        self.generator.rand = salts;
    }

    fn cost(&self) -> Cost {
        // A step's value depends on where the combined bit last changed. In the worst case, the
        // search for that place goes back through every 64-bit word of the block.
        let Bd { block, streams, .. } = self.generator.algorithm;
        let (streams, words) = (i64::from(streams.clamp(1, 8)), i64::from(block.max(1)) / 64 + 1);
        Cost { first: 25 + streams * words, further: 6 + 2 * streams }
    }

    fn value(&self, step: i64, _: f64) -> f64 {
        self.generator.value(step)
    }

    fn fill(&self, first: i64, out: &mut [f64]) {
        self.generator.fill(first, out);
    }
}
