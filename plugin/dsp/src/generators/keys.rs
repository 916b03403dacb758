//! A drawn curve that loops.

use super::{Ease, with_ease};
use crate::math::{lerp, unit, within};

/// One point of a drawn curve.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct KeyPoint {
    /// Where it is, in steps from the start of the cycle.
    pub step: f64,
    /// Its level, in 0..=1.
    pub value: f64,
    /// The shape of the way from here to the next point.
    pub ease: Ease,
}

impl KeyPoint {
    const UNUSED: Self = Self { step: 0.0, value: 0.0, ease: Ease::Linear };
}

/// A curve through a few points, which repeats every `steps`.
///
/// The last point leads round to the first. Two points at one step make a jump. Points past the
/// end of the cycle are kept but not played, and with none to play the level is 0.
///
/// ```
/// use fermata_dsp::generators::{Ease, KeyPoint, Keys};
///
/// let point = |step, value| KeyPoint { step, value, ease: Ease::Linear };
/// let ramp = Keys::new(4, &[point(0.0, 0.0), point(4.0, 1.0)]);
/// assert_eq!(ramp.value_at(5, 0.0), 0.25);
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Keys {
    /// Steps in a cycle.
    pub steps: i32,
    points: [KeyPoint; Self::MAX_POINTS],
    len: usize,
}

impl Default for Keys {
    fn default() -> Self {
        let point = |step, value| KeyPoint { step, value, ease: Ease::Smoothstep };
        Self::new(16, &[point(0.0, 0.0), point(4.0, 1.0), point(8.0, 0.25), point(12.0, 0.625)])
    }
}

impl Keys {
    /// The most points that a curve can have.
    pub const MAX_POINTS: usize = 32;
    /// The longest cycle, and so the last step that a point can be at.
    pub const MAX_STEPS: i32 = 4096;

    /// A curve of `steps` through `points`, taken as by [`set_points`](Self::set_points).
    pub fn new(steps: i32, points: &[KeyPoint]) -> Self {
        let mut keys = Self { steps, points: [KeyPoint::UNUSED; Self::MAX_POINTS], len: 0 };
        keys.set_points(points);
        keys
    }

    /// The points, in order of step.
    pub fn points(&self) -> &[KeyPoint] {
        &self.points[..self.len]
    }

    /// Takes the first [`MAX_POINTS`](Self::MAX_POINTS) of `points`, brought within range and put
    /// in order of step. Points at one step keep their order. It does not allocate.
    pub fn set_points(&mut self, points: &[KeyPoint]) {
        (self.points, self.len) = ([KeyPoint::UNUSED; Self::MAX_POINTS], 0);
        for point in points.iter().take(Self::MAX_POINTS) {
            let step = within(point.step, 0.0, Self::MAX_STEPS.into());
            let place = self.points().partition_point(|other| other.step <= step);
            self.points.copy_within(place..self.len, place + 1);
            self.points[place] = KeyPoint { step, value: unit(point.value), ease: point.ease };
            self.len += 1;
        }
    }

    /// The level `phase` of the way through `step`.
    pub fn value_at(&self, step: i64, phase: f64) -> f64 {
        self.value_in_cycle(self.place(step) + phase)
    }

    /// The level `place` steps into the cycle.
    pub(crate) fn value_in_cycle(&self, place: f64) -> f64 {
        let (from, to) = self.around(place);
        between(&from, &to, from.ease, place)
    }

    /// Replaces each of the rising phases of `step` with the level there.
    pub(crate) fn map(&self, step: i64, phases: &mut [f64]) {
        let place = self.place(step);
        let mut rest = phases;
        while let Some(&first) = rest.first() {
            let (from, to) = self.around(place + first);
            let count = rest.partition_point(|phase| place + phase + EARLY < to.step).max(1);
            let (now, later) = rest.split_at_mut(count);
            with_ease!(from.ease, EASE => now.iter_mut().for_each(|x| *x = between(&from, &to, EASE, place + *x)));
            rest = later;
        }
    }

    fn place(&self, step: i64) -> f64 {
        step.rem_euclid(self.steps.max(1).into()) as f64
    }

    /// The points on either side of `place`, from the neighbouring cycle where need be.
    fn around(&self, place: f64) -> (KeyPoint, KeyPoint) {
        let steps = f64::from(self.steps.max(1));
        let played = &self.points()[..self.points().partition_point(|point| point.step <= steps)];
        let (Some(first), Some(last)) = (played.first(), played.last()) else {
            return (KeyPoint::UNUSED, KeyPoint { step: f64::MAX, ..KeyPoint::UNUSED });
        };
        let (before, after) =
            played.split_at(played.partition_point(|point| point.step <= place + EARLY));
        (
            before.last().copied().unwrap_or(KeyPoint { step: last.step - steps, ..*last }),
            after.first().copied().unwrap_or(KeyPoint { step: first.step + steps, ..*first }),
        )
    }
}

/// A point counts as reached this many steps early, so that rounding cannot delay a jump.
const EARLY: f64 = 1e-8;

#[inline(always)]
fn between(from: &KeyPoint, to: &KeyPoint, ease: Ease, place: f64) -> f64 {
    unit(lerp(from.value, to.value, ease.at((place - from.step) / (to.step - from.step))))
}
