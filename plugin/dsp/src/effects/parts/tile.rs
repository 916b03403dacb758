//! A layout of samples that lets a filter, which is serial by nature, work on eight at a time.
//!
//! A tile is 32 consecutive samples, split into eight *groups* of four. It is stored as four
//! *rows*, each of which is one SIMD vector: row 0 holds the first sample of every group, row 1 the
//! second, and so on.
//!
//! Tiles start at multiples of 32 in the engine's sample count, wherever a segment happens to
//! start. If a segment ends inside a tile, that tile is computed again from its start with the next
//! segment. So rounding errors do not depend on where blocks end.

use fearless_simd::prelude::*;
use fearless_simd::{Simd, f32x8};

use crate::signal::MAX_FRAMES;

pub(crate) const ROWS: usize = 4;
const TILE: usize = 8 * ROWS;
pub(crate) const MAX_TILES: usize = MAX_FRAMES / TILE + 1;

/// Where a segment (the samples that the engine processes in one go) lies on the grid of 32-sample
/// tiles.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Span {
    /// How many samples of the first tile come before the segment starts.
    lead: usize,
    pub frames: usize,
}

impl Span {
    /// The span of a segment of `frames` frames that starts at the engine's sample `now`.
    #[inline(always)]
    pub fn new(now: i64, frames: usize) -> Self {
        Self { lead: now as usize % TILE, frames }
    }

    /// How many tiles the segment overlaps.
    #[inline(always)]
    pub fn tiles(self) -> usize {
        (self.lead + self.frames).div_ceil(TILE).min(MAX_TILES)
    }

    /// How many of the tiles that the segment overlaps are complete when it ends.
    #[inline(always)]
    pub fn finished(self) -> usize {
        (self.lead + self.frames) / TILE
    }

    /// How many of the segment's frames lie in a tile that the previous segment began. It is 0 if
    /// the segment starts where a tile starts.
    #[inline(always)]
    fn head(self) -> usize {
        ((TILE - self.lead) % TILE).min(self.frames)
    }
}

/// One SIMD vector of a tile. A tile is 32 samples in eight groups of four, and a row holds the
/// sample at the same place in each group.
#[derive(Debug, Clone, Copy, Default)]
#[repr(align(32))]
pub(crate) struct TileRow(pub [f32; 8]);

impl TileRow {
    #[inline(always)]
    pub fn get<S: Simd>(&self, simd: S) -> f32x8<S> {
        f32x8::load_array_ref(simd, &self.0)
    }

    #[inline(always)]
    pub fn set<S: Simd>(&mut self, vector: f32x8<S>) {
        vector.store_array(&mut self.0);
    }
}

pub(crate) type Tile = [TileRow; ROWS];

/// One segment of a signal, rearranged for SIMD into the 32-sample tiles that the segment overlaps.
#[derive(Debug, Clone, Default)]
pub(crate) struct Tiles {
    pub tiles: [Tile; MAX_TILES],
    /// The index of the last tile that the segment overlaps.
    last: usize,
    /// The signal's latest constant value, and how many samples in a row are known to have had that
    /// value.
    still: (f32, usize),
    /// Whether the signal is constant, at the value in `still`. Only the first tile is then stored,
    /// and it is read in place of all the others.
    is_held: bool,
}

impl Tiles {
    /// A signal that never changes.
    pub fn holding(value: f32) -> Self {
        let tiles = [[TileRow([value; 8]); ROWS]; MAX_TILES];
        Self { tiles, last: 0, still: (value, TILE), is_held: true }
    }

    /// Forgets the stored signal, so that the samples before the next segment count as 0.
    pub fn clear(&mut self) {
        (self.tiles[0], self.last) = Default::default();
        (self.still, self.is_held) = Default::default();
    }

    /// The value of every sample, if the signal is known to be constant.
    #[inline(always)]
    pub fn held(&self) -> Option<f32> {
        self.is_held.then_some(self.still.0)
    }

    #[inline(always)]
    pub fn tile(&self, index: usize) -> &Tile {
        &self.tiles[if self.is_held { 0 } else { index }]
    }

    /// Stores the next segment of a control signal that is changing.
    #[inline(always)]
    pub fn sweep<S: Simd>(&mut self, simd: S, span: Span, values: &[f32]) {
        (self.still.1, self.is_held) = (0, false);
        self.write(simd, span, values);
    }

    /// Stores the next segment of a control signal, in which every sample is `value`. This costs
    /// nothing once the signal has been constant since the start of a 32-sample tile.
    #[inline(always)]
    pub fn hold<S: Simd>(&mut self, simd: S, span: Span, value: f32) {
        if self.held() != Some(value) {
            let still = if self.still.0 == value { self.still.1 } else { 0 };
            (self.still, self.is_held) = ((value, still + span.frames), still >= span.lead);
            if self.is_held {
                (self.tiles[0], self.last) = ([TileRow([value; 8]); ROWS], 0);
            } else {
                self.write(simd, span, &[value; MAX_FRAMES][..span.frames]);
            }
        }
    }

    /// Stores the next segment of audio.
    #[inline(always)]
    pub fn write<S: Simd>(&mut self, simd: S, span: Span, samples: &[f32]) {
        let (head, rest) = samples.split_at(span.head());
        let (whole, tail) = rest.as_chunks::<TILE>();
        if span.lead > 0 {
            self.tiles[0] = self.tiles[self.last];
            scatter(&mut self.tiles[0], span.lead, head);
        }
        self.last = span.tiles() - 1;
        for (tile, samples) in self.tiles[usize::from(span.lead > 0)..].iter_mut().zip(whole) {
            let eight = |index: usize| f32x8::from_slice(simd, &samples[8 * index..][..8]);
            let ((even, odd), (later_even, later_odd)) =
                (eight(0).deinterleave(eight(1)), eight(2).deinterleave(eight(3)));
            let ((first, third), (second, fourth)) =
                (even.deinterleave(later_even), odd.deinterleave(later_odd));
            for (row, vector) in tile.iter_mut().zip([first, second, third, fourth]) {
                row.set(vector);
            }
        }
        scatter(&mut self.tiles[self.last], 0, tail);
    }

    /// Copies the segment out to `samples`, in order of time.
    #[inline(always)]
    pub fn read<S: Simd>(&self, simd: S, span: Span, samples: &mut [f32]) {
        let (head, rest) = samples.split_at_mut(span.head());
        let (whole, tail) = rest.as_chunks_mut::<TILE>();
        gather(&self.tiles[0], span.lead, head);
        for (tile, samples) in self.tiles[usize::from(span.lead > 0)..].iter().zip(whole) {
            let row = |index: usize| tile[index].get(simd);
            let ((even, later_even), (odd, later_odd)) =
                (row(0).interleave(row(2)), row(1).interleave(row(3)));
            let ((a, b), (c, d)) = (even.interleave(odd), later_even.interleave(later_odd));
            for (eight, vector) in samples.as_chunks_mut().0.iter_mut().zip([a, b, c, d]) {
                vector.store_array(eight);
            }
        }
        gather(&self.tiles[span.tiles() - 1], 0, tail);
    }
}

/// The position of one row (a SIMD vector of eight samples) in a stereo signal that is stored as
/// tiles. `side` is the channel.
#[derive(Clone, Copy)]
pub(crate) struct RowIndex {
    pub side: usize,
    pub tile: usize,
    pub row: usize,
}

impl RowIndex {
    #[inline(always)]
    pub fn of(self, channels: &mut [Tiles; 2]) -> &mut TileRow {
        &mut channels[self.side].tiles[self.tile][self.row]
    }

    /// Reads the row of eight samples at this index from a control signal. Both channels share that
    /// signal, so the index's channel (`side`) is ignored.
    #[inline(always)]
    pub fn read<S: Simd>(self, simd: S, control: &Tiles) -> f32x8<S> {
        control.tile(self.tile)[self.row].get(simd)
    }
}

/// Returns a vector whose eight elements all equal the last element of `groups`.
#[inline(always)]
pub(crate) fn last<S: Simd>(groups: f32x8<S>) -> f32x8<S> {
    let (_, later) = groups.split();
    let four = later.zip_high(later).zip_high(later.zip_high(later));
    four.combine(four)
}

#[inline(always)]
fn scatter(tile: &mut Tile, first: usize, samples: &[f32]) {
    for (place, &sample) in (first..TILE).zip(samples) {
        tile[place % ROWS].0[place / ROWS] = sample;
    }
}

#[inline(always)]
fn gather(tile: &Tile, first: usize, samples: &mut [f32]) {
    for (place, sample) in (first..TILE).zip(samples) {
        *sample = tile[place % ROWS].0[place / ROWS];
    }
}
