//! A state-variable filter with zero-delay feedback, after Vadim Zavalishin and Andrew Simper.
//!
//! The filter's two states are the charges of the analogue filter's capacitors, so it stays stable
//! however fast the cutoff and the resonance move. With `g = tan(π · cutoff / rate)` and
//! `k = 1 / Q`, the low-pass response is `1 / (s² + k·s + 1)` at `s = j · tan(π · f / rate) / g`.
//!
//! Each sample of a filter depends on the one before, which normally rules out SIMD. But this
//! filter is linear, so its state after a run of samples is the sum of two parts: what is left of
//! the state before the run (a [`Leap`] computes this), and the state that the run's input would
//! give if the filter started from 0 (the *forced* state).
//!
//! Neither the leap nor the forced state depends on earlier samples, so both are computed for the
//! eight groups of a [tile](super::tile) at once. A parallel scan (Hillis and Steele, 1986) then
//! combines them into the true state at the start of each group, and from those states all eight
//! groups are filtered side by side. The only serial work left is one leap for each tile.

use std::f32::consts::PI;

use fearless_simd::prelude::*;
use fearless_simd::{Simd, f32x8};

use super::tile::{MAX_TILES, ROWS, RowIndex, Span, TileRow, Tiles, last};
use crate::signal::audible_of;

/// The highest allowed `π · cutoff / rate`. It keeps the cutoff below half the sample rate, where
/// the filter's coefficient `g`, the tangent of this angle, would be infinite.
pub(crate) const HIGHEST_ANGLE: f32 = PI * 0.49;

/// The band-pass state and the low-pass state, in that order, for each of a tile's eight groups.
#[derive(Clone, Copy)]
struct States<S: Simd>(f32x8<S>, f32x8<S>);

impl<S: Simd> States<S> {
    #[inline(always)]
    fn get(simd: S, rows: &[TileRow; 2]) -> Self {
        Self(rows[0].get(simd), rows[1].get(simd))
    }

    #[inline(always)]
    fn rows(self) -> [TileRow; 2] {
        [TileRow(self.0.to_array()), TileRow(self.1.to_array())]
    }

    #[inline(always)]
    fn splat(simd: S, [band, low]: [f32; 2]) -> Self {
        Self(f32x8::splat(simd, band), f32x8::splat(simd, low))
    }

    /// The states after one sample of `input`, given that sample's [`coefficients`].
    #[inline(always)]
    fn step(self, input: f32x8<S>, [keep, cross, feed]: &[TileRow; 3]) -> Self {
        let (Self(band, low), simd) = (self, input.simd);
        let (gap, cross) = (input - low, cross.get(simd));
        Self(keep.get(simd) * band + cross * gap, (low + cross * band) + feed.get(simd) * gap)
    }

    /// Shifts both state vectors by `8 − KEPT` elements, so that each group of samples gets the
    /// states of the group that many places earlier. The elements left empty at the start are
    /// filled from the end of `before`.
    #[inline(always)]
    fn earlier<const KEPT: usize>(self, before: Self) -> Self {
        Self(before.0.slide::<KEPT>(self.0), before.1.slide::<KEPT>(self.1))
    }
}

/// How a run of samples transforms the filter's state. The transform is linear, so it is stored as
/// the final states of two test filters.
#[derive(Debug, Clone, Copy, Default)]
struct Leap {
    /// The final states of a filter that starts with a band-pass state of 1, and has a silent
    /// input.
    rung: [TileRow; 2],
    /// The final states of a test filter whose states start at 0, and whose input is 1 throughout
    /// the run. They also show how the low-pass state decays with a silent input: starting from 1,
    /// it falls by as much as the test filter's low-pass state rises. The rise is stored instead of
    /// the decay factor, because at a low cutoff that factor is so near 1 that rounding would lose
    /// the difference.
    charged: [TileRow; 2],
}

impl Leap {
    /// Returns the filter's states after this leap's run of samples, given its states before the
    /// run. `forced` is the states that the run's input would give if the filter started from 0.
    #[inline(always)]
    fn land<S: Simd>(&self, States(band, low): States<S>, forced: States<S>) -> States<S> {
        let [rung, charged] =
            [States::get(band.simd, &self.rung), States::get(band.simd, &self.charged)];
        States(
            rung.0 * band + (forced.0 - charged.0 * low),
            (low + rung.1 * band) + (forced.1 - charged.1 * low),
        )
    }

    /// One round of the parallel scan. This leap describes eight runs of samples, one ending with
    /// each group of a tile. Returns the leap for runs twice as long, made by joining each run to
    /// the run that ends `8 − KEPT` groups earlier.
    #[inline(always)]
    fn doubled<S: Simd, const KEPT: usize>(&self, simd: S) -> Self {
        let (rung, charged) = (States::get(simd, &self.rung), States::get(simd, &self.charged));
        let (rest, struck) = (States::splat(simd, [0.0; 2]), States::splat(simd, [1.0, 0.0]));
        Self {
            rung: self.land(rung.earlier::<KEPT>(struck), rest).rows(),
            charged: self.land(charged.earlier::<KEPT>(rest), charged).rows(),
        }
    }
}

/// The filter's coefficients, and everything else that is computed from the cutoff and the
/// resonance alone. Several channels or filter sections can share one tuning.
#[derive(Debug, Clone, Default)]
pub(crate) struct Tuning {
    /// The filter's three [`coefficients`] for every sample, arranged by tile and row as the
    /// samples are.
    steps: [[[TileRow; 3]; ROWS]; MAX_TILES],
    /// How the filter's state carries over runs of 4, 8, 16 and 32 samples, for each tile. Each
    /// [`Leap`] describes eight runs, one ending with each of the tile's groups of four samples. A
    /// run is cut short if it would begin before the tile does.
    leaps: [[Leap; 4]; MAX_TILES],
    /// The angle (`π · cutoff / rate`) and the damping, if both are constant. Every tile then has
    /// the same tuning, so only the first tile's is computed.
    held: Option<(f32, f32)>,
}

impl Tuning {
    /// Computes the filter's coefficients and [`Leap`]s for the samples of `span`. `angles` are
    /// `π · cutoff / rate`, and `dampings` are `1 / Q`.
    #[inline(always)]
    pub fn set<S: Simd>(&mut self, simd: S, span: Span, angles: &Tiles, dampings: &Tiles) {
        let held = angles.held().zip(dampings.held());
        let tiles = match (std::mem::replace(&mut self.held, held), held) {
            (_, None) => span.tiles(),
            (before, held) if before == held => return,
            _ => 1,
        };
        for (tile, steps) in self.steps[..tiles].iter_mut().enumerate() {
            let (angles, dampings) = (angles.tile(tile), dampings.tile(tile));
            for row in 0..ROWS {
                steps[row] = coefficients(angles[row].get(simd), dampings[row].get(simd));
            }
        }
        let (none, one) = (f32x8::splat(simd, 0.0), f32x8::splat(simd, 1.0));
        for (steps, leaps) in self.steps[..tiles].iter().zip(&mut self.leaps) {
            let [keep, cross, feed] = steps[0];
            let mut rung = States::get(simd, &[keep, cross]);
            let mut charged = States::get(simd, &[cross, feed]);
            for step in &steps[1..] {
                (rung, charged) = (rung.step(none, step), charged.step(one, step));
            }
            leaps[0] = Leap { rung: rung.rows(), charged: charged.rows() };
        }
        for leaps in &mut self.leaps[..tiles] {
            leaps[1] = leaps[0].doubled::<S, 7>(simd);
        }
        for leaps in &mut self.leaps[..tiles] {
            leaps[2] = leaps[1].doubled::<S, 6>(simd);
        }
        for leaps in &mut self.leaps[..tiles] {
            leaps[3] = leaps[2].doubled::<S, 4>(simd);
        }
    }

    /// The index into `steps` and `leaps` for tile number `tile`. It is 0 while the tuning is
    /// constant, because only the first tile's tuning is then computed.
    #[inline(always)]
    fn place(&self, tile: usize) -> usize {
        if self.held.is_some() { 0 } else { tile }
    }
}

/// The filter's input, band-pass output and low-pass output, for one row of eight samples. `band`
/// and `low` are twice the true outputs.
#[derive(Clone, Copy)]
pub(crate) struct Taps<S: Simd> {
    pub input: f32x8<S>,
    pub band: f32x8<S>,
    pub low: f32x8<S>,
}

/// A state-variable filter for two channels. The channels' calculations are interleaved, so that
/// the processor can work on one channel while it waits for the other's result.
#[derive(Debug, Clone, Default)]
pub(crate) struct Svf {
    /// Each channel's band-pass and low-pass states at the end of the last complete 32-sample tile,
    /// each copied to all eight elements of a SIMD vector.
    states: [[TileRow; 2]; 2],
    /// Working space for each tile and channel. It first holds the *forced* states, which each
    /// group of samples would end with if the filter started from 0. Later it holds the true states
    /// at the start of each group.
    groups: [[[TileRow; 2]; 2]; MAX_TILES],
}

impl Svf {
    pub fn clear(&mut self) {
        self.states = Default::default();
    }

    /// Filters both channels of `inputs` over `span`, and calls `out` with the index and the
    /// outputs of each row of eight samples. The work is split into many short loops, because a
    /// processor overlaps the iterations of a short loop better than those of a long one.
    #[inline(always)]
    pub fn run<S: Simd>(
        &mut self,
        simd: S,
        span: Span,
        tuning: &Tuning,
        inputs: &[Tiles; 2],
        mut out: impl FnMut(RowIndex, Taps<S>),
    ) {
        let groups = &mut self.groups[..span.tiles()];
        let input = |side: usize, tile: usize, row: usize| inputs[side].tiles[tile][row].get(simd);
        for (tile, groups) in groups.iter_mut().enumerate() {
            let steps = &tuning.steps[tuning.place(tile)];
            let States(cross, feed) = States::get(simd, &[steps[0][1], steps[0][2]]);
            let first =
                |side: usize| States(cross * input(side, tile, 0), feed * input(side, tile, 0));
            let mut states = [first(0), first(1)];
            for (row, step) in steps.iter().enumerate().skip(1) {
                states = [
                    states[0].step(input(0, tile, row), step),
                    states[1].step(input(1, tile, row), step),
                ];
            }
            *groups = [states[0].rows(), states[1].rows()];
        }
        scan::<S, 7>(simd, tuning, 0, groups);
        scan::<S, 6>(simd, tuning, 1, groups);
        scan::<S, 4>(simd, tuning, 2, groups);
        let mut befores = [States::get(simd, &self.states[0]), States::get(simd, &self.states[1])];
        for (tile, groups) in groups.iter_mut().enumerate() {
            let leap = tuning.leaps[tuning.place(tile)][3];
            let mut afters = befores;
            for ((rows, before), after) in groups.iter_mut().zip(befores).zip(&mut afters) {
                let ends = leap.land(before, States::get(simd, rows));
                *rows = ends.earlier::<7>(before).rows();
                *after = States(last(audible_of(ends.0)), last(audible_of(ends.1)));
            }
            if tile == span.finished() {
                break;
            }
            befores = afters;
        }
        self.states = [befores[0].rows(), befores[1].rows()];
        for (tile, starts) in groups.iter().enumerate() {
            let mut states = [States::get(simd, &starts[0]), States::get(simd, &starts[1])];
            for (row, step) in tuning.steps[tuning.place(tile)].iter().enumerate() {
                for (side, states) in states.iter_mut().enumerate() {
                    let input = input(side, tile, row);
                    let next = states.step(input, step);
                    // Each output is the mean of a state's values before and after the sample. Only
                    // their sum is passed on, so the `out` callback must halve it.
                    let (band, low) = (states.0 + next.0, states.1 + next.1);
                    out(RowIndex { side, tile, row }, Taps { input, band, low });
                    *states = next;
                }
            }
        }
    }
}

/// One round of the parallel scan. For each group of four samples, `tiles` holds the filter state
/// that a run of input ending with that group would give, starting from 0. This adds what remains
/// of the state from `8 − KEPT` groups earlier, which doubles the length of each run.
#[inline(always)]
fn scan<S: Simd, const KEPT: usize>(
    simd: S,
    tuning: &Tuning,
    round: usize,
    tiles: &mut [[[TileRow; 2]; 2]],
) {
    for (tile, channels) in tiles.iter_mut().enumerate() {
        let leap = tuning.leaps[tuning.place(tile)][round];
        for rows in channels {
            let (forced, rest) = (States::get(simd, rows), States::splat(simd, [0.0; 2]));
            *rows = leap.land(forced.earlier::<KEPT>(rest), forced).rows();
        }
    }
}

/// Returns three coefficients: how much of the band-pass state is kept, how much crosses between
/// the two states, and how much of the input feeds the low-pass state.
///
/// The tangent of `angle` is computed by a Padé approximation, a ratio of two polynomials. Its
/// division is merged with the division that the filter needs anyway. The cutoff is accurate to
/// 0.02 cents.
#[inline(always)]
fn coefficients<S: Simd>(angle: f32x8<S>, damping: f32x8<S>) -> [TileRow; 3] {
    let square = angle * angle;
    let sin = angle * (945.0 + square * (square - 105.0));
    let cos = 945.0 + square * (15.0 * square - 420.0);
    let loss = sin + damping * cos;
    let scale = (sin + sin) / (cos * cos + sin * loss);
    let row = |vector: f32x8<S>| TileRow(vector.to_array());
    [row(1.0 - loss * scale), row(cos * scale), row(sin * scale)]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generators::random;
    use crate::signal::{MAX_FRAMES, Signal};
    use crate::simd::vectorised;

    /// The reference for the tests: the same low-pass with the same approximation of the tangent,
    /// computed one sample at a time in double precision.
    fn plain([band, low]: &mut [f64; 2], input: f64, angle: f64, damping: f64) -> f64 {
        let square = angle * angle;
        let g = angle * (945.0 + square * (square - 105.0))
            / (945.0 + square * (15.0 * square - 420.0));
        let band_pass = (*band + g * (input - *low)) / (1.0 + g * (g + damping));
        let low_pass = *low + g * band_pass;
        (*band, *low) = (2.0 * band_pass - *band, 2.0 * low_pass - *low);
        low_pass
    }

    #[test]
    fn tiles_give_what_a_sample_at_a_time_does_however_segments_fall() {
        for (lowest, damping) in [(1e-4, 1.4), (1e-3, 0.0625), (0.02, 0.5), (0.3, 0.0625)] {
            let angle = |n: i64| lowest * (1.0 + 3.0 * random(n / 45, 1) as f32);
            let input = |n: i64| random(n, 1 << 40) as f32 - 0.25;
            let (mut svf, mut tuning, mut state) = (Svf::default(), Tuning::default(), [0.0; 2]);
            let (mut angles, dampings) = (Tiles::default(), Tiles::holding(damping));
            let [mut inputs, mut outputs]: [[Tiles; 2]; 2] = Default::default();
            let (mut now, mut worst, mut peak) = (0, 0.0_f64, 0.0_f64);
            while now < 100_000 {
                let frames = 1 + (random(now, 2).powi(2) * MAX_FRAMES as f64) as usize;
                let (span, mut signal) = (Span::new(now, frames), Signal::default());
                (now..).zip(signal.write(frames)).for_each(|(n, out)| *out = angle(n));
                let mut samples = Vec::from_iter((now..).take(frames).map(input));
                vectorised!(simd => {
                    angles.sweep(simd, span, signal.read(frames));
                    tuning.set(simd, span, &angles, &dampings);
                    inputs[1].write(simd, span, &samples);
                    svf.run(simd, span, &tuning, &inputs, |place, taps| {
                        place.of(&mut outputs).set(0.5 * taps.low);
                    });
                    outputs[1].read(simd, span, &mut samples);
                });
                for (n, sample) in (now..).zip(samples) {
                    let wanted =
                        plain(&mut state, input(n).into(), angle(n).into(), damping.into());
                    worst = worst.max((f64::from(sample) - wanted).abs());
                    peak = peak.max(wanted.abs());
                }
                now += frames as i64;
            }
            assert!(worst < 1e-5 * peak, "{worst} of {peak}, from {lowest}");
        }
    }
}
