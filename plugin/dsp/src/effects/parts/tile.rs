//! A layout of samples that lets a filter, which is serial by nature, work on many at a time.
//!
//! A tile is 32 consecutive samples, split into eight *groups* of four. It is stored as four *rows*
//! of eight samples: row 0 holds the first sample of every group, row 1 the second, and so on.
//!
//! The filters calculate with SIMD vectors of sixteen samples. A vector's first half is a row of
//! the left channel, and its second half is the same row of the right channel.
//!
//! Tiles start at multiples of 32 in the engine's sample count, wherever a segment happens to
//! start. If a segment ends inside a tile, that tile is computed again from its start with the next
//! segment. So rounding errors do not depend on where blocks end.

use fearless_simd::prelude::*;
use fearless_simd::{Simd, f32x16, mask32x16};

use crate::signal::MAX_FRAMES;
use crate::simd::vectorised;

pub(crate) const ROWS: usize = 4;
const GROUPS: usize = 8;
const TILE: usize = GROUPS * ROWS;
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

    /// The index of the first tile that begins within the segment.
    #[inline(always)]
    fn first_new_tile(self) -> usize {
        usize::from(self.lead > 0)
    }
}

/// Two rows, stored side by side as the halves of one SIMD vector.
#[derive(Debug, Clone, Copy, Default)]
#[repr(align(64))]
pub(crate) struct RowPair([f32; 2 * GROUPS]);

impl RowPair {
    #[inline(always)]
    pub fn of<S: Simd>(vector: f32x16<S>) -> Self {
        Self(vector.to_array())
    }

    #[inline(always)]
    pub fn get<S: Simd>(&self, simd: S) -> f32x16<S> {
        f32x16::load_array_ref(simd, &self.0)
    }

    #[inline(always)]
    pub fn set<S: Simd>(&mut self, vector: f32x16<S>) {
        vector.store_array(&mut self.0);
    }

    /// A vector that has one of the two rows, 0 or 1, in both of its halves.
    #[inline(always)]
    pub fn twice<S: Simd>(&self, simd: S, row: usize) -> f32x16<S> {
        let (first, second) = self.get(simd).split();
        if row == 0 { first.combine(first) } else { second.combine(second) }
    }
}

/// One tile of a control signal, which both channels share: rows 0 and 1, and then rows 2 and 3.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct ControlTile(pub [RowPair; ROWS / 2]);

impl ControlTile {
    #[inline(always)]
    fn filled(value: f32) -> Self {
        Self([RowPair([value; 2 * GROUPS]); ROWS / 2])
    }

    /// A vector that has this tile's `row` for both channels.
    #[inline(always)]
    pub fn row<S: Simd>(&self, simd: S, row: usize) -> f32x16<S> {
        self.0[row / 2].twice(simd, row % 2)
    }

    /// Stores `samples` in the tile, in order of time from the place `first` on.
    #[inline(always)]
    fn scatter(&mut self, first: usize, samples: &[f32]) {
        for (place, &sample) in (first..TILE).zip(samples) {
            let (row, group) = (place % ROWS, place / ROWS);
            self.0[row / 2].0[row % 2 * GROUPS + group] = sample;
        }
    }
}

/// One segment of a control signal, rearranged into the tiles that the segment overlaps.
#[derive(Debug, Clone, Default)]
pub(crate) struct ControlTiles {
    tiles: [ControlTile; MAX_TILES],
    /// The index of the last tile that was stored.
    last: usize,
    /// The signal's latest constant value, and how many samples in a row are known to have had that
    /// value.
    still: (f32, usize),
    /// Whether the signal is constant, at the value in `still`. Only the first tile is then stored,
    /// and it is read in place of all the others.
    is_held: bool,
}

impl ControlTiles {
    /// A signal that never changes.
    pub fn holding(value: f32) -> Self {
        let tiles = [ControlTile::filled(value); MAX_TILES];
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
    pub fn tile(&self, index: usize) -> &ControlTile {
        &self.tiles[if self.is_held { 0 } else { index }]
    }

    /// Stores the next segment of a signal that is changing.
    pub fn sweep(&mut self, span: Span, values: &[f32]) {
        (self.still.1, self.is_held) = (0, false);
        self.write(span, values);
    }

    /// Stores the next segment, in which every sample is `value`. This costs nothing once the
    /// signal has been constant since the start of a tile.
    #[inline(always)]
    pub fn hold(&mut self, span: Span, value: f32) {
        if self.held() != Some(value) {
            self.begin_to_hold(span, value);
        }
    }

    #[inline(never)]
    fn begin_to_hold(&mut self, span: Span, value: f32) {
        let still = if self.still.0 == value { self.still.1 } else { 0 };
        (self.still, self.is_held) = ((value, still + span.frames), still >= span.lead);
        if self.is_held {
            (self.tiles[0], self.last) = (ControlTile::filled(value), 0);
        } else {
            self.write(span, &[value; MAX_FRAMES][..span.frames]);
        }
    }

    fn write(&mut self, span: Span, values: &[f32]) {
        let (head, rest) = values.split_at(span.head());
        let (whole, tail) = rest.as_chunks();
        if span.lead > 0 {
            self.tiles[0] = self.tiles[self.last];
            self.tiles[0].scatter(span.lead, head);
        }
        self.last = span.tiles() - 1;
        let tiles = &mut self.tiles[span.first_new_tile()..];
        vectorised!(simd => for (tile, values) in tiles.iter_mut().zip(whole) {
            let (even, odd) = even_and_odd(simd, values);
            let (earlier, later) = even.deinterleave(odd);
            tile.0 = [RowPair::of(earlier), RowPair::of(later)];
        });
        self.tiles[self.last].scatter(0, tail);
    }
}

/// One tile of stereo audio. Each row of the left channel is paired with that of the right.
pub(crate) type AudioTile = [RowPair; ROWS];

/// One segment of stereo audio, rearranged into the tiles that the segment overlaps.
#[derive(Debug, Clone, Default)]
pub(crate) struct AudioTiles {
    pub tiles: [AudioTile; MAX_TILES],
    /// The index of the last tile that [`write`](Self::write) stored.
    last: usize,
}

impl AudioTiles {
    /// Forgets the stored audio, so that the samples before the next segment count as 0.
    pub fn clear(&mut self) {
        (self.tiles[0], self.last) = Default::default();
    }

    /// Stores the next segment of the left and right channels.
    #[inline(always)]
    pub fn write<S: Simd>(&mut self, simd: S, span: Span, [left, right]: [&[f32]; 2]) {
        let (left_head, left) = left[..span.frames].split_at(span.head());
        let (right_head, right) = right[..span.frames].split_at(span.head());
        let ((left, left_tail), (right, right_tail)) = (left.as_chunks(), right.as_chunks());
        if span.lead > 0 {
            self.tiles[0] = self.tiles[self.last];
            scatter(&mut self.tiles[0], span.lead, left_head, right_head);
        }
        self.last = span.tiles() - 1;
        let tiles = &mut self.tiles[span.first_new_tile()..];
        for (tile, (left, right)) in tiles.iter_mut().zip(left.iter().zip(right)) {
            let (left, right) = (even_and_odd(simd, left), even_and_odd(simd, right));
            let ((first, third), (second, fourth)) =
                (left.0.deinterleave(right.0), left.1.deinterleave(right.1));
            for (row, vector) in tile.iter_mut().zip([first, second, third, fourth]) {
                row.set(vector);
            }
        }
        scatter(&mut self.tiles[self.last], 0, left_tail, right_tail);
    }

    /// Copies the segment of channel `side`, 0 or 1, out to `samples`, in order of time.
    #[inline(always)]
    pub fn read<S: Simd>(&self, simd: S, span: Span, side: usize, samples: &mut [f32]) {
        self.output::<S, false>(simd, span, side, samples);
    }

    /// Like [`read`](Self::read), but adds the segment to what `samples` already holds.
    #[inline(always)]
    pub fn add_to<S: Simd>(&self, simd: S, span: Span, side: usize, samples: &mut [f32]) {
        self.output::<S, true>(simd, span, side, samples);
    }

    /// [`add_to`](Self::add_to) if `ADDS`, and otherwise [`read`](Self::read).
    #[inline(always)]
    fn output<S: Simd, const ADDS: bool>(
        &self,
        simd: S,
        span: Span,
        side: usize,
        samples: &mut [f32],
    ) {
        let gather = |tile: &AudioTile, first: usize, samples: &mut [f32]| {
            for (place, sample) in (first..TILE).zip(samples) {
                let stored = tile[place % ROWS].0[side * GROUPS + place / ROWS];
                *sample = if ADDS { *sample + stored } else { stored };
            }
        };
        let (head, rest) = samples[..span.frames].split_at_mut(span.head());
        let (whole, tail) = rest.as_chunks_mut::<TILE>();
        gather(&self.tiles[0], span.lead, head);
        for (tile, samples) in self.tiles[span.first_new_tile()..].iter().zip(whole) {
            let row = |index: usize| tile[index].get(simd);
            let (even, odd) = match side {
                0 => (row(0).zip_low(row(2)), row(1).zip_low(row(3))),
                _ => (row(0).zip_high(row(2)), row(1).zip_high(row(3))),
            };
            let (earlier, later) = even.interleave(odd);
            for (half, stored) in samples.as_chunks_mut().0.iter_mut().zip([earlier, later]) {
                let result =
                    if ADDS { f32x16::load_array_ref(simd, half) + stored } else { stored };
                result.store_array(half);
            }
        }
        gather(&self.tiles[span.tiles() - 1], 0, tail);
    }
}

/// The position of one row within a segment's tiles.
#[derive(Clone, Copy)]
pub(crate) struct RowIndex {
    pub tile: usize,
    pub row: usize,
}

impl RowIndex {
    /// This row of both channels of `audio`.
    #[inline(always)]
    pub fn of(self, audio: &mut AudioTiles) -> &mut RowPair {
        &mut audio.tiles[self.tile][self.row]
    }

    /// This row of a control signal, for both channels.
    #[inline(always)]
    pub fn read<S: Simd>(self, simd: S, control: &ControlTiles) -> f32x16<S> {
        control.tile(self.tile).row(simd, self.row)
    }
}

/// Gives each group the value that `groups` has `BY` groups earlier in the same channel. The first
/// `BY` groups of a channel have no such group, and get their values from `fill`.
#[inline(always)]
pub(crate) fn earlier<S: Simd, const BY: usize>(groups: f32x16<S>, fill: f32x16<S>) -> f32x16<S> {
    let first_groups = (1 << BY) - 1;
    mask32x16::from_bitmask(groups.simd, first_groups << GROUPS | first_groups)
        .select(fill, groups.rotate_elements_right::<BY>())
}

/// Gives every group the value of the last group in the same channel.
#[inline(always)]
pub(crate) fn last<S: Simd>(groups: f32x16<S>) -> f32x16<S> {
    f32x16::from_fn(
        groups.simd,
        #[inline(always)]
        |i| groups[if i < GROUPS { GROUPS - 1 } else { 2 * GROUPS - 1 }],
    )
}

/// A tile's samples at the even places, and those at the odd places.
#[inline(always)]
fn even_and_odd<S: Simd>(simd: S, samples: &[f32; TILE]) -> (f32x16<S>, f32x16<S>) {
    let (earlier, later) = samples.split_at(TILE / 2);
    f32x16::from_slice(simd, earlier).deinterleave(f32x16::from_slice(simd, later))
}

/// Stores samples of both channels in `tile`, in order of time from the place `first` on.
#[inline(always)]
fn scatter(tile: &mut AudioTile, first: usize, left: &[f32], right: &[f32]) {
    for (place, (&left, &right)) in (first..TILE).zip(left.iter().zip(right)) {
        let (RowPair(rows), group) = (&mut tile[place % ROWS], place / ROWS);
        (rows[group], rows[GROUPS + group]) = (left, right);
    }
}
