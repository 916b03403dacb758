//! A low-pass of one pole for two channels, by tiles, in the way of [`svf`](super::svf).

use fearless_simd::prelude::*;
use fearless_simd::{Simd, f32x8};

use super::tile::{MAX_TILES, RowIndex, Span, TileRow, Tiles, last};
use crate::signal::audible_of;

/// The time constant of a high-pass that removes DC: 5 Hz.
const DC_SECONDS: f64 = 0.032;

/// The pole of the low-pass whose output is a sound's DC.
pub(crate) fn dc_pole(sample_rate: f64) -> Tiles {
    Tiles::holding(1.0 - (DC_SECONDS * sample_rate).recip() as f32)
}

#[derive(Debug, Clone, Default)]
pub(crate) struct OnePole {
    /// After the last tile that was finished, the same in every group.
    states: [TileRow; 2],
    /// From each tile's start to the end of each group: how much of the state is kept, and where
    /// each channel brings a filter at rest.
    leaps: [(TileRow, [TileRow; 2]); MAX_TILES],
}

impl OnePole {
    pub fn clear(&mut self) {
        self.states = Default::default();
    }

    /// Filters the tiles of `span`, and hands `out` each row of the input with the state before it and after.
    #[inline(always)]
    pub fn run<S: Simd>(
        &mut self,
        simd: S,
        span: Span,
        poles: &Tiles,
        inputs: &[Tiles; 2],
        mut out: impl FnMut(RowIndex, f32x8<S>, [f32x8<S>; 2]),
    ) {
        let (leaps, none) = (&mut self.leaps[..span.tiles()], f32x8::splat(simd, 0.0));
        let input = |side: usize, tile: usize, row: usize| inputs[side].tiles[tile][row].get(simd);
        for (tile, (kept_row, forced_rows)) in leaps.iter_mut().enumerate() {
            let (mut kept, mut forced) = (f32x8::splat(simd, 1.0), [none; 2]);
            for (row, pole) in poles.tile(tile).iter().enumerate() {
                kept *= pole.get(simd);
                for (side, forced) in forced.iter_mut().enumerate() {
                    *forced = step(*forced, input(side, tile, row), pole.get(simd));
                }
            }
            kept_row.set(kept);
            *forced_rows = [TileRow(forced[0].to_array()), TileRow(forced[1].to_array())];
        }
        for leap in &mut *leaps {
            double::<S, 7>(simd, leap);
            double::<S, 6>(simd, leap);
            double::<S, 4>(simd, leap);
        }
        let mut befores = [self.states[0].get(simd), self.states[1].get(simd)];
        for (tile, (kept, forced)) in leaps.iter().enumerate() {
            let mut states = befores;
            for side in 0..2 {
                let ends = kept.get(simd) * befores[side] + forced[side].get(simd);
                states[side] = befores[side].slide::<7>(ends);
                if tile < span.finished() {
                    befores[side] = last(audible_of(ends));
                }
            }
            for (row, pole) in poles.tile(tile).iter().enumerate() {
                for (side, state) in states.iter_mut().enumerate() {
                    let (input, before) = (input(side, tile, row), *state);
                    *state = step(before, input, pole.get(simd));
                    out(RowIndex { side, tile, row }, input, [before, *state]);
                }
            }
        }
        self.states = [TileRow(befores[0].to_array()), TileRow(befores[1].to_array())];
    }
}

#[inline(always)]
fn step<S: Simd>(state: f32x8<S>, input: f32x8<S>, pole: f32x8<S>) -> f32x8<S> {
    state * pole + input * (1.0 - pole)
}

/// Joins each group's leap to the one from `8 − KEPT` groups earlier.
#[inline(always)]
fn double<S: Simd, const KEPT: usize>(simd: S, (kept_row, forced): &mut (TileRow, [TileRow; 2])) {
    // A small pole's powers would soon be denormal.
    let kept = audible_of(kept_row.get(simd));
    for row in forced {
        let forced = row.get(simd);
        row.set(kept * f32x8::splat(simd, 0.0).slide::<KEPT>(forced) + forced);
    }
    kept_row.set(kept * f32x8::splat(simd, 1.0).slide::<KEPT>(kept));
}
