//! One-dimensional fractal noise.

use super::ease::Ease;
use super::hash::{mix, random};
use super::rand::Salts;
use crate::choice::choice;
use crate::math::{floor_small, lerp, sin_turns, unit, whole_to_i64, within};
use crate::simd::{map_in_place, map_into, vectorised};

choice! {
    /// The kind of noise in each layer (octave) of a [`Noise`].
    NoiseKind {
        /// A random level at each step, joined smoothly.
        Value = "value",
        /// Ken Perlin's gradient noise, which has a random slope at each step. It keeps returning
        /// to the middle of its range.
        Gradient = "gradient",
        /// Steven Worley's cell noise, whose level is the distance to the nearest of some randomly
        /// scattered points. It dips sharply to 0 at each point.
        Cell = "cell",
        /// Two sines at unrelated speeds: a slow beating.
        Sines = "sines",
    }
}

/// Layers of noise, called octaves, each faster and fainter than the one before. The first octave
/// has about one peak or dip in each step.
///
/// ```
/// use fermata_dsp::generators::{Noise, Salts};
///
/// let at = |position| Noise::default().value_at(position, Salts::default());
/// assert!((at(7.0) - at(7.001)).abs() < 0.01);
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Noise {
    /// The kind of noise in each layer (octave).
    pub kind: NoiseKind,
    /// How many layers of noise, called octaves, are added together, from 1 to 8.
    pub octaves: i32,
    /// The speed of each layer (octave) as a multiple of the speed of the one before, from 1 to 4.
    pub lacunarity: f64,
    /// The strength of each octave relative to the one before, from 0 to 1.
    pub gain: f64,
    /// How much a second noise speeds up and slows down the first, from 0 to 1.
    pub warp: f64,
}

impl Default for Noise {
    fn default() -> Self {
        Self { kind: NoiseKind::Value, octaves: 2, lacunarity: 2.0, gain: 0.5, warp: 0.0 }
    }
}

/// The furthest that [`Noise::warp`] shifts the position at which the noise is read, in steps. When
/// the shift can exceed about one step, the noise sometimes runs backward.
const WARP_STEPS: f64 = 2.0;
/// The speed of the second noise that [`Noise::warp`] uses, relative to the main noise's first
/// octave.
const WARP_SPEED: f64 = 0.37;
/// How many positions [`Noise::map`] works on at once.
const BATCH: usize = 128;

impl Noise {
    /// The level at `position` steps, in 0..=1. `salts.value` seeds the noise, and `salts.rhythm`
    /// seeds the second noise, which [`warp`](Self::warp) uses to vary the speed.
    pub fn value_at(&self, position: f64, salts: Salts) -> f64 {
        let position = self.warped(position, salts);
        let (mut sum, mut total) = (0.0, 0.0_f64);
        for octave in self.layers(salts) {
            sum += octave.level(self.kind, position);
            total += octave.weight;
        }
        unit(sum * total.recip())
    }

    /// Replaces each of `positions`, in steps, with the noise's level there. The positions must be
    /// in ascending order. This is faster than computing each alone, because nearby positions share
    /// their random numbers: if an unwarped batch covers at most two of an octave's cells (the
    /// intervals between its random points), each cell is hashed only once.
    pub(crate) fn map(&self, positions: &mut [f64], salts: Salts) {
        if let [position] = positions {
            *position = self.value_at(*position, salts);
            return;
        }
        let warped = self.warp > 0.0;
        vectorised!(for batch in positions.chunks_mut(BATCH) {
            if warped {
                map_in_place(batch, |position| self.warped(position, salts));
            }
            let (mut sums, mut total) = ([0.0; BATCH], 0.0_f64);
            for octave in self.layers(salts) {
                match self.kind {
                    NoiseKind::Value => octave.add(NoiseKind::Value, batch, warped, &mut sums),
                    NoiseKind::Gradient => {
                        octave.add(NoiseKind::Gradient, batch, warped, &mut sums)
                    }
                    NoiseKind::Cell => octave.add(NoiseKind::Cell, batch, warped, &mut sums),
                    NoiseKind::Sines => octave.add(NoiseKind::Sines, batch, warped, &mut sums),
                }
                total += octave.weight;
            }
            map_into(&sums, batch, |sum| unit(sum * total.recip()));
        });
    }

    #[inline]
    fn warped(&self, position: f64, salts: Salts) -> f64 {
        if self.warp > 0.0 {
            let bend = value_noise(position * WARP_SPEED, mix(!salts.rhythm)) * 2.0 - 1.0;
            position + bend * self.warp * WARP_STEPS
        } else {
            position
        }
    }

    fn layers(&self, salts: Salts) -> impl Iterator<Item = Octave> {
        let (lacunarity, gain) = (within(self.lacunarity, 1.0, 4.0), unit(self.gain));
        let (mut speed, mut weight) = (1.0, 1.0);
        (0..self.octaves.clamp(1, 8) as u64).map(move |index| {
            let salt = mix(salts.value.wrapping_add(index));
            // Shift each octave off the grid of steps. Gradient noise is 0.5 at every whole
            // position, so sampling it at each step would otherwise give a flat line.
            let shift = 0.25 + (salt >> 56) as f64 / 512.0;
            let octave = Octave { speed, shift, weight, salt };
            (speed, weight) = (speed * lacunarity, weight * gain);
            octave
        })
    }
}

struct Octave {
    speed: f64,
    shift: f64,
    weight: f64,
    salt: u64,
}

impl Octave {
    #[inline(always)]
    fn place(&self, position: f64) -> f64 {
        position * self.speed + self.shift
    }

    #[inline(always)]
    fn level(&self, kind: NoiseKind, position: f64) -> f64 {
        let place = self.place(position);
        let cell = floor_small(place);
        self.weight * level(kind, corners(kind, cell, self.salt), place, cell)
    }

    #[inline(always)]
    fn add(&self, kind: NoiseKind, positions: &[f64], warped: bool, sums: &mut [f64]) {
        let cell_of = |position: f64| floor_small(self.place(position));
        let (first, last) = (cell_of(positions[0]), cell_of(positions[positions.len() - 1]));
        if kind == NoiseKind::Sines || !warped && last - first <= 1.0 {
            let edge = match first == last {
                true => positions.len(),
                false => positions.partition_point(|&position| cell_of(position) == first),
            };
            for (cell, part) in [(first, 0..edge), (last, edge..positions.len())] {
                if part.is_empty() {
                    continue;
                }
                let corners = corners(kind, cell, self.salt);
                for (sum, &position) in sums[part.clone()].iter_mut().zip(&positions[part]) {
                    *sum += self.weight * level(kind, corners, self.place(position), cell);
                }
            }
        } else {
            for (sum, &position) in sums.iter_mut().zip(positions) {
                *sum += self.level(kind, position);
            }
        }
    }
}

/// The random numbers that shape one octave of noise from position `cell` to `cell + 1`. They give
/// the levels or slopes at the two ends, or for `Cell` the positions of three nearby points. For
/// `Sines` they give two speeds and a phase, which are the same for every cell.
#[inline(always)]
fn corners(kind: NoiseKind, cell: f64, salt: u64) -> [f64; 3] {
    let near = |offset: i64| random(whole_to_i64(cell).wrapping_add(offset), salt);
    match kind {
        NoiseKind::Value | NoiseKind::Gradient => [near(0), near(1), 0.0],
        NoiseKind::Cell => [near(-1) - 1.0, near(0), near(1) + 1.0],
        NoiseKind::Sines => {
            [0.17 + 0.08 * random(0, salt), 0.31 + 0.12 * random(1, salt), random(2, salt)]
        }
    }
}

#[inline(always)]
fn level(kind: NoiseKind, [a, b, c]: [f64; 3], place: f64, cell: f64) -> f64 {
    let part = place - cell;
    let nearer = |x: f64, y: f64| if x < y { x } else { y };
    match kind {
        NoiseKind::Value => lerp(a, b, Ease::Smoothstep.at(part)),
        NoiseKind::Gradient => {
            0.5 + lerp(
                (2.0 * a - 1.0) * part,
                (2.0 * b - 1.0) * (part - 1.0),
                Ease::Smootherstep.at(part),
            )
        }
        // The distance to the nearest point is seldom over two thirds, so it is scaled to make two
        // thirds the top of the range.
        NoiseKind::Cell => unit(1.5 * nearer(nearer(part - a, (part - b).abs()), c - part)),
        NoiseKind::Sines => {
            0.5 + 0.25 * (sin_turns(place * a + c) + sin_turns(place * b + 7.0 * c))
        }
    }
}

/// Noise that has a random level at each whole number `place`, and joins those levels smoothly.
#[inline(always)]
pub(crate) fn value_noise(place: f64, salt: u64) -> f64 {
    let cell = floor_small(place);
    level(NoiseKind::Value, corners(NoiseKind::Value, cell, salt), place, cell)
}
