//! A one-pole low-pass filter for two channels. It works on tiles, by the method that
//! [`svf`](super::svf) explains.

use fearless_simd::prelude::*;
use fearless_simd::{Simd, f32x16};

use super::tile::{
    AudioTiles, ControlTile, ControlTiles, MAX_TILES, ROWS, RowIndex, RowPair, Span, earlier, last,
};
use crate::signal::audible_of;

/// The time constant of the high-pass filter that removes DC. Its cutoff is 5 Hz.
const DC_SECONDS: f64 = 0.032;

/// The pole of a low-pass filter that keeps only DC. Subtracting that filter's output removes the
/// DC.
pub(crate) fn dc_pole(sample_rate: f64) -> ControlTiles {
    ControlTiles::holding(1.0 - (DC_SECONDS * sample_rate).recip() as f32)
}

#[derive(Debug, Clone, Default)]
pub(crate) struct OnePole {
    /// Each channel's state at the end of the last complete 32-sample tile, copied to every group.
    state: RowPair,
    /// Working space for each tile, with two values for each group of four samples. Both cover the
    /// time from the tile's start to the group's end. They are the factor by which the filter's
    /// state decays, and the state that the input would give if the filter started from 0.
    leaps: [(RowPair, RowPair); MAX_TILES],
}

impl OnePole {
    pub fn clear(&mut self) {
        self.state = RowPair::default();
    }

    /// Low-pass filters `inputs` over `span`. Calls `out` for each row, with the row's index, its
    /// input, and the filter's state before and after that input. The state after is the filter's
    /// output.
    #[inline(always)]
    pub fn run<S: Simd>(
        &mut self,
        simd: S,
        span: Span,
        poles: &ControlTiles,
        inputs: &AudioTiles,
        mut out: impl FnMut(RowIndex, f32x16<S>, [f32x16<S>; 2]),
    ) {
        let (leaps, zero) = (&mut self.leaps[..span.tiles()], f32x16::splat(simd, 0.0));
        let mut decays = [zero; 4];
        for (tile, (leap, inputs)) in leaps.iter_mut().zip(&inputs.tiles).enumerate() {
            if tile == 0 || poles.held().is_none() {
                decays = decays_of(simd, poles.tile(tile));
            }
            let mut forced = zero;
            for (row, input) in inputs.iter().enumerate() {
                forced = step(forced, input.get(simd), poles.tile(tile).row(simd, row));
            }
            // The parallel scan: each round doubles the length of the runs that `forced` covers.
            forced += decays[0] * earlier::<S, 1>(forced, zero);
            forced += decays[1] * earlier::<S, 2>(forced, zero);
            forced += decays[2] * earlier::<S, 4>(forced, zero);
            *leap = (RowPair::of(decays[3]), RowPair::of(forced));
        }
        let mut before = self.state.get(simd);
        for (tile, ((decay, forced), inputs)) in leaps.iter().zip(&inputs.tiles).enumerate() {
            let ends = decay.get(simd) * before + forced.get(simd);
            let mut state = earlier::<S, 1>(ends, before);
            if tile < span.finished() {
                before = last(audible_of(ends));
            }
            for (row, input) in inputs.iter().enumerate() {
                let next = step(state, input.get(simd), poles.tile(tile).row(simd, row));
                out(RowIndex { tile, row }, input.get(simd), [state, next]);
                state = next;
            }
        }
        self.state.set(before);
    }
}

#[inline(always)]
fn step<S: Simd>(state: f32x16<S>, input: f32x16<S>, pole: f32x16<S>) -> f32x16<S> {
    state * pole + input * (1.0 - pole)
}

/// The factors by which the filter's state decays over runs of 1, 2, 4 and 8 groups of samples.
/// One run of each length ends with each group, and is cut short if it would begin before the tile.
#[inline(always)]
fn decays_of<S: Simd>(simd: S, poles: &ControlTile) -> [f32x16<S>; 4] {
    let whole = f32x16::splat(simd, 1.0);
    let mut product = whole;
    for row in 0..ROWS {
        product *= poles.row(simd, row);
    }
    // Flush tiny values to zero. The powers of a small pole would soon become denormal numbers, and
    // arithmetic on those is slow.
    let one = audible_of(product);
    let two = audible_of(one * earlier::<S, 1>(one, whole));
    let four = audible_of(two * earlier::<S, 2>(two, whole));
    [one, two, four, four * earlier::<S, 4>(four, whole)]
}
