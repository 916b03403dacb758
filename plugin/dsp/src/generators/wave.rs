//! A plain LFO.

use crate::choice::choice;
use crate::math::{fold_turns, sin_folded, sin_turns, unit};
use crate::simd::{map_in_place, vectorised};

choice! {
    /// The shape of one cycle.
    WaveShape {
        /// A sine that begins at 0.5 and rises first.
        Sine = "sine",
        /// From 0 up to 1 and back.
        Triangle = "triangle",
        /// From 0 up to 1.
        Saw = "saw",
        /// From 1 down to 0.
        SawDown = "saw-down",
        /// 1 for the first half of the cycle, and 0 for the second.
        Square = "square",
    }
}

impl WaveShape {
    /// The level at `phase`, which runs from 0 up to 1 through the cycle.
    #[inline(always)]
    pub fn at(self, phase: f64) -> f64 {
        unit(match self {
            Self::Sine => 0.5 + 0.5 * sin_turns(phase),
            Self::Triangle => 1.0 - (1.0 - 2.0 * phase).abs(),
            Self::Saw => phase,
            Self::SawDown => 1.0 - phase,
            // Switch very slightly early, so that rounding cannot delay an edge that falls exactly
            // on a sample.
            Self::Square if phase < 0.5 - 1e-9 => 1.0,
            Self::Square => 0.0,
        })
    }
}

/// A wave that repeats every `steps` steps.
///
/// ```
/// use fermata_dsp::generators::{Wave, WaveShape};
///
/// assert_eq!(Wave { shape: WaveShape::Saw, steps: 4 }.value_at(-3, 0.5), 0.375);
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Wave {
    /// The shape of a cycle.
    pub shape: WaveShape,
    /// Steps in a cycle.
    pub steps: i32,
}

impl Default for Wave {
    fn default() -> Self {
        Self { shape: WaveShape::Sine, steps: 16 }
    }
}

impl Wave {
    /// The level at a position within `step`, where `phase` runs from 0 to 1 through the step.
    pub fn value_at(&self, step: i64, phase: f64) -> f64 {
        self.shape.at(self.cycle_phase(step)(phase))
    }

    /// Replaces each of `phases`, a position from 0 to 1 within `step`, with the wave's level
    /// there.
    pub(crate) fn map(&self, step: i64, phases: &mut [f64]) {
        let cycle_phase = self.cycle_phase(step);
        vectorised!(match self.shape {
            WaveShape::Sine => {
                // This is two loops and not one, because the processor overlaps the iterations of a
                // short loop better than those of a long one.
                map_in_place(phases, |phase| fold_turns(cycle_phase(phase)));
                map_in_place(
                    phases,
                    #[inline(always)]
                    |folded| unit(0.5 + 0.5 * sin_folded(folded)),
                );
            }
            shape => map_in_place(phases, |phase| shape.at(cycle_phase(phase))),
        });
    }

    fn cycle_phase(&self, step: i64) -> impl Fn(f64) -> f64 {
        let steps = i64::from(self.steps.max(1));
        let place = step.rem_euclid(steps) as f64;
        move |phase| (place + phase) / steps as f64
    }
}
