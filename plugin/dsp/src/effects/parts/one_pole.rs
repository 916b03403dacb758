//! A one-pole low-pass filter for two channels. It works on tiles, by the method that
//! [`svf`](super::svf) explains.

use fearless_simd::prelude::*;
use fearless_simd::{Simd, f32x8};

use super::tile::{MAX_TILES, RowIndex, Span, TileRow, Tiles, last};
use crate::signal::audible_of;

/// The time constant of the high-pass filter that removes DC. Its cutoff is 5 Hz.
const DC_SECONDS: f64 = 0.032;

/// The pole of a low-pass filter that keeps only DC. Subtracting that filter's output removes the
/// DC.
pub(crate) fn dc_pole(sample_rate: f64) -> Tiles {
    Tiles::holding(1.0 - (DC_SECONDS * sample_rate).recip() as f32)
}

#[derive(Debug, Clone, Default)]
pub(crate) struct OnePole {
    /// Each channel's filter state at the end of the last complete 32-sample tile, copied to all
    /// eight elements of a SIMD vector.
    states: [TileRow; 2],
    /// Working space for each 32-sample tile. For each group of four samples, it holds two things
    /// that cover the time from the tile's start to the group's end: the factor by which the
    /// filter's state decays, and the state that each channel's input would give if the filter
    /// started from 0.
    leaps: [(TileRow, [TileRow; 2]); MAX_TILES],
}

impl OnePole {
    pub fn clear(&mut self) {
        self.states = Default::default();
    }

    /// Low-pass filters both channels of `inputs` over `span`. Calls `out` for each row of eight
    /// samples, with the row's index, its input, and the filter's state before and after that
    /// input. The state after is the filter's output.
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

/// One round of the parallel scan, which finds the filter's state after each of a tile's eight
/// groups of samples. For a run of samples that ends with each group, `kept_row` is the factor by
/// which the state decays, and `forced` is the state that the input alone gives. This joins each
/// run to the run that ends `8 − KEPT` groups earlier, which doubles its length.
#[inline(always)]
fn double<S: Simd, const KEPT: usize>(simd: S, (kept_row, forced): &mut (TileRow, [TileRow; 2])) {
    // Flush tiny values to zero. The powers of a small pole would soon become denormal numbers, and
    // arithmetic on those is slow.
    let kept = audible_of(kept_row.get(simd));
    for row in forced {
        let forced = row.get(simd);
        row.set(kept * f32x8::splat(simd, 0.0).slide::<KEPT>(forced) + forced);
    }
    kept_row.set(kept * f32x8::splat(simd, 1.0).slide::<KEPT>(kept));
}
