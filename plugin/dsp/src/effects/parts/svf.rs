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
use fearless_simd::{Simd, f32x8, f32x16};

use super::tile::{
    AudioTiles, ControlTile, ControlTiles, MAX_TILES, ROWS, RowIndex, RowPair, Span, earlier, last,
};
use crate::signal::audible_of;
use crate::simd::vectorised;

/// The highest allowed `π · cutoff / rate`. It keeps the cutoff below half the sample rate, where
/// the filter's coefficient `g`, the tangent of this angle, would be infinite.
pub(crate) const HIGHEST_ANGLE: f32 = PI * 0.49;

/// The band-pass state and the low-pass state, in that order, of two filters. Each filter has a
/// state for each of a tile's eight groups.
#[derive(Clone, Copy)]
struct States<S: Simd>(f32x16<S>, f32x16<S>);

impl<S: Simd> States<S> {
    #[inline(always)]
    fn get(simd: S, rows: &[RowPair; 2]) -> Self {
        Self(rows[0].get(simd), rows[1].get(simd))
    }

    #[inline(always)]
    fn rows(self) -> [RowPair; 2] {
        [RowPair::of(self.0), RowPair::of(self.1)]
    }

    /// The states after one sample of `input`, which is in this `row` of a tile.
    #[inline(always)]
    fn step(self, input: f32x16<S>, coefficients: &Coefficients, row: usize) -> Self {
        let (Self(band, low), [keep, cross, feed]) = (self, coefficients.row(input.simd, row));
        let gap = input - low;
        Self(keep * band + cross * gap, (low + cross * band) + feed * gap)
    }

    /// Gives each group the states of the group that is `BY` groups earlier. The first groups get
    /// theirs from `fill`.
    #[inline(always)]
    fn earlier<const BY: usize>(self, fill: Self) -> Self {
        Self(earlier::<S, BY>(self.0, fill.0), earlier::<S, BY>(self.1, fill.1))
    }
}

/// How a run of samples transforms the filter's state. The transform is linear, so it is stored as
/// the final [`States`] of two test filters:
///
/// - The *rung* filter starts with a band-pass state of 1, and has a silent input.
/// - The *charged* filter starts with both states at 0, and its input is 1 throughout the run.
///
/// The charged filter also shows how the low-pass state decays with a silent input: starting from
/// 1, it falls by as much as the charged filter's low-pass state rises. The rise is stored instead
/// of the decay factor, because at a low cutoff that factor is so near 1 that rounding would lose
/// the difference.
#[derive(Debug, Clone, Copy, Default)]
struct Leap([RowPair; 2]);

impl Leap {
    /// The leap over each of a tile's groups of four samples.
    #[inline(always)]
    fn over_groups<S: Simd>(simd: S, coefficients: &Coefficients) -> Self {
        // After one sample, the test filters' states are simply that sample's coefficients.
        let [keep, cross, feed] = coefficients.row(simd, 0);
        let mut tests = States(halves(keep, cross), halves(cross, feed));
        for row in 1..ROWS {
            tests = tests.step(constants(simd, 0.0, 1.0), coefficients, row);
        }
        Self(tests.rows())
    }

    /// Returns the filter's states after this leap's run of samples, given its states before the
    /// run. `forced` is the states that the run's input would give if the filter started from 0.
    #[inline(always)]
    fn land<S: Simd>(&self, States(band, low): States<S>, forced: States<S>) -> States<S> {
        let (Self([bands, lows]), simd) = (self, band.simd);
        let rung = States(bands.twice(simd, 0), lows.twice(simd, 0));
        let charged = States(bands.twice(simd, 1), lows.twice(simd, 1));
        States(
            rung.0 * band + (forced.0 - charged.0 * low),
            (low + rung.1 * band) + (forced.1 - charged.1 * low),
        )
    }

    /// One round of the parallel scan. This leap describes eight runs of `BY` groups, one ending
    /// with each group of a tile. Returns the leap for runs twice as long, made by joining each run
    /// to the run before it.
    #[inline(always)]
    fn doubled<S: Simd, const BY: usize>(&self, simd: S) -> Self {
        let (tests, zero) = (States::get(simd, &self.0), f32x16::splat(simd, 0.0));
        let starts = States(constants(simd, 1.0, 0.0), zero);
        // Only the charged filter has an input.
        let forced = States(halves(zero, tests.0), halves(zero, tests.1));
        Self(self.land(tests.earlier::<BY>(starts), forced).rows())
    }

    /// One round of the parallel scan, for the audio. `forced` is the states that the audio gives
    /// over each of this leap's runs of `BY` groups. Returns those for runs twice as long.
    #[inline(always)]
    fn extend<S: Simd, const BY: usize>(&self, forced: States<S>) -> States<S> {
        let zero = f32x16::splat(forced.0.simd, 0.0);
        self.land(forced.earlier::<BY>(States(zero, zero)), forced)
    }
}

/// The first half of `first`, followed by the second half of `second`.
#[inline(always)]
fn halves<S: Simd>(first: f32x16<S>, second: f32x16<S>) -> f32x16<S> {
    first.split().0.combine(second.split().1)
}

/// A vector with `first` throughout its first half, and `second` throughout its second half.
#[inline(always)]
fn constants<S: Simd>(simd: S, first: f32, second: f32) -> f32x16<S> {
    f32x8::splat(simd, first).combine(f32x8::splat(simd, second))
}

/// The filter's coefficients for each sample of a tile.
#[derive(Debug, Clone, Copy, Default)]
struct Coefficients {
    /// How much of the band-pass state is kept.
    keep: ControlTile,
    /// How much crosses between the two states.
    cross: ControlTile,
    /// How much of the input feeds the low-pass state.
    feed: ControlTile,
}

impl Coefficients {
    /// The tangent of each angle is computed by a Padé approximation, a ratio of two polynomials.
    /// Its division is merged with the division that the filter needs anyway. The cutoff is
    /// accurate to 0.02 cents.
    #[inline(always)]
    fn set<S: Simd>(&mut self, simd: S, angles: &ControlTile, dampings: &ControlTile) {
        for pair in 0..ROWS / 2 {
            let (angle, damping) = (angles.0[pair].get(simd), dampings.0[pair].get(simd));
            let square = angle * angle;
            let sin = angle * (945.0 + square * (square - 105.0));
            let cos = 945.0 + square * (15.0 * square - 420.0);
            let loss = sin + damping * cos;
            let scale = (sin + sin) / (cos * cos + sin * loss);
            self.keep.0[pair].set(1.0 - loss * scale);
            self.cross.0[pair].set(cos * scale);
            self.feed.0[pair].set(sin * scale);
        }
    }

    /// One row of `keep`, `cross` and `feed`.
    #[inline(always)]
    fn row<S: Simd>(&self, simd: S, row: usize) -> [f32x16<S>; 3] {
        [self.keep.row(simd, row), self.cross.row(simd, row), self.feed.row(simd, row)]
    }
}

/// The filter's coefficients, and everything else that is computed from the cutoff and the
/// resonance alone. Several filter sections can share one tuning.
#[derive(Debug, Clone, Default)]
pub(crate) struct Tuning {
    coefficients: [Coefficients; MAX_TILES],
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
    pub fn set(&mut self, span: Span, angles: &ControlTiles, dampings: &ControlTiles) {
        let held = angles.held().zip(dampings.held());
        let tiles = match (std::mem::replace(&mut self.held, held), held) {
            (_, None) => span.tiles(),
            (before, held) if before == held => return,
            _ => 1,
        };
        vectorised!(simd => self.compute(simd, tiles, angles, dampings));
    }

    /// Computes the coefficients and the leaps of the first `tiles` tiles.
    #[inline(always)]
    fn compute<S: Simd>(
        &mut self,
        simd: S,
        tiles: usize,
        angles: &ControlTiles,
        dampings: &ControlTiles,
    ) {
        for (tile, coefficients) in self.coefficients[..tiles].iter_mut().enumerate() {
            coefficients.set(simd, angles.tile(tile), dampings.tile(tile));
        }
        for (coefficients, leaps) in self.coefficients[..tiles].iter().zip(&mut self.leaps) {
            leaps[0] = Leap::over_groups(simd, coefficients);
        }
        for leaps in &mut self.leaps[..tiles] {
            leaps[1] = leaps[0].doubled::<S, 1>(simd);
        }
        for leaps in &mut self.leaps[..tiles] {
            leaps[2] = leaps[1].doubled::<S, 2>(simd);
        }
        for leaps in &mut self.leaps[..tiles] {
            leaps[3] = leaps[2].doubled::<S, 4>(simd);
        }
    }

    /// The coefficients and the leaps for tile number `tile`. While the tuning is constant, those
    /// of the first tile serve for all.
    #[inline(always)]
    fn of_tile(&self, tile: usize) -> (&Coefficients, &[Leap; 4]) {
        let index = if self.held.is_some() { 0 } else { tile };
        (&self.coefficients[index], &self.leaps[index])
    }
}

/// The filter's input, band-pass output and low-pass output, for one row of both channels. `band`
/// and `low` are twice the true outputs.
#[derive(Clone, Copy)]
pub(crate) struct Taps<S: Simd> {
    pub input: f32x16<S>,
    pub band: f32x16<S>,
    pub low: f32x16<S>,
}

/// A state-variable filter for two channels.
#[derive(Debug, Clone, Default)]
pub(crate) struct Svf {
    /// The [`States`] at the end of the last complete 32-sample tile, copied to every group.
    states: [RowPair; 2],
    /// Working space for each tile: the *forced* [`States`] at the end of each group of samples.
    forced: [[RowPair; 2]; MAX_TILES],
}

impl Svf {
    pub fn clear(&mut self) {
        self.states = Default::default();
    }

    /// Filters `inputs` over `span`, and calls `out` with the index and the outputs of each row.
    /// The work is split into two loops, because only the second has to go from tile to tile in
    /// order. The processor overlaps the iterations of the first.
    #[inline(always)]
    pub fn run<S: Simd>(
        &mut self,
        simd: S,
        span: Span,
        tuning: &Tuning,
        inputs: &AudioTiles,
        mut out: impl FnMut(RowIndex, Taps<S>),
    ) {
        let forced = &mut self.forced[..span.tiles()];
        for (tile, (forced, inputs)) in forced.iter_mut().zip(&inputs.tiles).enumerate() {
            let (coefficients, leaps) = tuning.of_tile(tile);
            let ([_, cross, feed], input) = (coefficients.row(simd, 0), inputs[0].get(simd));
            let mut states = States(cross * input, feed * input);
            for (row, input) in inputs.iter().enumerate().skip(1) {
                states = states.step(input.get(simd), coefficients, row);
            }
            let over_two_groups = leaps[0].extend::<S, 1>(states);
            let over_four_groups = leaps[1].extend::<S, 2>(over_two_groups);
            *forced = leaps[2].extend::<S, 4>(over_four_groups).rows();
        }
        let mut before = States::get(simd, &self.states);
        for (tile, (forced, inputs)) in forced.iter().zip(&inputs.tiles).enumerate() {
            let (coefficients, leaps) = tuning.of_tile(tile);
            let ends = leaps[3].land(before, States::get(simd, forced));
            let mut states = ends.earlier::<1>(before);
            if tile < span.finished() {
                before = States(last(audible_of(ends.0)), last(audible_of(ends.1)));
            }
            for (row, input) in inputs.iter().enumerate() {
                let input = input.get(simd);
                let next = states.step(input, coefficients, row);
                // Each output is the mean of a state's values before and after the sample. Only
                // their sum is passed on, so the `out` callback must halve it.
                let (band, low) = (states.0 + next.0, states.1 + next.1);
                out(RowIndex { tile, row }, Taps { input, band, low });
                states = next;
            }
        }
        self.states = before.rows();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generators::random;
    use crate::signal::{MAX_FRAMES, Signal};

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
            let (mut angles, dampings) = (ControlTiles::default(), ControlTiles::holding(damping));
            let [mut inputs, mut outputs]: [AudioTiles; 2] = Default::default();
            let (mut now, mut worst, mut peak) = (0, 0.0_f64, 0.0_f64);
            while now < 100_000 {
                let frames = 1 + (random(now, 2).powi(2) * MAX_FRAMES as f64) as usize;
                let (span, mut signal) = (Span::new(now, frames), Signal::default());
                (now..).zip(signal.write(frames)).for_each(|(n, out)| *out = angle(n));
                let mut samples = Vec::from_iter((now..).take(frames).map(input));
                angles.sweep(span, signal.read(frames));
                tuning.set(span, &angles, &dampings);
                vectorised!(simd => {
                    inputs.write(simd, span, [&[0.0; MAX_FRAMES], &samples]);
                    svf.run(simd, span, &tuning, &inputs, |place, taps| {
                        place.of(&mut outputs).set(0.5 * taps.low);
                    });
                    outputs.read(simd, span, 1, &mut samples);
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
