//! A state-variable filter with zero-delay feedback, after Vadim Zavalishin and Andrew Simper.
//!
//! Its two states are the charges of the analogue filter's capacitors, so it stays stable however
//! fast the cutoff and the resonance move. With `g = tan(π · cutoff / rate)` and `k = 1 / Q`, the
//! low-pass is `1 / (s² + k·s + 1)` at `s = j · tan(π · f / rate) / g`.
//!
//! It is linear, so the state after some samples is what they make of the state before, plus what
//! their input makes of a filter at rest. Both parts are found for the eight groups of a
//! [tile](super::tile) at once, and joined by a parallel scan (Hillis and Steele, 1986). That gives
//! the state before each group, from which all eight are played. Only one leap a tile is serial.

use std::f32::consts::PI;

use fearless_simd::prelude::*;
use fearless_simd::{Simd, f32x8};

use super::tile::{MAX_TILES, ROWS, RowIndex, Span, TileRow, Tiles, last};
use crate::signal::audible_of;

/// The highest `π · cutoff / rate`. At half the rate, `g` would be infinite.
pub(crate) const HIGHEST_ANGLE: f32 = PI * 0.49;

/// The band-pass and the low-pass state, for each group.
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

    /// After one `input`, with the [`coefficients`] of its sample.
    #[inline(always)]
    fn step(self, input: f32x8<S>, [keep, cross, feed]: &[TileRow; 3]) -> Self {
        let (Self(band, low), simd) = (self, input.simd);
        let (gap, cross) = (input - low, cross.get(simd));
        Self(keep.get(simd) * band + cross * gap, (low + cross * band) + feed.get(simd) * gap)
    }

    /// Each group's from `8 − KEPT` groups earlier, and `before` where there is none.
    #[inline(always)]
    fn earlier<const KEPT: usize>(self, before: Self) -> Self {
        Self(before.0.slide::<KEPT>(self.0), before.1.slide::<KEPT>(self.1))
    }
}

/// What some samples in a row make of a state, told by where they leave two filters.
#[derive(Debug, Clone, Copy, Default)]
struct Leap {
    /// One that began with a band-pass state of 1, and heard nothing.
    rung: [TileRow; 2],
    /// One that began at rest, and heard 1 throughout. A low-pass state decays as this rises, and
    /// at a low cutoff that would be lost in the rounding of a factor near 1.
    charged: [TileRow; 2],
}

impl Leap {
    /// The state that follows `from`, if the input brings a filter at rest to `forced`.
    #[inline(always)]
    fn land<S: Simd>(&self, States(band, low): States<S>, forced: States<S>) -> States<S> {
        let [rung, charged] =
            [States::get(band.simd, &self.rung), States::get(band.simd, &self.charged)];
        States(
            rung.0 * band + (forced.0 - charged.0 * low),
            (low + rung.1 * band) + (forced.1 - charged.1 * low),
        )
    }

    /// Each group's, joined to the one from `8 − KEPT` groups earlier.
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

/// All that follows from the cutoff and the resonance, which channels and sections can share.
#[derive(Debug, Clone, Default)]
pub(crate) struct Tuning {
    steps: [[[TileRow; 3]; ROWS]; MAX_TILES],
    /// To the end of each group over one, two, four and eight groups, or from the tile's start.
    leaps: [[Leap; 4]; MAX_TILES],
    /// The angle and the damping, if the first tile stands for all.
    held: Option<(f32, f32)>,
}

impl Tuning {
    /// Takes `π · cutoff / rate`, and the damping `k`.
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

    #[inline(always)]
    fn place(&self, tile: usize) -> usize {
        if self.held.is_some() { 0 } else { tile }
    }
}

/// One row of a filter's input, with twice its band-pass and twice its low-pass.
#[derive(Clone, Copy)]
pub(crate) struct Taps<S: Simd> {
    pub input: f32x8<S>,
    pub band: f32x8<S>,
    pub low: f32x8<S>,
}

/// The filter, for two channels. They go step by step together, so that neither waits on itself.
#[derive(Debug, Clone, Default)]
pub(crate) struct Svf {
    /// After the last tile that was finished, the same in every group.
    states: [[TileRow; 2]; 2],
    /// Where the input brings a filter at rest by the end of each group, and then the states before it.
    groups: [[[TileRow; 2]; 2]; MAX_TILES],
}

impl Svf {
    pub fn clear(&mut self) {
        self.states = Default::default();
    }

    /// Filters the tiles of `span`, and hands each row to `out`. The loops are many and short,
    /// since a processor overlaps only so much of a long one's rounds.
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
                    // Each output is the mean of its state before a sample and after.
                    let (band, low) = (states.0 + next.0, states.1 + next.1);
                    out(RowIndex { side, tile, row }, Taps { input, band, low });
                    *states = next;
                }
            }
        }
    }
}

/// One round of the scan: each group's state takes in that of `8 − KEPT` groups earlier.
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

/// How much of the band-pass state is kept, how much crosses between the states, and how much of
/// the input feeds the low-pass state.
///
/// The tangent is a Padé fraction whose division is shared with the filter's own. It puts the
/// cutoff within 0.02 cents of where it should be.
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

    /// The definition: the low-pass a sample at a time, in double precision, with the same tangent.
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
